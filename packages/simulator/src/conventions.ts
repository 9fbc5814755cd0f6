import { calendarClock, clockOf, type Calendar, type VarianceClock } from '@vixd/market';
import { interpolate } from '@vixd/numerics';
import type { RegimeTerms } from './regime.ts';

const YIELD_DAYS = [30, 61, 91, 182, 365, 730, 1095, 1826];
/** The years in which the yield curve covers 63% of its way to the long yield. */
const CURVE_YEARS = 1;

/** The rates and the clocks on which options are priced. */
export class Conventions {
  /** Continuously compounded zero rates. None if the rate is flat. */
  readonly yields: { days: number; last: number }[];
  /** That of the futures and the products. */
  readonly clock: VarianceClock;
  readonly equityClock: VarianceClock;
  readonly #curve: { years: number[]; rates: number[] };

  /** A flat market discounts at the bill rate, and counts every hour the same. */
  constructor({ billRate, longYield }: RegimeTerms, calendar: Calendar, isFlat: boolean) {
    this.clock = isFlat ? calendarClock : clockOf(calendar);
    this.equityClock = clockOf(calendar, 'equity');
    this.yields = (isFlat ? [] : YIELD_DAYS).map((days) => {
      const last = longYield + (billRate - longYield) * Math.exp(-days / 365 / CURVE_YEARS);
      return { days, last: Number(last.toFixed(5)) };
    });
    const points = isFlat ? [{ days: 0, last: billRate }] : this.yields;
    this.#curve = {
      years: points.map(({ days }) => days / 365),
      rates: points.map(({ last }) => last),
    };
  }

  zeroRate(years: number): number {
    return interpolate(this.#curve.years, this.#curve.rates, years);
  }
}
