import type { Drift } from '../drift.ts';
import { WIDE, type FittedSurface, type SurfaceMethod, type Target } from '../target.ts';
import { Bootstrap, type BlockedQuote, type BootstrapResult } from './bootstrap.ts';
import { areFewer } from './misses.ts';

/**
 * Fits λ itself. Where an early expiry has put later quotes out of reach, a second bootstrap holds
 * it under them, and stands if it misses fewer quotes. Each of the two has its own warm start.
 */
export class DirectFit implements SurfaceMethod {
  #free: BootstrapResult | undefined;
  #capped: BootstrapResult | undefined;

  fit(
    targets: readonly Target[],
    drift: Drift,
    gridScale?: number,
    isRefit = false,
  ): FittedSurface {
    // Wide quotes admit many smiles, and a warm start would pick one by the path that led here.
    const isWarm = 2 * targets.filter(({ width }) => width > WIDE).length < targets.length;
    const [lastFree, lastCapped] = [this.#free, this.#capped];
    const startOf = (result?: BootstrapResult): BootstrapResult['warmStart'] | undefined =>
      isWarm ? result?.warmStart : undefined;
    const heldBy = (result?: BootstrapResult): BootstrapResult['steps'] | undefined =>
      isRefit && result?.slabs[0]?.gridScale === gridScale ? result?.steps : undefined;
    const inputs = { targets, drift, gridScale };

    const last = startOf(lastFree) ?? new Map();
    const free = new Bootstrap({ ...inputs, last, held: heldBy(lastFree), toClear: [] }).run();
    const capped =
      free.blocked.length > 0
        ? new Bootstrap({
            ...inputs,
            last: startOf(lastCapped) ?? free.warmStart,
            held: areSame(free.blocked, lastFree?.blocked) ? heldBy(lastCapped) : undefined,
            toClear: free.blocked,
          }).run()
        : undefined;
    [this.#free, this.#capped] = [free, capped];
    return capped && areFewer(capped.misses, free.misses) ? capped : free;
  }
}

function areSame(a: BlockedQuote[], b: BlockedQuote[] = []): boolean {
  return a.length === b.length && a.every(({ band }, i) => band === b[i].band);
}
