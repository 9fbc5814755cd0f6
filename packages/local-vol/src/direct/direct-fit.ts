import type { Drift } from '../drift.ts';
import { WIDE, type FittedSurface, type SurfaceMethod, type Target } from '../target.ts';
import { Bootstrap } from './bootstrap.ts';
import { areFewer } from './misses.ts';
import type { FittedSlab } from './slab-fit.ts';

/**
 * Fits λ itself. Where an early expiry has put later quotes out of reach, a second bootstrap holds
 * it under them, and stands if it misses fewer quotes. Each of the two has its own warm start.
 */
export class DirectFit implements SurfaceMethod {
  #free = new Map<string, FittedSlab>();
  #capped: Map<string, FittedSlab> | undefined;

  fit(targets: readonly Target[], drift: Drift, gridScale?: number): FittedSurface {
    // Wide quotes admit many smiles, and a warm start would pick one by the path that led here.
    if (2 * targets.filter(({ width }) => width > WIDE).length >= targets.length) {
      [this.#free, this.#capped] = [new Map<string, FittedSlab>(), undefined];
    }
    const free = new Bootstrap({ targets, drift, gridScale, last: this.#free, toClear: [] }).run();
    const last = this.#capped ?? free.warmStart;
    const capped =
      free.blocked.length > 0
        ? new Bootstrap({ targets, drift, gridScale, last, toClear: free.blocked }).run()
        : undefined;
    this.#free = free.warmStart;
    this.#capped = capped?.warmStart;
    return capped && areFewer(capped.misses, free.misses) ? capped : free;
  }
}
