import { isInside, missOf, type FittedQuote, type Slice } from '@vixd/records';
import type { QuotedExpiry } from './expiries.ts';
import type { LeftOutFit } from './left-out.ts';

/** From this many contradictions, and this share of the whole, the feed is taken to hold old quotes. */
const UNTIDY = { expiry: { count: 2, share: 0.05 }, underlying: { count: 3, share: 0.01 } };
/** A quote is far from the fit when it misses by its own spread, and by this much. */
const FAR = 0.05;

const LOCKED = 'Its bid is not below its ask, which is seldom a real market.';
const ALONE =
  'It contradicts a market that is otherwise in order, so it is a fresh mistake or a stale quote. Check that it is still there.';

const farCounts = new WeakMap<readonly Slice[], number>();

/**
 * Why an edge may not be there to trade. The records give no time for a single quote, so a stale one
 * is known by the company that it keeps.
 */
export function doubtsIn(
  { name, slice: { excluded, missed = [] }, slices }: QuotedExpiry,
  { outliers, strikes }: LeftOutFit,
): (quote: FittedQuote) => { reason: string; isAmongStale: boolean } | undefined {
  const contradicting = new Set([...excluded, ...missed].map(({ strike }) => strike));
  for (const strike of outliers) contradicting.add(strike);
  const quoted = slices.reduce((sum, { quotes }) => sum + quotes.length, 0);
  const companyOf = (strike: number): string | undefined => {
    const far = farCount(slices);
    if (isUntidy(far, quoted, UNTIDY.underlying)) {
      return `${far} ${name.symbol} quotes lie far from the fit and are probably stale, as this may be.`;
    }
    const others = contradicting.size - Number(contradicting.has(strike));
    return isUntidy(others, strikes, UNTIDY.expiry)
      ? `${others} other strikes of its expiry contradict the rest, so some are probably stale.`
      : undefined;
  };
  return (quote) => {
    const { strike, right, bid, ask } = quote;
    const company = companyOf(strike);
    const isAmongStale = company !== undefined;
    if (bid >= ask) return { reason: LOCKED, isAmongStale };
    if (company) return { reason: company, isAmongStale };
    const isExcluded = excluded.some((one) => one.strike === strike && one.right === right);
    return isExcluded || !isInside(quote) ? { reason: ALONE, isAmongStale } : undefined;
  };
}

function isUntidy(found: number, of: number, { count, share }: typeof UNTIDY.expiry): boolean {
  return found >= Math.max(count, share * of);
}

function farCount(slices: readonly Slice[]): number {
  const isFar = (quote: FittedQuote): boolean =>
    missOf(quote) > Math.max(quote.ask - quote.bid, FAR);
  const count =
    farCounts.get(slices) ??
    slices.reduce((sum, { quotes }) => sum + quotes.filter(isFar).length, 0);
  farCounts.set(slices, count);
  return count;
}
