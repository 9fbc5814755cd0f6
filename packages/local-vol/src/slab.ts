import { interpolateInLog } from '@vixd/numerics';
import type { Slab } from '@vixd/records';

/** Linear in the logarithm of the level between a slab's levels, and flat outside them. */
export function localVolAt({ levels, vols }: Pick<Slab, 'levels' | 'vols'>, level: number): number {
  return interpolateInLog(levels, vols, level);
}
