import type { Smile } from '@vixd/local-vol';

/** One expiry's smile from the index, on a forward of 1, and the product's own if it is well quoted. */
export interface SmilePair {
  index: Smile;
  own?: Smile;
}

/**
 * Each expiry's volatility by strike over forward. The product's own smiles stand, with the index's
 * wings. Between and after them variance builds up as the index's does, so no calendar spread
 * between an own expiry and a derived one is an arbitrage.
 */
export function joinSmiles(pairs: readonly SmilePair[]): ((moneyness: number) => number)[] {
  return pairs.map((pair, i) => (moneyness) => {
    const variancesOf = (one?: SmilePair): { index: number; own: number } => {
      if (!one) return { index: 0, own: 0 };
      const index = one.index.volAt(moneyness) ** 2 * one.index.t;
      return { index, own: index * richnessAt(one, moneyness) ** 2 };
    };
    const here = variancesOf(pair);
    if (pair.own) return Math.sqrt(here.own / pair.index.t);

    const before = variancesOf(pairs.slice(0, i).findLast(({ own }) => own));
    const next = pairs.slice(i).find(({ own }) => own);
    let added = Math.max(here.index - before.index, 0);
    if (next && added > 0) {
      const after = variancesOf(next);
      added *= Math.max(after.own - before.own, 0) / Math.max(after.index - before.index, added);
    }
    return Math.sqrt((before.own + added) / pair.index.t);
  });
}

/** The own volatility over the index's. Beyond the quoted strikes it stays as at the last of them. */
function richnessAt({ index, own }: SmilePair, moneyness: number): number {
  if (!own) return 1;
  const [lowest, highest] = own.quotedRange;
  const strike = Math.min(Math.max(moneyness * own.forward, lowest), highest);
  return own.volAt(strike) / index.volAt(strike / own.forward);
}
