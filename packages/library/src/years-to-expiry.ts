import { isIsoDate, settlementTime, withoutAlias, yearsBetween } from '@vixd/market';

export interface ExpiryTerms {
  /** The underlying or the option root: `VIX`, `VX`, `VXX`, `SPXW`. */
  symbol: string;
  /** `YYYY-MM-DD`. */
  expiry: string;
  /** A `Date`, or an ISO 8601 time with a zone, such as a record's `asOf`. */
  asOf: Date | string;
}

/** The `t` of vixd's records: years of 365 days to settlement, and negative after it. */
export function yearsToExpiry({ symbol, expiry, asOf }: ExpiryTerms): number {
  if (typeof symbol !== 'string') throw new RangeError(`symbol is not a ticker: ${String(symbol)}`);
  const time = asOf ? new Date(asOf).getTime() : NaN;
  if (Number.isNaN(time)) throw new RangeError(`asOf is not a time: ${String(asOf)}`);
  if (!isIsoDate(expiry)) throw new RangeError(`expiry is not YYYY-MM-DD: ${String(expiry)}`);
  return yearsBetween(time, settlementTime(withoutAlias(symbol.toUpperCase()), expiry));
}
