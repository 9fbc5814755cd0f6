/**
 * How the S&P 500 moves with the VX futures. With x for the 30-day future's log move and F for its
 * level, the index's log move is (F / 20) (slope x + residual). Without the level, the slope and
 * the residual both grow in rough markets, and the residual's kurtosis is 43 in place of 15.
 */
import { SPX_OPTIONS, SPY_FUND } from '@vixd/market';
import { createRandom } from '@vixd/numerics';
import type { EquityLink } from '@vixd/records';
import type { Market } from '../market/market.ts';
import type { EquityShock, Shock } from '../market/shock.ts';
import { REFERENCE_DAYS } from './curve-moves.ts';
import { referenceMove, type HistoricalDay } from './history.ts';
import { timeStepOf } from './time-step.ts';

const USUAL_LEVEL = 20;
/** By least squares on the 1,583 days from January 2014 to April 2020. The correlation is -0.79. */
const DEFAULT_LINK = { slope: -0.171, residual: 0.0061 };
/** What the futures leave of VIX's move on those days: its slope on the residual, and the rest. */
const VIX_OWN = { slope: -3.1, residual: 0.034 };
/** The index's deviation for each unit of the 30-day future's: the slope over the correlation. */
const DEVIATION_RATIO = -0.217;
/** Each day's size is lognormal with this deviation, which gives the residual its heavy tails. */
const SIZE_UNCERTAINTY = 0.5;
const FEWEST_DAYS = 60;
/** Under 30 days, volatility moves by (30 / days) to this power times VIX's log move. Assumed. */
const SHORT_END = { power: 0.2, fewestDays: 7 };
const PIECES = 8;

/** The link at today's level of the futures. `days` are the past ones that may be used. */
export function equityLinkOf(market: Market, days: readonly HistoricalDay[]): EquityLink {
  const points = days.flatMap((day) => {
    const move = equityMoveOf(day);
    return move === undefined
      ? []
      : { date: day.date, x: referenceMove(day.futures), y: move / pastRoughness(day) };
  });
  const mean = (of: (point: { x: number; y: number }) => number): number =>
    points.reduce((sum, point) => sum + of(point), 0) / points.length;
  const roughness = roughnessOf(market);
  const slope = mean(({ x, y }) => x * y) / mean(({ x }) => x * x);
  if (points.length < FEWEST_DAYS || !Number.isFinite(slope)) {
    const few =
      points.length > 0 ? `, since the history has its closes on only ${points.length} days` : '';
    return {
      source: 'default',
      description: `the built-in estimate from 2014 to 2020${few}`,
      slope: roughness * DEFAULT_LINK.slope,
      residual: roughness * DEFAULT_LINK.residual,
    };
  }
  return {
    source: 'history',
    description: `${points.length} days of its closes, ${points[0].date} to ${points[points.length - 1].date}`,
    slope: roughness * slope,
    residual: roughness * Math.sqrt(mean(({ x, y }) => (y - slope * x) ** 2)),
  };
}

/** The index's log move on a past day. SPY's serves without it. */
export function equityMoveOf({ levels }: HistoricalDay): number | undefined {
  return levels[SPX_OPTIONS.symbol] ?? levels[SPY_FUND.symbol];
}

/** An underlying's deviation for each unit of the short-term index's, with the sign of its move. */
export function deviationRatio(market: Market, symbol: string): number {
  return symbol === SPX_OPTIONS.symbol
    ? DEVIATION_RATIO * roughnessOf(market)
    : market.betaOf(symbol);
}

/**
 * The index's move, with the move of its volatilities that the futures' implies. A VX future is a
 * month of forward volatility, so an expiry's variance is the mean of the futures' up to it.
 * `vixOwn` is VIX's log move apart from the futures, and belongs to the first month alone.
 */
