import { HOUR_MS, type Instant } from './time.ts';

/** A gap longer than this separates two runs of quotes. */
export const LEAP_MS = 4 * HOUR_MS;

/** What the clock needs of the cache. */
export interface ClockSource {
  times: Instant[];
  instruments: number;
}

/** How many quotes must agree before market time leaps. A feed may carry only two futures. */
function quorumOf(instruments: number): number {
  return instruments < 50 ? 2 : 3;
}

/**
 * Market time: the newest quote time, unless that is one or two quotes far after all the others.
 * It depends only on the times that the cache holds, so a restart finds the same one.
 */
export class MarketClock {
  readonly #source: () => ClockSource;
  #reading: Reading | undefined;

  constructor(source: () => ClockSource) {
    this.#source = source;
  }

  /** Notes a new quote. The usual case, a time near the last, needs no sorting. */
  observe(time: Instant): void {
    const reading = this.#reading;
    if (!reading) return;
    const staysApart = time < (reading.ahead.at(-1) ?? Infinity) - LEAP_MS;
    if (reading.hasQuorum && staysApart && time <= reading.time + LEAP_MS) {
      reading.time = Math.max(reading.time, time);
    } else {
      this.#reading = undefined;
    }
  }

  /** `-Infinity` before the first quote. */
  get time(): Instant {
    return this.#read().time;
  }

  /** How many quotes lie after market time. */
  get misdated(): number {
    return this.#read().ahead.length;
  }

  #read(): Reading {
    return (this.#reading ??= readClock(this.#source()));
  }
}

interface Reading {
  time: Instant;
  hasQuorum: boolean;
  /** Newest first. */
  ahead: Instant[];
}

function readClock({ times, instruments }: ClockSource): Reading {
  const newestFirst = times.sort((a, b) => b - a);
  let runStart = 0;
  for (let index = 1; index < newestFirst.length; index++) {
    if (newestFirst[index - 1] - newestFirst[index] > LEAP_MS) runStart = index;
    if (index - runStart + 1 >= quorumOf(instruments)) {
      const ahead = newestFirst.slice(0, runStart);
      return { time: newestFirst[runStart], hasQuorum: true, ahead };
    }
  }
  return { time: newestFirst.at(0) ?? -Infinity, hasQuorum: false, ahead: [] };
}
