import { MINUTE_MS, YEAR_MS, type OptionQuote, type OptionSpec } from '@vixd/market';
import type { ListedExpiry } from './listed-expiry.ts';

const OLDEST_YEARS = MINUTE_MS / YEAR_MS;
const DISCOUNT_TOLERANCE = 1e-6;
/**
 * As shares of the forward. A future's every tick counts, while carried forwards are smoothed
 * together, so that any quote moves them all by a hair.
 */
const FORWARD_TOLERANCE = { future: 1e-10, carry: 2e-5 };

export function isSameForward(spec: OptionSpec, a: number, b: number): boolean {
  return Math.abs(a - b) <= FORWARD_TOLERANCE[spec.forward] * spec.moveSize * a;
}

/** Whether an expiry of a moment ago has the same prices, on the same forward. */
export function stillStands(
  held: ListedExpiry & { forward: number },
  { spec, t, discount, rows }: ListedExpiry,
  forward: number,
): boolean {
  return (
    Math.abs(held.t - t) <= OLDEST_YEARS &&
    Math.abs(held.discount - discount) <= DISCOUNT_TOLERANCE &&
    isSameForward(spec, held.forward, forward) &&
    held.rows.length === rows.length &&
    rows.every(
      ({ call, put }, i) => isSame(call, held.rows[i].call) && isSame(put, held.rows[i].put),
    )
  );
}

function isSame(a?: OptionQuote, b?: OptionQuote): boolean {
  return a === b || (a?.strike === b?.strike && a?.bid === b?.bid && a?.ask === b?.ask);
}
