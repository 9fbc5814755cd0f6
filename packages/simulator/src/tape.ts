import type { Instant, MarketQuote, Prices } from '@vixd/market';
import type { Random } from '@vixd/numerics';
import { quoteAround, stillHolds, type Band, type SpreadRule } from './spread.ts';

/** An instrument whose quote has not changed trades about this often. */
const TRADE_INTERVAL_MS = 2000;

type Instrument =
  { kind: 'index' | 'etp'; symbol: string } | { kind: 'future'; symbol: string; expiry: string };

/** The quotes of one index, future or product. */
export class Tape {
  readonly #instrument: Instrument;
  readonly #spread: SpreadRule | undefined;
  readonly #random: Random;
  #band: Band | undefined;
  #last: number | undefined;
  #nextTrade: Instant = -Infinity;

  /** An index has no `spread`. */
  constructor(instrument: Instrument, spread: SpreadRule | undefined, random: Random) {
    this.#instrument = instrument;
    this.#spread = spread;
    this.#random = random;
  }

  /** A quote, if the price has left the last one, a trade is due or the caller insists. */
  follow(price: number, time: Instant, insist: boolean): MarketQuote[] {
    const isDue = insist || time >= this.#nextTrade;
    const prices = this.#spread
      ? this.#trade(price, this.#spread, isDue)
      : this.#level(price, isDue);
    if (!prices) return [];
    this.#nextTrade = time + TRADE_INTERVAL_MS * (0.5 + this.#random.uniform());
    return [{ ...this.#instrument, time, origin: 'simulated', ...prices }];
  }

  #level(price: number, isDue: boolean): Prices | undefined {
    const last = Math.round(100 * price) / 100;
    if (last === this.#last && !isDue) return undefined;
    this.#last = last;
    return { last };
  }

  #trade(price: number, spread: SpreadRule, isDue: boolean): Prices | undefined {
    if (!this.#band || !stillHolds(this.#band, price, spread)) {
      this.#band = quoteAround(price, spread, this.#random);
    } else if (!isDue) {
      return undefined;
    }
    const { bid, ask } = this.#band;
    return { ...this.#band, last: bid !== undefined && this.#random.uniform() < 0.5 ? bid : ask };
  }
}
