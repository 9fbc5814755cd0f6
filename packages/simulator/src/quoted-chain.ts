import { yearsBetween, type Instant, type IsoDate, type OptionQuote } from '@vixd/market';
import type { Random } from '@vixd/numerics';
import type { Exposure } from './exposure.ts';
import { PutTable } from './put-table.ts';
import { quoteAround, stillHolds, type Band, type SpreadRule } from './spread.ts';

/** What one expiry's options are written on. */
export interface ChainPricing {
  forward: () => number;
  exposureAt: (time: Instant) => Exposure;
  /** Present when the options are American: the drift of what exercise delivers. */
  drift?: number;
}

export interface ChainTerms {
  symbol: string;
  expiry: IsoDate;
  settlesAt: Instant;
  rate: number;
  spread: SpreadRule;
  underlying: ChainPricing;
}

interface Series {
  strike: number;
  right: 'C' | 'P';
  band?: Band;
}

/** Tables are solved again when this share of the time to expiry has passed. */
const TABLE_LIFE = 0.002;
/** A relative move of the forward below this cannot carry a price across its margin. */
const NEGLIGIBLE_MOVE = 5e-5;

/** One expiry's calls and puts, and the quotes that stand on them. */
export class QuotedChain {
  readonly terms: ChainTerms;
  readonly #random: Random;
  readonly #series: Series[] = [];
  #tables: { european: PutTable; put: PutTable; discount: number; until: Instant } | undefined;
  #checkedForward = 0;

  constructor(terms: ChainTerms, random: Random) {
    this.terms = terms;
    this.#random = random;
  }

  /** Calls and puts. */
  get size(): number {
    return this.#series.length;
  }

  /** Adds the strikes that are new. A strike is never delisted. */
  list(strikes: number[]): void {
    const listed = new Set(this.#series.map(({ strike }) => strike));
    for (const strike of strikes) {
      if (!listed.has(strike)) this.#series.push({ strike, right: 'C' }, { strike, right: 'P' });
    }
    this.invalidate();
  }

  /** The underlying's exposure has changed. */
  invalidate(): void {
    this.#tables = undefined;
    this.#checkedForward = 0;
  }

  /** New quotes for the series whose price has moved, and for those that `refresh` picks. */
  requote(time: Instant, refresh: (index: number) => boolean): OptionQuote[] {
    if (this.#tables && time > this.#tables.until) this.invalidate();
    const forward = this.terms.underlying.forward();
    const hasMoved = Math.abs(forward - this.#checkedForward) > NEGLIGIBLE_MOVE * forward;
    if (hasMoved) this.#checkedForward = forward;

    const quotes: OptionQuote[] = [];
    for (let index = 0; index < this.#series.length; index++) {
      const isDue = refresh(index);
      if (!isDue && !hasMoved) continue;
      const series = this.#series[index];
      const price = this.#price(series, forward, time);
      if (!isDue && series.band && stillHolds(series.band, price, this.terms.spread)) continue;
      series.band = quoteAround(price, this.terms.spread, this.#random);
      quotes.push(this.#quote(series, time, series.band));
    }
    return quotes;
  }

  withdraw(time: Instant): OptionQuote[] {
    return this.#series.map((series) => this.#quote(series, time));
  }

  #quote({ strike, right }: Series, time: Instant, band?: Band): OptionQuote {
    const { symbol, expiry } = this.terms;
    return { kind: 'option', time, symbol, expiry, strike, right, origin: 'simulated', ...band };
  }

  /** The rate is well above the ETP's fee, so no listed call is worth exercising early. */
  #price({ strike, right }: Series, forward: number, time: Instant): number {
    const { european, put, discount } = (this.#tables ??= solveTables(this.terms, time));
    const moneyness = forward / strike;
    const value = right === 'P' ? put.at(moneyness) : european.at(moneyness) + moneyness - 1;
    return discount * strike * value;
  }
}

function solveTables(
  { settlesAt, rate, underlying }: ChainTerms,
  time: Instant,
): { european: PutTable; put: PutTable; discount: number; until: Instant } {
  const { drift } = underlying;
  const t = yearsBetween(time, settlesAt);
  const exposureAt = (years: number): Exposure =>
    underlying.exposureAt(time + (years / t) * (settlesAt - time));
  const european = new PutTable({ t, exposureAt });
  return {
    european,
    put:
      drift === undefined
        ? european
        : new PutTable({ t, exposureAt, earlyExercise: { rate, drift } }),
    discount: Math.exp(-rate * t),
    until: time + TABLE_LIFE * (settlesAt - time),
  };
}
