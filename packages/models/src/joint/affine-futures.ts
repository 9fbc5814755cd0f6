import { meanRoot, rootNodes } from './vix-law.ts';

/** The variance Y of VIX's 30 days, where both its mean and its transform are affine in today's v. */
export interface AffineWindow {
  meanFrom: (v: number) => number;
  /** The logarithm of E[exp(-s Y)] is `constant` plus `perV` times v. */
  exponentAt: (s: number) => { constant: number; perV: number };
  /** An ordinary value of v. */
  usual: number;
}

const TABLE_NODES = 96;

/** Writes the future's price for each v, from a table that is even in its root. */
export function priceAffineFuture(
  { meanFrom, exponentAt, usual }: AffineWindow,
  v: Float64Array,
  prices: Float64Array,
): void {
  const size = meanFrom(usual);
  const exponents = rootNodes(size).map(exponentAt);
  let highest = usual;
  for (let path = 0; path < v.length; path++) if (v[path] > highest) highest = v[path];
  const spacing = Math.sqrt(highest) / TABLE_NODES;
  const table = Float64Array.from({ length: TABLE_NODES + 2 }, (_, node) => {
    const start = (node * spacing) ** 2;
    const exponent = (i: number): number => exponents[i].constant + exponents[i].perV * start;
    return 100 * meanRoot(meanFrom(start), size, exponent);
  });
  for (let path = 0; path < v.length; path++) {
    const position = Math.sqrt(v[path]) / spacing;
    const node = position | 0;
    prices[path] = table[node] + (position - node) * (table[node + 1] - table[node]);
  }
}
