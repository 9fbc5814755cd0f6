import type { PriceBand } from '@vixd/chains';
import type { Slab } from '@vixd/records';
import { pointMass, restore, save } from './distribution.ts';
import type { Drift } from './drift.ts';
import { fitSlab, type Ceiling, type FittedSlab, type SlabProblem } from './slab-fit.ts';
import { WIDE, type FittedSurface, type Target } from './target.ts';

/** A quote that the model overprices because the expiries before it are too dear there. */
interface Blocked {
  t: number;
  band: PriceBand;
}

interface Pass extends FittedSurface {
  misses: number;
  blocked: Blocked[];
}

/** An expiry guides a wide one when its own quotes are this many times tighter. */
const TIGHTER = 2.5;

/** Fits λ itself, a slab to an expiry, each from the distribution that the one before leaves. */
export class DirectFit {
  #last = new Map<string, FittedSlab>();
  #current = new Map<string, FittedSlab>();

  fit(targets: readonly Target[], drift: Drift): FittedSurface {
    [this.#last, this.#current] = [this.#current, new Map<string, FittedSlab>()];
    const free = this.#pass(targets, drift, []);
    if (free.blocked.length === 0) return free;
    const capped = this.#pass(targets, drift, free.blocked);
    return capped.misses < free.misses ? capped : free;
  }

  #pass(targets: readonly Target[], drift: Drift, toClear: Blocked[]): Pass {
    const pass: Pass = { slabs: [], prices: [], misses: 0, blocked: [] };
    const kernel = restore(pointMass(drift.forwardAt(0)));
    const solve = (role: string, problem: Omit<SlabProblem, 'last' | 'ceilings'>): Slab => {
      const { expiry, t } = problem.target.chain;
      const key = `${expiry} ${role}`;
      const last =
        toClear.length > 0
          ? (this.#last.get(`${key} capped`) ?? this.#current.get(key))
          : this.#last.get(key);
      const slab = fitSlab(kernel, { ...problem, last, ceilings: ceilingsAt(t, toClear, drift) });
      this.#current.set(toClear.length > 0 ? `${key} capped` : key, slab);
      return { to: slab.to, levels: slab.levels, vols: slab.vols };
    };

    targets.forEach((target, i) => {
      const { chain } = target;
      const before = pass.slabs.at(-1);
      let guide: Slab | undefined;
      if (target.width > WIDE) {
        // A wide expiry keeps to the slab that would reach the next tight one without it.
        const isTight = ({ width }: Target): boolean => TIGHTER * width < target.width;
        const next = targets.slice(i + 1).find(isTight);
        if (next) {
          const opening = save(kernel, drift.forwardAt(before?.to ?? 0));
          guide = solve(`for ${chain.expiry}`, { target: next, drift, before });
          restore(opening);
        } else if (targets.some(isTight)) {
          guide = before;
        }
      }
      pass.slabs.push(solve('own', { target, drift, before, guide }));

      const calls = chain.rows.map(({ strike }) => kernel.callAt(strike));
      pass.prices.push({ calls, atTheMoney: kernel.callAt(chain.forward) });
      for (const band of chain.bands) {
        const call = calls[band.row];
        if (call >= band.low && call <= band.high) continue;
        if (band.quote.bid !== undefined) pass.misses++;
        if (call > band.high && i > 0 && kernel.openingCallAt(band.strike) > reachable(band)) {
          pass.blocked.push({ t: chain.t, band });
        }
      }
    });
    return pass;
  }
}

/** Just under the ask, which leaves a slab some variance of its own to add. */
function reachable({ low, high }: PriceBand): number {
  return 0.2 * low + 0.8 * high;
}

/** Later quotes as bounds at `t`, by the calendar condition (Drimus and Farkas 2013, equation 10). */
function ceilingsAt(t: number, blocked: Blocked[], drift: Drift): Ceiling[] {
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
