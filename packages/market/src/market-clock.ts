import { HOUR_MS, type Instant } from './time.ts';

/** A gap longer than this separates two runs of quotes. */
export const LEAP_MS = 4 * HOUR_MS;

/** How many instruments must agree before market time leaps. */
const QUORUM = 3;

/**
 * Market time: the newest quote time, unless that is one or two quotes far after all the others.
 * It depends only on the times that the book holds, so a restart finds the same one.
 */
export class MarketClock {
  readonly #allTimes: () => Instant[];
  #reading: Reading | undefined;

  constructor(allTimes: () => Instant[]) {
    this.#allTimes = allTimes;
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
    return (this.#reading ??= readClock(this.#allTimes()));
  }
}

interface Reading {
  time: Instant;
  hasQuorum: boolean;
  /** Newest first. */
  ahead: Instant[];
}

function readClock(times: Instant[]): Reading {
  const newestFirst = times.sort((a, b) => b - a);
  let runStart = 0;
  for (let index = 1; index < newestFirst.length; index++) {
    if (newestFirst[index - 1] - newestFirst[index] > LEAP_MS) runStart = index;
    if (index - runStart + 1 >= QUORUM) {
      const ahead = newestFirst.slice(0, runStart);
      return { time: newestFirst[runStart], hasQuorum: true, ahead };
    }
  }
  return { time: newestFirst.at(0) ?? -Infinity, hasQuorum: false, ahead: [] };
}
