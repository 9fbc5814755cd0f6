import { DAY_MS, daysBetween, type Calendar } from '@vixd/market';
import type { ValueAtRisk } from '@vixd/records';
import type { RiskConfig } from '../config.ts';
import type { Market } from '../market/market.ts';
import type { Shock } from '../market/shock.ts';
import { moveAt, REFERENCE_DAYS, shockOf, type CurveMoves } from './curve-moves.ts';
import type { History } from './history.ts';
import { simulateDays } from './simulated-days.ts';

/** The days that a value at risk is taken over, and what to say of them. */
export interface DaySample extends Pick<ValueAtRisk, 'method' | 'description'> {
  shocks: Shock[];
  reasons: string[];
  notes: string[];
}

export interface SampleInputs {
  market: Market;
  /** Given when the user supplied settlement files. */
  history?: History;
  config: RiskConfig;
  calendar: Calendar;
}

const FEWEST_DAYS = 100;
const OLD_HISTORY_DAYS = 14;

/** Historical days that had closed by market time, if there are enough, or else simulated ones. */
export function sampleDays({ market, history, config, calendar }: SampleInputs): DaySample {
  const { historyDays, simulatedDays, volResponse } = config.valueAtRisk;
  const tradeDate = calendar.tradeDate(market.time);
  const elapsedMs = daysBetween(tradeDate, calendar.nextTradingDay(tradeDate)) * DAY_MS;
  const shockFor = (day: CurveMoves, volSurprise = 0): Shock => {
    const vol = (1 + moveAt(day, REFERENCE_DAYS)) ** volResponse * Math.exp(volSurprise) - 1;
    const { forward, volScale } = shockOf(day, vol);
    return { forward, volScale, elapsedMs, resets: 1 };
  };

  const hasClosed = market.time >= calendar.closeTime(tradeDate);
  const past = (history?.days ?? [])
    .filter(({ date }) => date < tradeDate || (hasClosed && date === tradeDate))
    .slice(-historyDays);
  if (past.length >= FEWEST_DAYS) {
    const [first, last] = [past[0].date, past[past.length - 1].date];
    const isOld = daysBetween(last, tradeDate) > OLD_HISTORY_DAYS;
    return {
      method: 'historical',
      description: `${past.length} days of VX settlements, ${first} to ${last}`,
      shocks: past.map((day) => shockFor(day)),
      reasons: [],
      notes: isOld ? [`The settlement files behind value at risk end on ${last}.`] : [],
    };
  }

  const days = simulateDays(market, simulatedDays, config.seed);
  const tooFew = `Value at risk is not historical: the settlement files hold ${past.length} days before ${tradeDate}, and it needs ${FEWEST_DAYS}.`;
  const none =
    'There is no value at risk: it needs settlement files, or options to size the moves.';
  return {
    method: 'simulated',
    description: `${days.length} days simulated from the calibrated surface`,
    shocks: days.map((day) => shockFor(day, day.volSurprise)),
    reasons: history ? [tooFew] : [],
    notes: days.length === 0 ? [none] : [],
  };
}

/** With 500 profits at 99%, the fifth worst loss and the mean of the worst five. */
export function tailOf(
  profits: readonly number[],
  confidence: number,
): Pick<ValueAtRisk, 'loss' | 'expectedShortfall'> {
  const count = Math.max(Math.ceil(profits.length * (1 - confidence) - 1e-9), 1);
  const worst = Float64Array.from(profits).sort().subarray(0, count);
  const mean = worst.reduce((sum, profit) => sum + profit, 0) / count;
  return { loss: 0 - worst[count - 1], expectedShortfall: 0 - mean };
}
