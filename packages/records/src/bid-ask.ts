import type { FittedQuote, Slice } from './smiles.ts';

/** Rounding in a price is no miss. */
const PRICE_TOLERANCE = 1e-9;

type Priced = Pick<FittedQuote, 'bid' | 'ask' | 'model'>;
type ScoredSlice<Quote = FittedQuote> = Pick<Slice, 'forward' | 'excluded'> & { quotes: Quote[] };

/** How far a model price lies outside the market. */
export function missOf({ bid, ask, model }: Priced): number {
  return Math.max(bid - model, model - ask, 0);
}

/** The one test behind every count of quotes "inside bid-ask". */
export function isInside(quote: Priced): boolean {
  return missOf(quote) <= PRICE_TOLERANCE;
}

/**
 * The two-sided quotes that a fit is judged on, one to a strike: the one out of the money, or else
 * the one that the fit took or had to leave out. So excluding a quote never improves the score.
 */
export function scoredQuotes<Quote extends FittedQuote>({
  forward,
  quotes,
  excluded,
}: ScoredSlice<Quote>): Quote[] {
  const chosen = new Map<number, Quote>();
  for (const quote of quotes) {
    const { strike, right, fitted } = quote;
    const standsIn = (): boolean =>
      !chosen.has(strike) &&
      (fitted || excluded.some((one) => one.strike === strike && one.right === right));
    if ((right === 'P') === strike < forward || standsIn()) chosen.set(strike, quote);
  }
  return [...chosen.values()];
}

/** The headline of a fit: how many of its scored quotes it prices between bid and ask. */
export function countInside(slices: readonly ScoredSlice[]): { inside: number; of: number } {
  const quotes = slices.flatMap(scoredQuotes);
  return { inside: quotes.filter(isInside).length, of: quotes.length };
}

/** Tells one expiry's quotes apart, without making a string for each. */
export function quoteKey({ strike, right }: Pick<FittedQuote, 'strike' | 'right'>): number {
  return right === 'C' ? strike : -strike;
}
