import type { Chain, PriceBand } from '@vixd/chains';
import type { Slab } from '@vixd/records';
import { pointMass, restore, save, type Distribution } from '../distribution.ts';
import type { Drift } from '../drift.ts';
import { loadKernel } from '../kernel.ts';
import { modelCalls, WIDE, type FittedSurface, type ModelCalls, type Target } from '../target.ts';
import type { Misses } from './misses.ts';
import { fitSlab, type FittedSlab } from './slab-fit.ts';
import type { Ceiling } from './slab-search.ts';

/** A quote that the model overprices because the expiries before it are too dear there. */
export interface BlockedQuote {
  t: number;
  band: PriceBand;
}

/** What fitting one expiry gave. */
interface Step {
  /** The name of the expiry that it was solved from. */
  after: string | undefined;
  slab: FittedSlab;
  model: ModelCalls;
  end: Distribution;
  blocked: BlockedQuote[];
}

export interface BootstrapInputs {
  targets: readonly Target[];
  drift: Drift;
  /** An earlier bootstrap's `warmStart`. */
  last: ReadonlyMap<string, FittedSlab>;
  /** An earlier bootstrap's `steps`. A target that has one is not fitted again without cause. */
  held?: ReadonlyMap<Target, Step>;
  toClear: BlockedQuote[];
  gridScale?: number;
}

export interface BootstrapResult extends FittedSurface {
  misses: Misses;
  blocked: BlockedQuote[];
  warmStart: Map<string, FittedSlab>;
  steps: Map<Target, Step>;
}

/** An expiry guides a wide one when its own quotes are this many times tighter. */
const TIGHTER = 2.5;
/** A calendar arbitrage under this share of the forward is the grids' error. */
const OVERTAKING = 1e-5;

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
    steps: new Map(),
  };

  constructor(inputs: BootstrapInputs) {
    this.#inputs = inputs;
  }

  run(): BootstrapResult {
    const { targets, drift, held } = this.#inputs;
    let opening = pointMass(drift.forwardAt(0));
    /** The step before, if it is new. The kernel then holds its distribution. */
    let solved: Step | undefined;
    let after: string | undefined;
    for (const target of targets) {
      let step = held?.get(target);
      if (step && step.after === after && !(solved && this.#disturbs(solved, step, target.chain))) {
        solved = undefined;
      } else {
        if (!solved) restore(opening);
        solved = step = { ...this.#solve(target, opening), after };
      }
      this.#add(target, step);
      [opening, after] = [step.end, target.chain.name];
    }
    return this.#result;
  }

  /** Whether a new smile has overtaken the next one, or may have freed its quotes. */
  #disturbs(solved: Step, next: Step, { t, forward, rows }: Chain): boolean {
    if (next.blocked.length > 0) return true;
    const persistence = this.#inputs.drift.persistence(solved.slab.to, t);
    return rows.some(({ strike }, row) => {
      const earlier = this.#kernel.callAt(solved.end.forward + (strike - forward) / persistence);
      return persistence * earlier > next.model.calls[row] + OVERTAKING * forward;
    });
  }

  #solve(target: Target, opening: Distribution): Omit<Step, 'after'> {
    const [kernel, { chain }] = [this.#kernel, target];
    const guide = target.width > WIDE ? this.#guideFor(target, opening) : undefined;
    const slab = this.#fitSlab(chain.name, target, guide);
    const model = modelCalls(kernel, chain);
    const blocked: BlockedQuote[] = [];
    for (const band of this.#result.slabs.length > 0 ? chain.bands : []) {
      if (model.calls[band.row] <= band.high) continue;
      if (kernel.openingCallAt(band.strike) > reachable(band)) blocked.push({ t: chain.t, band });
    }
    const end = save(kernel, this.#inputs.drift.forwardAt(chain.t));
    return { slab, model, end, blocked };
  }

  #add(target: Target, step: Step): void {
    const [result, { gridScale }] = [this.#result, this.#inputs];
    const { to, levels, vols, gridDeviation, misses } = step.slab;
    result.slabs.push({ to, levels, vols, gridDeviation, ...(gridScale && { gridScale }) });
    result.prices.push(step.model);
    result.misses.tight += misses.tight;
    result.misses.wide += misses.wide;
    result.blocked.push(...step.blocked);
    result.warmStart.set(target.chain.name, step.slab);
    result.steps.set(target, step);
  }

  /** The slab that would reach the next tight expiry without the wide one, or else the last slab. */
  #guideFor({ chain, width }: Target, opening: Distribution): Slab | undefined {
    const tight = this.#inputs.targets.filter((other) => TIGHTER * other.width < width);
    const next = tight.find((other) => other.chain.t > chain.t);
    if (!next) return tight.length > 0 ? this.#result.slabs.at(-1) : undefined;
    const name = `guide for ${chain.name}`;
    const guide = this.#fitSlab(name, next);
    this.#result.warmStart.set(name, guide);
    restore(opening);
    return guide;
  }

  #fitSlab(name: string, target: Target, guide?: Slab): FittedSlab {
    const { drift, last, toClear, gridScale } = this.#inputs;
    return fitSlab(this.#kernel, {
      target,
      drift,
      before: this.#result.slabs.at(-1),
      last: last.get(name),
      guide,
      ceilings: ceilingsAt(target.chain.t, toClear, drift),
      gridScale,
    });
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
