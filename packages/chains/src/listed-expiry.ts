import {
  conventionsOf,
  tenorOf,
  type IsoDate,
  type OptionQuote,
  type OptionSpec,
  type Snapshot,
  type Tenor,
} from '@vixd/market';

/** The call and the put of one strike. At least one is present. */
export interface StrikeRow {
  strike: number;
  call?: OptionQuote;
  put?: OptionQuote;
}

/** The options of one root that settle together. */
export interface ListedExpiry extends Tenor {
  spec: OptionSpec;
  expiry: IsoDate;
  root: string;
  /** Its date, after its root if the underlying has several. No other expiry has the same. */
  name: string;
  /** Absent where the yield curve or the flat rate gives the discount factor. */
  discountSource?: 'parity' | 'neighbours';
  /** In order of strike. */
  rows: StrikeRow[];
}

/** An underlying's options in order of settlement. Adjusted contracts deliver something else. */
export function listExpiries(snapshot: Snapshot, spec: OptionSpec): ListedExpiry[] {
  const conventions = conventionsOf(snapshot);
  const expiries: ListedExpiry[] = [];
  let listed: ListedExpiry | undefined;
  for (const quote of snapshot.options[spec.symbol] ?? []) {
    const { expiry, strike, root = spec.symbol } = quote;
    if (listed?.expiry !== expiry || listed.root !== root) {
      if (!spec.roots.includes(root)) continue;
      listed = expiries.findLast((one) => one.expiry === expiry && one.root === root);
    }
    if (!listed) {
      const tenor = tenorOf(spec.settlesAt(expiry, root), snapshot.marketTime, conventions);
      const name = spec.roots.length > 1 ? `${root} ${expiry}` : expiry;
      expiries.push((listed = { spec, expiry, root, name, ...tenor, rows: [] }));
    }
    let row = listed.rows.at(-1);
    if (row?.strike !== strike) {
      row = { strike, call: undefined, put: undefined };
      listed.rows.push(row);
    }
    if (quote.right === 'C') row.call = quote;
    else row.put = quote;
  }
  return expiries;
}

/** One right's quotes, in order of strike. */
export function quotesOf({ rows }: ListedExpiry, right: 'call' | 'put'): OptionQuote[] {
  return rows.map((row) => row[right]).filter((quote) => quote !== undefined);
}

/** The strikes that list both rights. */
export function pairsOf({ rows }: ListedExpiry): Required<StrikeRow>[] {
  return rows.filter((row): row is Required<StrikeRow> => !!row.call && !!row.put);
}
