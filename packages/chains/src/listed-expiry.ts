import {
  settlementTime,
  yearsBetween,
  type IsoDate,
  type OptionQuote,
  type Snapshot,
} from '@vixd/market';

/** The call and the put of one strike. At least one is present. */
export interface StrikeRow {
  strike: number;
  call?: OptionQuote;
  put?: OptionQuote;
}

export interface ListedExpiry {
  expiry: IsoDate;
  t: number;
  discount: number;
  /** In order of strike. */
  rows: StrikeRow[];
}

/** An underlying's options by expiry. Adjusted contracts, such as VXX1, deliver something else. */
export function listExpiries(snapshot: Snapshot, symbol: string): ListedExpiry[] {
  const expiries = new Map<IsoDate, ListedExpiry>();
  for (const quote of snapshot.options[symbol] ?? []) {
    if (quote.root !== undefined) continue;
    const { expiry, strike } = quote;
    let listed = expiries.get(expiry);
    if (!listed) {
      const t = yearsBetween(snapshot.marketTime, settlementTime(symbol, expiry));
      listed = { expiry, t, discount: Math.exp(-snapshot.rate * t), rows: [] };
      expiries.set(expiry, listed);
    }
    let row = listed.rows.at(-1);
    if (row?.strike !== strike) {
      row = { strike, call: undefined, put: undefined };
      listed.rows.push(row);
    }
    if (quote.right === 'C') row.call = quote;
    else row.put = quote;
  }
  return [...expiries.values()];
}
