import { MINUTE_MS, YEAR_MS, type OptionQuote, type OptionSpec } from '@vixd/market';
import type { ListedExpiry } from './listed-expiry.ts';

const OLDEST_YEARS = MINUTE_MS / YEAR_MS;
const DISCOUNT_TOLERANCE = 1e-6;
/**
 * As shares of the forward. A future's every tick counts, while carried forwards are smoothed
 * together, so that any quote moves them all by a hair.
 */
const FORWARD_TOLERANCE = { future: 1e-10, carry: 2e-5 };

type Terms = Pick<ListedExpiry, 'discount'> & { forward: number };

/** Whether two fits of one expiry have the same forward and discount factor, as near as matters. */
export function haveSameTerms(spec: OptionSpec, a: Terms, b: Terms): boolean {
  const tolerance = FORWARD_TOLERANCE[spec.forward] * spec.moveSize * a.forward;
  return Math.abs(a.forward - b.forward) <= tolerance && hasSameDiscount(a, b);
}

/** Whether an expiry of a moment ago has the same prices, on the same forward. */
export function stillStands(
  held: ListedExpiry & Terms,
  listed: ListedExpiry,
  forward: number,
): boolean {
  const { spec, discount } = listed;
  return haveSameTerms(spec, held, { forward, discount }) && isAlike(held, listed, hasSamePrices);
}

/** Whether it has had no new quote at all, not even at the old prices. */
export function isUntouched(held: ListedExpiry, listed: ListedExpiry): boolean {
  return hasSameDiscount(held, listed) && isAlike(held, listed, () => false);
}

function hasSameDiscount(a: { discount: number }, b: { discount: number }): boolean {
  return Math.abs(a.discount - b.discount) <= DISCOUNT_TOLERANCE;
}

function isAlike(
  held: ListedExpiry,
  { t, rows }: ListedExpiry,
  standsFor: typeof hasSamePrices,
): boolean {
  if (Math.abs(held.t - t) > OLDEST_YEARS || held.rows.length !== rows.length) return false;
  for (let i = 0; i < rows.length; i++) {
    const { call, put } = held.rows[i];
    if (call !== rows[i].call && !standsFor(call, rows[i].call)) return false;
    if (put !== rows[i].put && !standsFor(put, rows[i].put)) return false;
  }
  return true;
}

function hasSamePrices(a?: OptionQuote, b?: OptionQuote): boolean {
  return a?.strike === b?.strike && a?.bid === b?.bid && a?.ask === b?.ask;
}
