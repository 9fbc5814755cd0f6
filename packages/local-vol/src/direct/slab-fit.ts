import type { Slab } from '@vixd/records';
import type { Drift } from '../drift.ts';
import { boundedDeviation, fitResolution, openInterval } from '../interval.ts';
import type { Kernel } from '../kernel.ts';
import { localVolAt } from '../slab.ts';
import type { Target } from '../target.ts';
import { placeKnots, type Knots } from './knots.ts';
import { SlabSearch, type Ceiling, type Solution } from './slab-search.ts';

export type FittedSlab = Slab & Knots & Solution;

export interface SlabProblem {
  target: Target;
  drift: Drift;
  /** The slab that ends where this one starts. */
  before?: Slab;
  /** This slab as it was last fitted. */
  last?: FittedSlab;
  /** The shape to keep to, as far as wide quotes allow. */
  guide?: Slab;
  ceilings: Ceiling[];
  gridScale?: number;
}

/**
 * What log λ costs for its bend, its tilt and its distance from the volatility at the money, per
 * unit of the knots' coordinate. A quote that is half a spread from its mid costs a half.
 */
const SMOOTHNESS = { bend: 0.3, tilt: 0.1, level: 0.05 };
/**
 * What log λ costs for passing the larger of a limit and a multiple of the volatility at the money.
 * It outweighs the mids of far penny quotes. Four times the weight would outweigh their bids too.
 */
const RESTRAINT = { limit: 5, multiple: 3, weight: 10 };
/** What it costs to leave a guide: more than wide mids can pay, less than a breach of their bands. */
const GUIDE_WEIGHT = 30;

/** Fits one slab from the distribution in the kernel, and leaves there the one at its expiry. */
export function fitSlab(kernel: Kernel, problem: SlabProblem): FittedSlab {
  const { target, drift, before, last, guide, ceilings, gridScale } = problem;
  const { chain, vol } = target;
  const deviation = boundedDeviation(vol * Math.sqrt(chain.t));
  // The guide's end knots are left out, or a run of wide expiries would spread them ever further.
  const cover = guide?.levels.slice(1, -1);
  const { levels, spacing } = placeKnots(chain, deviation, { previous: last, cover });
  const interval = { from: before?.to ?? 0, to: chain.t, levels, deviation };
  openInterval(kernel, drift, interval, fitResolution(gridScale));

  levels.forEach((level, k) => (kernel.usualVols[k] = guide ? localVolAt(guide, level) : vol));
  const { bend, tilt, level } = SMOOTHNESS;
  const stiffness = guide ? GUIDE_WEIGHT : 0;
  kernel.setSmoothness(
    bend / spacing ** 3,
    (tilt + stiffness) / spacing,
    (level + stiffness) * spacing,
  );
  const extremeVol = Math.max(RESTRAINT.limit, RESTRAINT.multiple * vol);
  kernel.setRestraint(extremeVol, RESTRAINT.weight * spacing);

  const shape = last ?? guide ?? before;
  const start =
    levels === last?.levels ? last.vols : shape && levels.map((at) => localVolAt(shape, at));
  const search = new SlabSearch(kernel, { chain, ceilings, levels, vol, extremeVol });
  return { to: chain.t, levels, spacing, gridDeviation: deviation, ...search.run(start, last) };
}
