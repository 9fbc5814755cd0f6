import type { Slab } from '@vixd/records';

/** Linear in the logarithm of the level between a slab's levels, and flat outside them. */
export function localVolAt({ levels, vols }: Pick<Slab, 'levels' | 'vols'>, level: number): number {
  const above = levels.findIndex((knot) => knot >= level);
  if (above <= 0) return vols[above === 0 ? 0 : vols.length - 1];
  const below = above - 1;
  const weight = Math.log(level / levels[below]) / Math.log(levels[above] / levels[below]);
  return vols[below] + weight * (vols[above] - vols[below]);
}
