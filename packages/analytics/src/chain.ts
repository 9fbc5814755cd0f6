import {
  settlementTime,
  yearsBetween,
  type IsoDate,
  type OptionQuote,
  type Snapshot,
} from '@vixd/market';

/** One expiry's quotes of one root, each right in order of strike. */
export interface Chain {
  symbol: string;
  root: string;
  expiry: IsoDate;
  t: number;
  calls: OptionQuote[];
  puts: OptionQuote[];
}

/** An underlying's chains in order of settlement. By default, only those of its own root. */
export function chainsOf(snapshot: Snapshot, symbol: string, roots = [symbol]): Chain[] {
  const chains = new Map<string, Chain>();
  for (const quote of snapshot.options[symbol] ?? []) {
    const { expiry, root = symbol } = quote;
    if (!roots.includes(root)) continue;
    let chain = chains.get(root + expiry);
    if (!chain) {
      const t = yearsBetween(snapshot.marketTime, settlementTime(symbol, expiry, root));
      chain = { symbol, root, expiry, t, calls: [], puts: [] };
      chains.set(root + expiry, chain);
    }
    (quote.right === 'C' ? chain.calls : chain.puts).push(quote);
  }
  return [...chains.values()];
}

/** The strikes that list both rights. */
export function pairsOf({ calls, puts }: Chain): { call: OptionQuote; put: OptionQuote }[] {
  const putAt = new Map(puts.map((put) => [put.strike, put]));
  return calls.flatMap((call) => {
    const put = putAt.get(call.strike);
    return put ? [{ call, put }] : [];
  });
}
