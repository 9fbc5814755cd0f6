import type { Right } from '@vixd/market';
import type { LocalVol, Slab } from '@vixd/records';
import { pointMass, restore, save, type Distribution } from './distribution.ts';
import { carryDrift, revertingDrift, type Drift } from './drift.ts';
import {
  boundedDeviation,
  fineResolution,
  fitResolution,
  inheritedDeviation,
  MAX_REACH,
  openInterval,
  type Resolution,
} from './interval.ts';
import type { Kernel } from './kernel.ts';
import type { ForwardPoint } from './reversion-levels.ts';
import { localVolAt } from './slab.ts';

/** A published local volatility. Only `t` and `forward` of its points are read, so they can be shifted. */
export interface Diffusion extends Pick<LocalVol, 'spot' | 'slabs' | 'meanReversion'> {
  points?: readonly ForwardPoint[];
  forwards?: readonly ForwardPoint[];
}

export interface SolverOptions {
  /**
   * `fit` repeats the fit's own grids, where the slabs name them, and so gives the published smiles.
   * `fine`, the default, has about a quarter of its error.
   */
  resolution?: 'fit' | 'fine';
}

/** Years that one solve may span. Over many more, reversion leaves nothing to carry. */
const MAX_SPAN = 2;
const WING_DEVIATIONS = 2.5;

/** Undiscounted European prices at any strike and time. The last slab holds beyond its end. */
export class LocalVolSolver {
  readonly #slabs: readonly Slab[];
  readonly #drift: Drift;
  readonly #repeatsFit: boolean;
  readonly #solved = new Map<number, Distribution>();

  /** The surface must have a slab: check for that first. */
  constructor(surface: Diffusion, { resolution = 'fine' }: SolverOptions = {}) {
    if (surface.slabs.length === 0) throw new Error('A surface with no slabs prices nothing.');
    this.#slabs = surface.slabs;
    this.#drift = driftOf(surface);
    this.#solved.set(0, pointMass(this.#drift.forwardAt(0)));
    this.#repeatsFit = resolution === 'fit' && surface.slabs[0].gridDeviation !== undefined;
  }

  forwardAt(t: number): number {
    return this.#drift.forwardAt(Math.max(t, 0));
  }

  /** Each new time costs a solve from the slab edge before it; further strikes cost next to nothing. */
  price({ strike, t, right }: { strike: number; t: number; right: Right }): number {
    const [call] = this.calls(t, [strike]);
    return right === 'C' ? call : Math.max(call - this.forwardAt(t) + strike, 0);
  }

  calls(t: number, strikes: readonly number[]): number[] {
    const kernel = restore(this.#distributionAt(Math.max(t, 0)));
    return strikes.map((strike) => kernel.callAt(strike));
  }

  #distributionAt(to: number): Distribution {
    const known = this.#solved.get(to);
    if (known) return known;
    const before = this.#slabs.findLastIndex((slab) => slab.to < to);
    const edge = before < 0 ? 0 : this.#slabs[before].to;
    const from = Math.max(edge, Math.ceil(to - MAX_SPAN));
    const slab = this.#slabs[Math.min(before + 1, this.#slabs.length - 1)];
    const kernel = restore(this.#distributionAt(from));
    const isWhole = this.#repeatsFit && from === edge && to === slab.to;
    const part = { ...slab, to, gridDeviation: isWhole ? slab.gridDeviation : undefined };
    const resolution = this.#repeatsFit
      ? fitResolution(slab.gridScale)
      : fineResolution(wingReach(this.#slabs, to), slab.gridScale);
    solveSlab(kernel, this.#drift, from, part, resolution);
    const solved = save(kernel, this.#drift.forwardAt(to));
    this.#solved.set(to, solved);
    return solved;
  }
}

/** How far the volatilities beyond the end knots, rather than those at the money, spread a level. */
function wingReach(slabs: readonly Slab[], to: number): number {
  let [from, variance] = [0, 0];
  for (const [i, { to: end, vols }] of slabs.entries()) {
    const until = i === slabs.length - 1 ? to : Math.min(end, to);
    const [wing, least] = [Math.max(vols[0], vols[vols.length - 1]), Math.min(...vols)];
    variance += (wing - least) ** 2 * Math.max(until - from, 0);
    from = end;
  }
  return Math.min(WING_DEVIATIONS * Math.sqrt(variance), MAX_REACH);
}

export function driftOf({
  spot,
  meanReversion,
  points,
  forwards,
}: Omit<Diffusion, 'slabs'>): Drift {
  if (spot !== null && meanReversion !== undefined && points?.length) {
    return revertingDrift(spot, meanReversion, points);
  }
  if (spot !== null && forwards?.length) return carryDrift(spot, forwards);
  throw new Error('A surface needs its spot and its forwards.');
}

/** Moves the kernel's distribution from `from` to the slab's end. */
function solveSlab(
  kernel: Kernel,
  drift: Drift,
  from: number,
  slab: Slab,
  resolution: Resolution,
): void {
  const { to, levels, vols } = slab;
  // Simpson's rule for the variance that is added and remains, as a share of the forward.
  const remaining = (t: number): number => {
    const level = drift.forwardAt(t);
    return (drift.persistence(t, to) * level * localVolAt(slab, level)) ** 2;
  };
  const added =
    ((to - from) * (remaining(from) + 4 * remaining((from + to) / 2) + remaining(to))) / 6;
  const inherited = inheritedDeviation(kernel, drift, from, to);
  const deviation =
    slab.gridDeviation ?? Math.sqrt(inherited ** 2 + added / drift.forwardAt(to) ** 2);
  openInterval(
    kernel,
    drift,
    { from, to, levels, deviation: boundedDeviation(deviation) },
    resolution,
  );
  kernel.vols.set(vols);
  kernel.march();
}