export function equityShockOf(move: number, forward: Shock['forward'], vixOwn = 0): EquityShock {
  const growthAt = (days: number): number =>
    forward?.({ expiry: '', t: days / 365, forward: 1 }) ?? 1;
  const volScale = (t: number): number => {
    const days = Math.max(365 * t, SHORT_END.fewestDays);
    if (days <= REFERENCE_DAYS) {
      return (growthAt(0) * Math.exp(vixOwn)) ** ((REFERENCE_DAYS / days) ** SHORT_END.power);
    }
    let variance = 0;
    for (let piece = 0.5; piece < PIECES; piece++) {
      variance += growthAt(((days - REFERENCE_DAYS) * piece) / PIECES) ** 2 / PIECES;
    }
    return Math.sqrt(variance) * Math.exp((vixOwn * REFERENCE_DAYS) / days);
  };
  return { growth: Math.exp(move), volScale };
}

/** One day of a sample, as far as the S&P 500 needs to know it. */
export interface EquityDay {
  forward: Shock['forward'];
  /** The log moves of the 30-day future and of VIX that `forward` gives. */
  curveMove: number;
  vixMove: number;
  scale: number;
  past?: HistoricalDay;
}

/**
 * Each day's shock: the real moves where the day has them, resized for the futures' level, and
 * otherwise the link's with a drawn residual. `deviation` is what the index's options give the day.
 */
export function equityShocksOf(
  days: readonly EquityDay[],
  {
    market,
    link,
    deviation,
    seed,
  }: { market: Market; link: EquityLink; deviation?: number; seed: number },
): EquityShock[] {
  const { size, tradingDays } = timeStepOf(market, 'volatility');
  const own = timeStepOf(market, 'equity');
  const random = createRandom(seed + 2);
  const draw = (): number[] => {
    const sizes = days.map(() => Math.exp(SIZE_UNCERTAINTY * random.normal()) * random.normal());
    const whole = rootMeanSquare(sizes);
    return sizes.map((one) => (size * one) / whole);
  };
  const [residuals, noises] = [draw(), draw()];
  const roughness = roughnessOf(market);
  const moves = days.map(({ past, scale, curveMove }, index) => {
    const real = past && equityMoveOf(past);
    if (past && real !== undefined) return (scale * real * roughness) / pastRoughness(past);
    return link.slope * curveMove + link.residual * residuals[index];
  });
  // So far the days have their lengths on the futures' clock, whose weekend is heavier.
  const paced = days.map(({ past }, index) => {
    const pace = past
      ? Math.sqrt((own.tradingDays * past.tradingDays) / (tradingDays * past.equityDays))
      : own.size / size;
    return pace * moves[index];
  });
  const resize = deviation === undefined ? 1 : deviation / rootMeanSquare(paced);
  const perResidual = VIX_OWN.slope / roughness;
  return days.map(({ past, scale, curveMove, vixMove, forward }, index) => {
    const [real, residual] = [past?.levels.VIX, moves[index] - link.slope * curveMove];
    const drawn = perResidual * residual + VIX_OWN.residual * noises[index];
    return equityShockOf(
      resize * paced[index],
      forward,
      real === undefined ? drawn : scale * real - vixMove,
    );
  });
}

function rootMeanSquare(values: readonly number[]): number {
  return Math.sqrt(values.reduce((sum, value) => sum + value * value, 0) / values.length);
}

/** The first two months' level over the usual one. VIX, or SPX's own volatility, stands in. */
function roughnessOf({ curve, state }: Market): number {
  const months = curve.nodes.filter(({ monthly }) => monthly).slice(0, 2);
  if (months.length > 0)
    return (months[0].forward + months[months.length - 1].forward) / 2 / USUAL_LEVEL;
  const slices = state.surfaces[SPX_OPTIONS.symbol]?.slices ?? [];
  const slice = slices.find(({ t }) => 365 * t >= REFERENCE_DAYS) ?? slices.at(-1);
  const vol = slice?.vols[slice.strikes.findIndex((strike) => strike >= slice.forward)];
  return (curve.index ?? (vol === undefined ? USUAL_LEVEL : 100 * vol)) / USUAL_LEVEL;
}

function pastRoughness({ futures: [first, second] }: HistoricalDay): number {
  const before = first.close * Math.exp(-first.move) + second.close * Math.exp(-second.move);
  return before / 2 / USUAL_LEVEL;
}
