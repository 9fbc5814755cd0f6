import { isInside, type FittedQuote, type Slice } from '@vixd/records';
import type { Simulated } from '../engine/dynamics.ts';
import type { CallStrip } from '../pricing/hedged-pricer.ts';

/** A quote as an undiscounted European call, in shares of the forward. */
export interface Band {
  /** Its place among its target's strikes. */
  index: number;
  /** The price on its own market's smile. */
  smile: number;
  /** The fit aims between these, which lie inside bid and ask by `margin`. */
  low: number;
  high: number;
  margin: number;
  /** Zero for a quote that even its own market's smile is far from. */
  weight: number;
}

/** One expiry that the joint model must fit. */
export interface Target extends CallStrip {
  symbol: 'VIX' | 'VXX';
  slice: Slice;
  bands: Band[];
}

/** Room for the noise of a fresh simulation: in points, and as shares of half the spread. */
const MARGIN = { points: 0.016, least: 0.4, most: 0.9 };

/** A locked market has no spread, and would take all the weight. */
const LEAST_HALF_SPREAD = 0.0025;

/** A quote's price as the undiscounted European call of the same strike, over the forward. */
export function toCall({ forward, discount }: Slice, quote: FittedQuote, price: number): number {
  const european = (price - quote.earlyExercise) / discount;
  return (european + (quote.right === 'P' ? forward - quote.strike : 0)) / forward;
}

function bandOf(slice: Slice, quote: FittedQuote, index: number): Band {
  const mid = (quote.bid + quote.ask) / 2;
  const half = Math.max((quote.ask - quote.bid) / 2, LEAST_HALF_SPREAD);
  const margin = Math.min(MARGIN.most * half, Math.max(MARGIN.least * half, MARGIN.points));
  const isNear = Math.abs(quote.model - mid) < 2 * half;
  return {
    index,
    smile: toCall(slice, quote, quote.model),
    low: toCall(slice, quote, mid - half + margin),
    high: toCall(slice, quote, mid + half - margin),
    margin: margin / slice.forward,
    weight: isInside(quote) ? 1 : isNear ? 0.3 : 0,
  };
}

export function targetOf(symbol: Target['symbol'], slice: Slice, underlying: Simulated): Target {
  const listed = [...new Set(slice.quotes.map((quote) => quote.strike))].sort((a, b) => a - b);
  const indices = new Map(listed.map((strike, index) => [strike, index]));
  const bands = slice.quotes
    .filter((quote) => quote.fitted)
    .map((quote) => bandOf(slice, quote, indices.get(quote.strike) ?? 0))
    .sort((a, b) => a.index - b.index);
  const strikes = listed.map((strike) => strike / slice.forward);
  return { symbol, slice, underlying, t: slice.t, strikes, bands };
}
