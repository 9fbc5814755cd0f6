import { DAY_MS, daysBetween, type Calendar } from '@vixd/market';
import type { ValueAtRisk } from '@vixd/records';
import type { RiskConfig } from '../config.ts';
import type { Market } from '../market/market.ts';
import type { Shock } from '../market/shock.ts';
import { maturitiesOf, moveAt, REFERENCE_DAYS, shockOf, type CurveMoves } from './curve-moves.ts';
import { describeSlips, referenceMove, type HistoricalDay, type History } from './history.ts';
import { pastCurves } from './past-curves.ts';
import { premiumMove } from './premiums.ts';
import { simulateDays } from './simulated-days.ts';
import { VolatilityDays, type SampledDay } from './volatility-days.ts';

/** The days that a value at risk is taken over, and what to say of them. */
export interface DaySample extends Pick<ValueAtRisk, 'method' | 'description'> {
  shocks: Shock[];
  /** The past days behind the shocks. A simulated sample has none. */
  window: readonly HistoricalDay[];
  volatility: VolatilityDays;
  reasons: string[];
  notes: string[];
}

export interface SampleInputs {
  market: Market;
  /** Given when the user supplied files of past days. */
  history?: History;
  config: RiskConfig;
  calendar: Calendar;
}

export const FEWEST_HISTORY_DAYS = 100;
/** History that ends so many days ago is worth a note, and then a doubt. */
const OLD_HISTORY_DAYS = { noted: 14, doubted: 365 };

/** The past days before the trade date, if there are enough, or else simulated ones. */
export function sampleDays({ market, history, config, calendar }: SampleInputs): DaySample {
  const { historyDays, simulatedDays } = config.valueAtRisk;
  const tradeDate = calendar.tradeDate(market.time);
  const gap = daysBetween(tradeDate, calendar.nextTradingDay(tradeDate));
  const known = (history?.days ?? []).filter(({ date }) => date < tradeDate);
  const window = known.length >= FEWEST_HISTORY_DAYS ? known.slice(-historyDays) : [];
  const volatility = new VolatilityDays({ known, window }, { config, gap });
  const slips = describeSlips(
    (history?.slips ?? []).filter(
      ({ date }) => date < tradeDate && date >= (window.at(0)?.date ?? ''),
    ),
  );
  const shockFor = (curve: CurveMoves, day: SampledDay, index: number): Shock => ({
    forward: shockOf(curve, 0).forward,
    smile: volatility.shockOf(day, index),
    premiumScale: (symbol) => Math.exp((day.past && premiumMove(day.past, symbol, calendar)) ?? 0),
    elapsedMs: gap * DAY_MS,
    resets: 1,
  });

  if (window.length > 0) {
    const [first, last] = [window[0].date, window[window.length - 1].date];
    const age = daysBetween(last, tradeDate);
    const isTooOld = age > OLD_HISTORY_DAYS.doubted;
    const old = `The history behind value at risk ends on ${last}.`;
    return {
      method: 'historical',
      description: `${window.length} days of VX settlements, ${first} to ${last}`,
      shocks: pastCurves(window, market, calendar).map((curve, index) => {
        const [past, { scale }] = [window[index], curve];
        return shockFor(
          curve,
          { past, scale, curveMove: scale * referenceMove(past.futures) },
          index,
        );
      }),
      window,
      volatility,
      reasons: isTooOld ? [old] : [],
      notes: age > OLD_HISTORY_DAYS.noted && !isTooOld ? [old, ...slips] : slips,
    };
  }

  const curves = simulateDays(market, maturitiesOf(market.time, calendar), {
    count: simulatedDays,
    seed: config.seed,
  });
  const tooFew = `Value at risk is not historical: the files hold ${known.length} days of futures' moves before ${tradeDate}, and it needs ${FEWEST_HISTORY_DAYS}.`;
  const none =
    'There is no value at risk: it needs past settlements, or options to size the moves.';
  return {
    method: 'simulated',
    description: `${curves.length} days simulated from the calibrated surface`,
    shocks: curves.map((curve, index) =>
      shockFor(curve, { scale: 1, curveMove: Math.log1p(moveAt(curve, REFERENCE_DAYS)) }, index),
    ),
    window,
    volatility,
    reasons: history ? [tooFew] : [],
    notes: curves.length === 0 ? [none, ...slips] : slips,
  };
}
