import { clockOf, DAY_MS, daysBetween, type OptionSpec } from '@vixd/market';
import type { Market } from '../market/market.ts';

/** The day that value at risk looks ahead. */
export interface TimeStep {
  elapsedMs: number;
  /** Its length on the variance clock. An ordinary weekday's is 1. */
  tradingDays: number;
  /** Its moves over an average day's, weekends included. Built-in deviations are of such a day. */
  size: number;
}

const TRADING_DAYS = 252;

/** To the same time on the next trading day. From a weekend or a holiday, to the next close. */
export function timeStepOf(
  { time, tradeDate, nextClose, calendar }: Market,
  complex: OptionSpec['complex'],
): TimeStep {
  const clock = clockOf(calendar, complex);
  const gap = daysBetween(tradeDate, calendar.nextTradingDay(tradeDate));
  const end = Math.max(time + gap * DAY_MS, nextClose);
  const years = clock.years(time, end);
  const size = Math.sqrt(years * TRADING_DAYS);
  return { elapsedMs: end - time, tradingDays: years / clock.tradingDay, size };
}
