import {
  yearsBetween,
  type Instant,
  type IsoDate,
  type OptionQuote,
  type Right,
} from '@vixd/market';
import { blackImpliedVol, type Random } from '@vixd/numerics';
import { quoteAround, stillHolds, type Band, type SpreadRule } from './spread.ts';

/** One expiry's fair prices at one moment. */
export interface FairPrices {
  forward: number;
  discount: number;
  /** With early exercise, where the options have it. */
  price(strike: number, right: Right): number;
  /** The option that is out of the money, undiscounted and without early exercise. */
  timeValue(strike: number): number;
}

/** The model of one expiry. */
export interface ChainPricing {
  /** `hasMoved` is false if no price can have left its quote since it was last true. */
  mark(time: Instant): FairPrices & { hasMoved: boolean };
  /** The market's view of volatility has changed, or there are new strikes to price. */
  invalidate?(): void;
}

export interface ChainTerms {
  symbol: string;
  /** Only where it is not the symbol. */
  root?: string;
  expiry: IsoDate;
  settlesAt: Instant;
  spread: SpreadRule;
  pricing: ChainPricing;
}

/** An expiry that trades, and the strikes to add to those that it has. */
export interface Listing extends Pick<ChainTerms, 'symbol' | 'root' | 'expiry'> {
  strikes(listed: readonly number[]): number[];
  open(): Pick<ChainTerms, 'settlesAt' | 'spread' | 'pricing'>;
}

/** One underlying's options. */
export interface Board {
  /** What trades after the close of `date`. */
  listings(date: IsoDate): Listing[];
  /** Called before its chains are marked. */
  prepare?(tradeDate: IsoDate): void;
}

/** What one expiry's quotes were made from. */
export interface TrueSlice extends Pick<FairPrices, 'forward' | 'discount' | 'price'> {
  expiry: IsoDate;
  root: string;
  /** Calendar years to settlement. */
  t: number;
  strikes: number[];
  /** The European Black volatility. Null where an option has no time value. */
  vol(strike: number): number | null;
}

interface Series {
  strike: number;
  right: Right;
  band?: Band;
}

/** One expiry's calls and puts, and the quotes that stand on them. */
export class QuotedChain {
  readonly terms: ChainTerms;
  readonly #random: Random;
  readonly #series: Series[] = [];
  #marked: { time: Instant; prices: FairPrices } | undefined;

  constructor(terms: ChainTerms, random: Random) {
    this.terms = terms;
    this.#random = random;
  }

  /** Calls and puts. */
  get size(): number {
    return this.#series.length;
  }

  get strikes(): number[] {
    return this.#series.flatMap(({ strike, right }) => (right === 'C' ? strike : []));
  }

  /** Adds the strikes that are new. A strike is never delisted. */
  list(strikes: number[]): void {
    const listed = new Set(this.strikes);
    for (const strike of strikes) {
      if (!listed.has(strike)) this.#series.push({ strike, right: 'C' }, { strike, right: 'P' });
    }
    this.terms.pricing.invalidate?.();
  }

  /** New quotes for the series whose price has moved, and for those that `refresh` picks. */
  requote(time: Instant, refresh: (index: number) => boolean): OptionQuote[] {
    const prices = this.terms.pricing.mark(time);
    this.#marked = { time, prices };
    const quotes: OptionQuote[] = [];
    for (let index = 0; index < this.#series.length; index++) {
      const isDue = refresh(index);
      if (!isDue && !prices.hasMoved) continue;
      const series = this.#series[index];
      const price = prices.price(series.strike, series.right);
      if (!isDue && series.band && stillHolds(series.band, price, this.terms.spread)) continue;
      series.band = quoteAround(price, this.terms.spread, this.#random);
      quotes.push(this.#quote(series, time, series.band));
    }
    return quotes;
  }

  withdraw(time: Instant): OptionQuote[] {
    return this.#series.map((series) => this.#quote(series, time));
  }

  /** As of the last quotes. Undefined before the first. */
  truth(): TrueSlice | undefined {
    if (!this.#marked) return undefined;
    const { symbol, root = symbol, expiry, settlesAt } = this.terms;
    const { time, prices } = this.#marked;
    const { forward, discount } = prices;
    const t = yearsBetween(time, settlesAt);
    return {
      ...{ expiry, root, t, forward, discount, strikes: this.strikes.sort((a, b) => a - b) },
      price: (strike, right) => prices.price(strike, right),
      vol(strike) {
        const right = strike < forward ? 'P' : 'C';
        return blackImpliedVol({ forward, strike, t, right, price: prices.timeValue(strike) }).vol;
      },
    };
  }

  #quote({ strike, right }: Series, time: Instant, band?: Band): OptionQuote {
    const { symbol, root, expiry } = this.terms;
    const origin = 'simulated';
    const quote: OptionQuote = {
      kind: 'option',
      time,
      symbol,
      expiry,
      strike,
      right,
      origin,
      ...band,
    };
    if (root) quote.root = root;
    return quote;
  }
}
