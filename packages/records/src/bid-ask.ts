import type { FittedQuote } from './smiles.ts';

/** Rounding in a price is no miss. */
const PRICE_TOLERANCE = 1e-9;

type Priced = Pick<FittedQuote, 'bid' | 'ask' | 'model'>;

/** How far a model price lies outside the market. */
export function missOf({ bid, ask, model }: Priced): number {
  return Math.max(bid - model, model - ask, 0);
}

/** The one test behind every count of quotes "inside bid-ask". */
export function isInside(quote: Priced): boolean {
  return missOf(quote) <= PRICE_TOLERANCE;
}
