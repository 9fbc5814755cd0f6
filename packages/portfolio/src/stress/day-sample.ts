import { daysBetween } from '@vixd/market';
import type { EquityLink, ValueAtRisk } from '@vixd/records';
import type { RiskConfig } from '../config.ts';
import type { Market } from '../market/market.ts';
import type { Shock } from '../market/shock.ts';
import { maturitiesOf, moveAt, REFERENCE_DAYS, shockOf, type CurveMoves } from './curve-moves.ts';
import { equityLinkOf, equityShocksOf } from './equity-link.ts';
import { describeSlips, referenceMove, type HistoricalDay, type History } from './history.ts';
import { pastCurves } from './past-curves.ts';
import { premiumMove } from './premiums.ts';
import { equityDeviation, simulateDays, sizingSpec } from './simulated-days.ts';
import { timeStepOf } from './time-step.ts';
import { VolatilityDays, type SampledDay } from './volatility-days.ts';

/** The days that a value at risk is taken over, and what to say of them. */
export interface DaySample extends Pick<ValueAtRisk, 'method' | 'description'> {
  shocks: Shock[];
  /** The past days behind the shocks. A simulated sample has none. */
  window: readonly HistoricalDay[];
  volatility: VolatilityDays;
  equityLink: EquityLink;
  tradingDays: number;
  /** Whether only SPX's options say how far the futures move. */
  isSizedByEquity?: boolean;
  reasons: string[];
  notes: string[];
}

export interface SampleInputs {
  market: Market;
  /** Given when the user supplied files of past days. */
  history?: History;
  config: RiskConfig;
}

export const NO_SAMPLE =
  'There is no value at risk: it needs past settlements, or options to size the moves.';
export const FEWEST_HISTORY_DAYS = 100;
/** History that ends so many days ago is worth a note, and then a doubt. */
const OLD_HISTORY_DAYS = { noted: 14, doubted: 365 };

/** The past days before the trade date, if there are enough, or else simulated ones. */
export function sampleDays({ market, history, config }: SampleInputs): DaySample {
  const { historyDays, simulatedDays } = config.valueAtRisk;
  const { calendar, tradeDate } = market;
  const { elapsedMs, tradingDays, size } = timeStepOf(market, 'volatility');
  const known = (history?.days ?? []).filter(({ date }) => date < tradeDate);
  const window = known.length >= FEWEST_HISTORY_DAYS ? known.slice(-historyDays) : [];
  const volatility = new VolatilityDays({ known, window }, { config, market, size });
  const equityLink = equityLinkOf(market, known.slice(-historyDays));
  const shared = { window, volatility, equityLink, tradingDays };
  const slips = describeSlips(
    (history?.slips ?? []).filter(
      ({ date }) => date < tradeDate && date >= (window.at(0)?.date ?? ''),
    ),
  );
  const shocksFor = (days: (SampledDay & { curve: CurveMoves })[], deviation?: number): Shock[] => {
    const moved = days.map((day) => {
      return {
        ...day,
        forward: shockOf(day.curve, 0).forward,
        vixMove: Math.log1p(moveAt(day.curve, 0)),
      };
    });
    const equity = equityShocksOf(moved, {
      market,
      link: equityLink,
      deviation,
      seed: config.seed,
    });
    return moved.map((day, index) => ({
      forward: day.forward,
      smile: volatility.shockOf(day, index),
      equity: equity[index],
      premiumScale: (symbol) => Math.exp((day.past && premiumMove(day.past, symbol, market)) ?? 0),
      elapsedMs,
      onClock: true,
      resets: 1,
    }));
  };

  if (window.length > 0) {
    const [first, last] = [window[0].date, window[window.length - 1].date];
    const age = daysBetween(last, tradeDate);
    const isTooOld = age > OLD_HISTORY_DAYS.doubted;
    const old = `The history behind value at risk ends on ${last}.`;
    return {
      method: 'historical',
      description: `${window.length} days of VX settlements, ${first} to ${last}`,
      shocks: shocksFor(
        pastCurves(window, market, tradingDays).map((curve, index) => {
          const [past, { scale }] = [window[index], curve];
          return { curve, past, scale, curveMove: scale * referenceMove(past.futures) };
        }),
      ),
      ...shared,
      reasons: isTooOld ? [old] : [],
      notes: age > OLD_HISTORY_DAYS.noted && !isTooOld ? [old, ...slips] : slips,
    };
  }

  const curves = simulateDays(market, maturitiesOf(market.time, calendar), {
    count: simulatedDays,
    seed: config.seed,
  });
  const tooFew = `Value at risk is not historical: ${history?.isGrowing ? 'the archive holds' : 'the files hold'} ${known.length} days of futures' moves before ${tradeDate}, and it needs ${FEWEST_HISTORY_DAYS}.`;

  return {
    method: 'simulated',
    description: `${curves.length} days simulated from the calibrated surface`,
    shocks: shocksFor(
      curves.map((curve) => ({
        curve,
        scale: 1,
        curveMove: Math.log1p(moveAt(curve, REFERENCE_DAYS)),
      })),
      equityDeviation(market),
    ),
    ...shared,
    isSizedByEquity: sizingSpec(market)?.complex === 'equity',
    reasons: history && !history.isGrowing ? [tooFew] : [],
    notes: [
      ...(curves.length === 0 ? [NO_SAMPLE] : []),
      ...(history?.isGrowing ? [tooFew] : []),
      ...slips,
    ],
  };
}
