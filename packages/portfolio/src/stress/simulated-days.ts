/**
 * One trading day's moves of the curve, drawn from the calibrated surface.
 *
 * The index's local volatility gives the shape of the day's main factor, and each expiry's
 * at-the-money volatility its size. The model's own link between maturities is not used: its fast
 * mean reversion leaves far futures almost still, and has one factor, so it would show no risk in
 * a mid-term ETP or a calendar spread. History's link stands in, and so do its tails.
 */
import { localVolAt } from '@vixd/local-vol';
import { clockOf, OPTION_SPECS, SPX_OPTIONS, type OptionSpec } from '@vixd/market';
import { createRandom, type Random } from '@vixd/numerics';
import { fittedExpiryOf } from '../market/fitted-expiry.ts';
import type { SurfaceState } from '../market/market-state.ts';
import type { Market } from '../market/market.ts';
import { maturityBeta, moveAt, REFERENCE_DAYS, type CurveMoves } from './curve-moves.ts';
import { deviationRatio } from './equity-link.ts';
import { timeStepOf } from './time-step.ts';

const TRADING_DAY = 1 / 252;
const SUBSTEPS = 4;
const LEAST_DRAWS = 20_000;
/** cos(this × ln(days / 30)) follows a future's daily correlation with the 30-day one since 2014. */
const DECORRELATION = 0.27;
/** Each future's own move, as a share of its deviation. Fitted to butterflies from 2022 to 2024. */
const OWN_MOVE = 0.06;
/** The two lesser factors' size is lognormal with this deviation. */
const SHAPE_UNCERTAINTY = 0.4;
/**
 * One day of a diffusion is almost normal, and real days are not. The day's volatility is made
 * lognormal, and some days jump up by an exponential number of deviations. The three figures are
 * fitted to both 1% tails of the 30-day future's daily move over VVIX, from 2014 to 2024.
 */
const SIZE_UNCERTAINTY = 0.33;
const JUMP_CHANCE = 0.04;
const JUMP_SIZE = 2.1;

/** The options that size the futures' moves: VIX's, or else a product's, or else SPX's. */
export function sizingSpec({ state }: Market): OptionSpec | undefined {
  return OPTION_SPECS.find(({ symbol }) => state.surfaces[symbol]);
}

/** The deviation over the coming day that SPX's options imply, a week or so out. */
export function equityDeviation(market: Market): number | undefined {
  const { days, moves } = stepDeviations(SPX_OPTIONS, market);
  return days.length === 0 ? undefined : moveAt({ days, moves }, 7);
}

/** There are none without an option surface to size the moves. */
export function simulateDays(
  market: Market,
  maturities: readonly number[],
  { count, seed }: { count: number; seed: number },
): CurveMoves[] {
  const spec = sizingSpec(market);
  const surface = spec && market.state.surfaces[spec.symbol];
  const vols = surface && dailyVols(spec, market, maturities);
  if (!surface || !vols) return [];
  const side = Math.sign(deviationRatio(market, spec.symbol));
  const random = createRandom(seed);
  const angles = maturities.map((days) => DECORRELATION * Math.log(Math.max(days, 7) / 30));
  const draws = mainFactor(surface, { count, side }, random).map((main) => {
    const size = Math.exp(SHAPE_UNCERTAINTY * (random.normal() - SHAPE_UNCERTAINTY));
    const twist = size * random.normal();
    return angles.map((angle, i) => {
      const own = size * OWN_MOVE * random.normal();
      return Math.exp(vols[i] * (Math.cos(angle) * main + Math.sin(angle) * twist + own));
    });
  });
  // Futures are martingales, so each maturity's growth is scaled to a mean of 1.
  const means = maturities.map((_, i) => draws.reduce((sum, draw) => sum + draw[i], 0) / count);
  return draws.map((draw) => ({
    days: maturities,
    moves: draw.map((growth, i) => growth / means[i] - 1),
  }));
}

