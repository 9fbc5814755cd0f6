import type { Chain } from '@vixd/chains';
import { leastSquares } from '@vixd/numerics';
import type { Slab } from '@vixd/records';
import { pointMass, restore, type Distribution } from '../distribution.ts';
import type { Drift } from '../drift.ts';
import { modelCalls, type FittedSurface, type SurfaceMethod, type Target } from '../target.ts';
import { fromFutureCalls, fromImpliedVols, type Recovered } from './recovery.ts';
import { stepTo, type SingleStep } from './single-step.ts';

/** What tells the paper's two methods apart: the grid that they solve on, and how they recover λ. */
interface Method {
  grid(target: Target, drift: Drift): Float64Array;
  recover: typeof fromImpliedVols;
}

const NODES = 600;
/** The recovered λ changes fastest just after an expiry, so these slabs start short. */
const SLABS_PER_EXPIRY = 10;
const MAX_LEVELS_PER_SLAB = 48;
/** How far from the forward a slab's levels reach. */
const MAX_DEVIATIONS = 25;
/** Where a time value is below this share of the forward, its differences are rounding error. */
const MIN_TIME_VALUE = 1e-6;
/** So are variances above this one. */
const MAX_VARIANCE = 2500;
const SHAPE_BOUNDS = { lower: [0.02, 0, 0.1, 0.02], upper: [10, 40, 10, 10] };

/** Method I works with VIX itself, on one grid that is even in the log strike. */
const METHOD_I: Method = {
  grid: (_, drift) => gridOf((share) => drift.forwardAt(0) * Math.exp(6 * share - 2.2)),
  recover: fromImpliedVols,
};

/** Method II works with each interval's future, on a grid that is crowded at its price. */
const METHOD_II: Method = {
  grid({ chain, vol }) {
    const width = vol * Math.sqrt(chain.t);
    const [low, high] = [Math.asinh(-2.2 / width), Math.asinh(3.8 / width)];
    return gridOf(
      (share) => chain.forward * Math.exp(width * Math.sinh(low + share * (high - low))),
    );
  },
  recover: fromFutureCalls,
};

/** The paper's own surface: for each expiry one implicit step, whose four parameters fit the mids. */
export class DrimusFarkasFit implements SurfaceMethod {
  readonly #method: Method;

  constructor(method: 'I' | 'II') {
    this.#method = method === 'I' ? METHOD_I : METHOD_II;
  }

  fit(targets: readonly Target[], drift: Drift): FittedSurface {
    const surface: FittedSurface = { slabs: [], prices: [] };
    let [from, opening] = [0, pointMass(drift.forwardAt(0))];
    for (const target of targets) {
      const to = target.chain.t;
      const strikes = this.#method.grid(target, drift);
      const step = fitShape({ drift, from, to, opening, strikes }, target);
      surface.slabs.push(...recoverSlabs(step, this.#method, target.vol));
      [from, opening] = [to, closing(step)];
      surface.prices.push(modelCalls(restore(opening), target.chain));
    }
    return surface;
  }
}

function gridOf(strikeAt: (share: number) => number): Float64Array {
  return Float64Array.from({ length: NODES }, (_, j) => strikeAt(j / (NODES - 1)));
}

function closing(step: SingleStep): Distribution {
  const { drift, to, strikes } = step;
  return { forward: drift.forwardAt(to), strikes, calls: stepTo(step, to, to) };
}

function fitShape(step: Omit<SingleStep, 'shape'>, { chain, vol }: Target): SingleStep {
  const mids = midsOf(chain);
  const { parameters } = leastSquares({
    residuals(shape) {
      const kernel = restore(closing({ ...step, shape }));
      return mids.map(({ strike, mid }) => kernel.callAt(strike) - mid);
    },
    start: [0.5 * vol, 1.5 * vol, (1.2 * chain.forward) / step.drift.forwardAt(0), 0.4],
    ...SHAPE_BOUNDS,
    tolerance: 1e-6,
  });
  return { ...step, shape: parameters };
}

function midsOf({ bands }: Chain): { strike: number; mid: number }[] {
  return bands
    .filter(({ quote }) => quote.bid !== undefined)
    .map(({ strike, low, high }) => ({ strike, mid: (low + high) / 2 }));
}

/** Each slab takes λ from the middle of its span. `usualVol` serves where no node can tell. */
function recoverSlabs(step: SingleStep, method: Method, usualVol: number): Slab[] {
  const { drift, from, to, strikes } = step;
  const edge = (n: number): number => to - (to - from) * (1 - (n / SLABS_PER_EXPIRY) ** 2);
  const nodes = [...strikes.keys()].slice(1, -1);

  return Array.from({ length: SLABS_PER_EXPIRY }, (_, n) => {
    const middle = (edge(n) + edge(n + 1)) / 2;
    const centre = drift.forwardAt(middle);
    const known = nodes
      .map(method.recover(step, middle, (edge(n + 1) - edge(n)) / 4))
      .filter(({ timeValue }) => timeValue > MIN_TIME_VALUE * centre)
      .filter(({ level, variance }) => level > 0 && variance > 0 && variance < MAX_VARIANCE);
    const kept = crowdedAt(centre, usualVol * Math.sqrt(middle), known);
    if (kept.length === 0) return { to: edge(n + 1), levels: [centre], vols: [usualVol] };
    const vols = kept.map(({ variance }) => Math.sqrt(variance));
    return { to: edge(n + 1), levels: kept.map(({ level }) => level), vols };
  });
}

/** Thins the points, keeping most where the distribution has most of its mass. */
function crowdedAt(centre: number, deviation: number, points: Recovered[]): Recovered[] {
  const reach = Math.asinh(MAX_DEVIATIONS);
  const bucketOf = ({ level }: Recovered): number =>
    Math.floor(
      (MAX_LEVELS_PER_SLAB / 2 / reach) * Math.asinh(Math.log(level / centre) / deviation),
    );
  const near = points.filter(
    ({ level }) => Math.abs(Math.log(level / centre)) < MAX_DEVIATIONS * deviation,
  );
  return near.filter((point, i) => i === 0 || bucketOf(point) > bucketOf(near[i - 1]));
}
