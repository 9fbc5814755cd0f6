import { interpolate } from '@vixd/numerics';
import type { RelativeQuote, Slice } from '@vixd/records';
import type { IndexSmile } from './index-smiles.ts';
import { shapingQuotes } from './quoted-expiries.ts';

/** One VXX expiry's bid and ask volatilities over its smile's, by ln(strike / forward). */
interface QuotedSpreads {
  expiry: string;
  t: number;
  /** The error bar at the money, as a share of the volatility. */
  atmError: number | null;
  places: number[];
  bids: number[];
  asks: number[];
}

export interface VxxSpread extends Pick<RelativeQuote, 'vxxStrike' | 'extrapolated'> {
  /** What VXX's bid and ask multiply a volatility by. There are none where it is extrapolated. */
  factors?: { bid: number; ask: number };
}

/** How much room VXX's own quotes leave for the volatility of another product's option. */
export class VxxSpreads {
  readonly #expiries: QuotedSpreads[];
  readonly #forwardAt: (t: number) => number;

  constructor(slices: readonly Slice[], forwardAt: (t: number) => number) {
    this.#forwardAt = forwardAt;
    this.#expiries = slices.map(spreadsOf).filter(({ places }) => places.length > 0);
  }

  covers(expiry: string): boolean {
    return this.#around(expiry).length > 0;
  }

  /** The error bar of VXX's volatility at the money, as a share of it. */
  atmErrorAt(expiry: string): number | null {
    const errors = this.#around(expiry).flatMap(({ atmError }) => atmError ?? []);
    return errors.length === 2 ? Math.max(...errors) : null;
  }

  /** For a strike over the product's forward. Between two VXX expiries, the wider one counts. */
  at(expiry: string, { smile, leverage }: IndexSmile, moneyness: number): VxxSpread {
    // Avellaneda and Zhang's formula, inverted at the option's own variance.
    const variance = (smile.volAt(moneyness) / leverage) ** 2 * smile.t;
    const place = Math.log(moneyness) / leverage + ((leverage - 1) * variance) / 2;
    const vxxStrike = this.#forwardAt(smile.t) * Math.exp(place);
    const around = this.#around(expiry);
    if (around.length === 0) return { vxxStrike, extrapolated: 'expiry' };

    const factors = { bid: 1, ask: 1 };
    for (const { t, places, bids, asks } of around) {
      const there = place * Math.sqrt(t / smile.t);
      if (there < places[0] || there > places[places.length - 1]) {
        return { vxxStrike, extrapolated: 'strike' };
      }
      factors.bid = Math.min(factors.bid, interpolate(places, bids, there));
      factors.ask = Math.max(factors.ask, interpolate(places, asks, there));
    }
    return { vxxStrike, extrapolated: null, factors };
  }

  #around(expiry: string): QuotedSpreads[] {
    const before = this.#expiries.findLast((one) => one.expiry <= expiry);
    const after = this.#expiries.find((one) => one.expiry >= expiry);
    return before && after ? [before, after] : [];
  }
}

function spreadsOf(slice: Slice): QuotedSpreads {
  const { expiry, t, forward, atmVol, atmVolError } = slice;
  const atmError = atmVol && typeof atmVolError === 'number' ? atmVolError / atmVol : null;
  const quotes = shapingQuotes(slice);
  const over = (side: 'bidVol' | 'askVol'): number[] =>
    // A bid with no time value allows any volatility down to none.
    quotes.map((quote) => (quote[side] ?? 0) / (quote.modelVol ?? 1));
  const places = quotes.map(({ strike }) => Math.log(strike / forward));
  return { expiry, t, atmError, places, bids: over('bidVol'), asks: over('askVol') };
}