/**
 * A day's log returns under the 30-day slab of the local volatility, standardised. Each is the
 * middle one of a stratum of draws, so that the few days in a tail are not left to chance.
 * `side` is -1 for an underlying that falls when the futures rise.
 */
function mainFactor(
  { localVol, slices }: SurfaceState,
  { count, side }: { count: number; side: number },
  random: Random,
): number[] {
  const { slabs } = localVol;
  const slab = slabs.find(({ to }) => 365 * to >= REFERENCE_DAYS) ?? slabs[slabs.length - 1];
  const start = (slices.find(({ t }) => t >= slab.to - 1e-9) ?? slices[0]).forward;
  const stratum = Math.ceil(LEAST_DRAWS / count);
  const diffused = new Float64Array(count * stratum).map(() => {
    let logReturn = 0;
    for (let step = 0; step < SUBSTEPS; step++) {
      const vol = localVolAt(slab, start * Math.exp(logReturn));
      logReturn += vol * Math.sqrt(TRADING_DAY / SUBSTEPS) * random.normal();
    }
    return side * logReturn;
  });
  const returns = standardised(
    standardised(diffused).map((move) => withTails(move, random)),
  ).sort();
  return Array.from({ length: count }, (_, day) => returns[day * stratum + (stratum >> 1)]);
}

function withTails(move: number, random: Random): number {
  const jump = random.uniform() < JUMP_CHANCE ? -JUMP_SIZE * Math.log(1 - random.uniform()) : 0;
  return move * Math.exp(SIZE_UNCERTAINTY * random.normal()) + jump;
}

function standardised(values: Float64Array): Float64Array {
  const mean = values.reduce((sum, value) => sum + value, 0) / values.length;
  const variance = values.reduce((sum, value) => sum + (value - mean) ** 2, 0) / values.length;
  return values.map((value) => (value - mean) / Math.sqrt(variance));
}

/**
 * Each maturity's deviation over one day. A VIX option's volatility is its future's average on the
 * way to expiry, which is above today's. VXX's is that of a future about 30 days out throughout.
 */
function dailyVols(
  spec: OptionSpec,
  market: Market,
  maturities: readonly number[],
): number[] | undefined {
  const isOnFutures = spec.forward === 'future';
  const ratio = Math.abs(deviationRatio(market, spec.symbol));
  const { days, moves } = stepDeviations(spec, market);
  if (days.length === 0 || ratio === 0) return undefined;
  const levels = {
    days,
    moves: moves.map((move, i) => move / (isOnFutures ? averageBeta(days[i]) : ratio)),
  };
  const levelAt = (left: number): number =>
    moveAt(levels, isOnFutures ? Math.max(left, 7) : REFERENCE_DAYS);
  return maturities.map((left) => levelAt(left) * maturityBeta(left));
}

/** The coming day's share of each expiry's variance at the money, as a deviation. */
function stepDeviations({ symbol, complex }: OptionSpec, market: Market): CurveMoves {
  const { calendar, state } = market;
  const clock = clockOf(calendar, complex);
  const step = timeStepOf(market, complex).tradingDays * clock.tradingDay;
  const surface = state.surfaces[symbol];
  const found = { days: [] as number[], moves: [] as number[] };
  for (const { expiry, root, t } of surface?.slices ?? []) {
    const fitted = surface && fittedExpiryOf({ symbol, expiry, root }, surface, calendar);
    if (!fitted || 'reason' in fitted) continue;
    const share = step / clock.years(fitted.fittedAt, fitted.settlesAt);
    found.days.push(365 * t);
    found.moves.push(fitted.smile.atmVol * Math.sqrt(t * share));
  }
  return found;
}

/** The root mean square of a future's beta over its last `days`. */
function averageBeta(days: number): number {
  const pieces = 20;
  let sum = 0;
  for (let piece = 0.5; piece < pieces; piece++) sum += maturityBeta((days * piece) / pieces) ** 2;
  return Math.sqrt(sum / pieces);
}
