import type { Chain, PriceBand } from '@vixd/chains';
import type { Slab } from '@vixd/records';
import { pointMass, restore, save } from '../distribution.ts';
import type { Drift } from '../drift.ts';
import { loadKernel } from '../kernel.ts';
import { modelCalls, WIDE, type FittedSurface, type Target } from '../target.ts';
import { countMisses, type Misses } from './misses.ts';
import { fitSlab, type FittedSlab } from './slab-fit.ts';
import type { Ceiling } from './slab-search.ts';

/** A quote that the model overprices because the expiries before it are too dear there. */
export interface BlockedQuote {
  t: number;
  band: PriceBand;
}

export interface BootstrapInputs {
  targets: readonly Target[];
  drift: Drift;
  /** An earlier bootstrap's `warmStart`. */
  last: ReadonlyMap<string, FittedSlab>;
  toClear: BlockedQuote[];
  gridScale?: number;
}

export interface BootstrapResult extends FittedSurface {
  misses: Misses;
  blocked: BlockedQuote[];
  warmStart: Map<string, FittedSlab>;
}

/** An expiry guides a wide one when its own quotes are this many times tighter. */
const TIGHTER = 2.5;

/** One pass through the expiries: a slab to each, from the distribution that the one before leaves. */
export class Bootstrap {
  readonly #inputs: BootstrapInputs;
  readonly #kernel = loadKernel();
  readonly #result: BootstrapResult = {
    slabs: [],
    prices: [],
    misses: { tight: 0, wide: 0 },
    blocked: [],
    warmStart: new Map(),
  };

  constructor(inputs: BootstrapInputs) {
    this.#inputs = inputs;
  }

  run(): BootstrapResult {
    const { targets, drift } = this.#inputs;
    restore(pointMass(drift.forwardAt(0)));
    for (const target of targets) {
      const guide = target.width > WIDE ? this.#guideFor(target) : undefined;
      const slab = this.#fitSlab(target.chain.name, target, guide);
      const model = modelCalls(this.#kernel, target.chain);
      this.#countMisses(target.chain, model.calls);
      this.#result.slabs.push(slab);
      this.#result.prices.push(model);
    }
    return this.#result;
  }

  /** The slab that would reach the next tight expiry without the wide one, or else the last slab. */
  #guideFor({ chain, width }: Target): Slab | undefined {
    const { targets, drift } = this.#inputs;
    const before = this.#result.slabs.at(-1);
    const tight = targets.filter((other) => TIGHTER * other.width < width);
    const next = tight.find((other) => other.chain.t > chain.t);
    if (!next) return tight.length > 0 ? before : undefined;
    const opening = save(this.#kernel, drift.forwardAt(before?.to ?? 0));
    const guide = this.#fitSlab(`guide for ${chain.name}`, next);
    restore(opening);
    return guide;
  }

  #fitSlab(name: string, target: Target, guide?: Slab): Slab {
    const { drift, last, toClear, gridScale } = this.#inputs;
    const before = this.#result.slabs.at(-1);
    const ceilings = ceilingsAt(target.chain.t, toClear, drift);
    const slab = fitSlab(this.#kernel, {
      target,
      drift,
      before,
      last: last.get(name),
      guide,
      ceilings,
      gridScale,
    });
    this.#result.warmStart.set(name, slab);
    const { to, levels, vols, gridDeviation } = slab;
    return { to, levels, vols, gridDeviation, ...(gridScale && { gridScale }) };
  }

  #countMisses({ t, bands }: Chain, calls: number[]): void {
    const result = this.#result;
    countMisses(bands, ({ row }) => calls[row], result.misses);
    if (result.slabs.length === 0) return;
    for (const band of bands) {
      if (calls[band.row] <= band.high) continue;
      if (this.#kernel.openingCallAt(band.strike) > reachable(band))
        result.blocked.push({ t, band });
    }
  }
}

/** Just under the ask, which leaves a slab some variance of its own to add. */
function reachable({ low, high }: PriceBand): number {
  return 0.2 * low + 0.8 * high;
}

/** Later quotes as bounds at `t`, by the calendar condition (Drimus and Farkas 2013, equation 10). */
function ceilingsAt(t: number, blocked: BlockedQuote[], drift: Drift): Ceiling[] {
  return blocked
    .filter((later) => later.t > t)
    .map(({ t: later, band }) => {
      const persistence = drift.persistence(t, later);
      return {
        strike: drift.forwardAt(t) + (band.strike - drift.forwardAt(later)) / persistence,
        high: reachable(band) / persistence,
        halfSpread: (band.high - band.low) / 2 / persistence,
      };
    })
    .filter(({ strike }) => strike > 0);
}
