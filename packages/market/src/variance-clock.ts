import { interpolate } from '@vixd/numerics';
import type { Calendar, ScheduledEvent } from './calendar.ts';
import type { OptionSpec } from './contract-table.ts';
import { daysBetween, isoDate, newYorkTime, yearsBetween, type Instant } from './time.ts';

/** The time over which variance builds up. Published times and volatilities stay in calendar years. */
export interface VarianceClock {
  years(from: Instant, to: Instant): number;
}

/** Every hour counts the same, whether the market is open or not. */
export const calendarClock: VarianceClock = { years: yearsBetween };

/**
 * From Friday's close to Monday's, VX futures have 1.5 to 2 times a weekday's variance, and stocks
 * 1.1 times (French and Roll 1986).
 */
const CLOSED_DAY_WEIGHT = { volatility: 0.25, equity: 0.05 };
/** The share of a trading day's variance that comes between the close and the next open. */
const NIGHT = 0.3;
const SESSION_HOURS = { full: 6.5, half: 3.5 };
const TRADING_DAYS = 252;

/** Trading days of variance, counted up to each open and close of one year. */
interface YearOfVariance {
  times: Instant[];
  days: number[];
}

/** Weighs sessions, nights, closed days and events. A year without events lasts about one. */
export class TradingClock implements VarianceClock {
  /** An ordinary trading day, from close to close, in this clock's years. */
  readonly tradingDay: number;
  /** In order of time. */
  readonly events: readonly (ScheduledEvent & { at: Instant })[];
  readonly #calendar: Calendar;
  readonly #closedDayWeight: number;
  readonly #years = new Map<number, YearOfVariance>();

  constructor(calendar: Calendar, complex: OptionSpec['complex']) {
    const { closedDayWeight = CLOSED_DAY_WEIGHT[complex], events = [] } = calendar.changes;
    this.#calendar = calendar;
    this.#closedDayWeight = closedDayWeight;
    this.tradingDay = 1 / (TRADING_DAYS + (365 - TRADING_DAYS) * closedDayWeight);
    this.events = events
      .map((event) => {
        const [hour, minute] = event.time.split(':').map(Number);
        return { ...event, at: newYorkTime(event.date, hour, minute) };
      })
      .sort((a, b) => a.at - b.at);
  }

  years(from: Instant, to: Instant): number {
    if (to < from) return -this.years(to, from);
    const ahead = this.events.filter(({ at }) => at > from && at <= to);
    const weight = ahead.reduce((sum, event) => sum + event.weight, 0);
    return this.quietYears(from, to) + weight * this.tradingDay;
  }

  /** The same without the events. */
  quietYears(from: Instant, to: Instant): number {
    let sum = 0;
    for (let year = new Date(from).getUTCFullYear(); Date.UTC(year, 0) < to; year++) {
      const { times, days } = this.#year(year);
      sum += interpolate(times, days, Math.min(to, Date.UTC(year + 1, 0)));
      sum -= interpolate(times, days, Math.max(from, Date.UTC(year, 0)));
    }
    return sum * this.tradingDay;
  }

  #year(year: number): YearOfVariance {
    const known = this.#years.get(year);
    if (known) return known;
    const calendar = this.#calendar;
    const counted: YearOfVariance = { times: [], days: [] };
    let [date, days] = [calendar.previousTradingDay(isoDate(year - 1, 12, 20)), 0];
    while (date < isoDate(year + 1, 1, 2)) {
      const next = calendar.nextTradingDay(date);
      const isHalfDay = calendar.isHalfDay(next);
      const atOpen = days + NIGHT + this.#closedDayWeight * (daysBetween(date, next) - 1);
      days =
        atOpen + ((1 - NIGHT) * SESSION_HOURS[isHalfDay ? 'half' : 'full']) / SESSION_HOURS.full;
      counted.times.push(newYorkTime(next, 9, 30), newYorkTime(next, isHalfDay ? 13 : 16));
      counted.days.push(atOpen, days);
      date = next;
    }
    this.#years.set(year, counted);
    return counted;
  }
}

const clocks = new WeakMap<Calendar, Partial<Record<OptionSpec['complex'], TradingClock>>>();

/** A calendar's variance clock, with the user's weights and events. */
export function clockOf(
  calendar: Calendar,
  complex: OptionSpec['complex'] = 'volatility',
): TradingClock {
  const known = clocks.get(calendar) ?? {};
  clocks.set(calendar, known);
  return (known[complex] ??= new TradingClock(calendar, complex));
}
