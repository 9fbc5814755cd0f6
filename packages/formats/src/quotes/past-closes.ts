import { isMarketQuote, newYorkDate, type Quote } from '@vixd/market';
import type { Reading } from '../reading.ts';

/**
 * A table of daily closes often runs on past the day of the quotes that it is given with, and its
 * last row would make those quotes too old to use. So its closes wait until all files are read.
 */
export class PastCloses {
  readonly #held: { quotes: Quote[]; reading: Reading }[] = [];
  #newest: number | undefined;

  hold(quotes: Quote[], reading: Reading): void {
    this.#held.push({ quotes, reading });
  }

  /** Takes a quote from any other file. */
  observe(quote: Quote): void {
    if (quote.time > (this.#newest ?? 0) && isMarketQuote(quote)) this.#newest = quote.time;
  }

  /** Whether a close is of the other files' last day, and so may be their spot. */
  isCurrent({ time }: Quote): boolean {
    return this.#newest !== undefined && newYorkDate(time) === newYorkDate(this.#newest);
  }

  /** The closes up to the other files' newest quote. */
  release(): { quotes: Quote[]; reading: Reading }[] {
    return this.#held.map(({ quotes, reading }) => {
      const known = quotes.filter(({ time }) => time <= (this.#newest ?? Infinity));
      if (known.length < quotes.length) {
        reading.note("Closes from after the other files' last quote are not used.");
      }
      return { quotes: known, reading };
    });
  }
}
