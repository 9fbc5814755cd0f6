import { createRandom } from '@vixd/numerics';
import { decayIntegral } from '../decay.ts';
import type { FuturesPaths } from '../etp-simulation.ts';
import { priceAffineFuture } from '../joint/affine-futures.ts';
import type { Step } from '../joint/noise.ts';
import type { EtpRequest } from '../model.ts';
import { drawPositive } from '../positive-draw.ts';
import type { ForwardVariance } from '../variance-curve.ts';
import { VIX_WINDOW } from '../vix-market.ts';
import { admissibleVariance } from './admissible-variance.ts';

/** Over which the drift is taken as constant, from now to a future's expiry. */
const CELLS = 12;

/** The square-root variance behind one future. */
interface Variance {
  meanAt: (time: number) => number;
  v: Float64Array;
  stepsTaken: number;
}

/**
 * The futures under dv = (θ(t) - λv) dt + η √v dW. Each has the v of its own admissible curve, as
 * its options do, and all share W. Where no curve has to be lowered, they are one and the same v.
 */
export function hestonPaths(
  { eta, lambda }: Record<'eta' | 'lambda', number>,
  curve: ForwardVariance,
  { paths, seed }: EtpRequest,
): FuturesPaths {
  const random = createRandom(seed);
  const normals = new Float64Array(paths);
  // A future that VXX buys later has its variance brought up to date then.
  const steps: (Step & { shocks: Float32Array })[] = [];
  const variances = new Map<number, Variance>();
  let now = 0;

  /** What the drift adds to the mean over a step. */
  const inflowOf = ({ meanAt }: Variance, { from, to }: Step): number =>
    Math.max(meanAt(to) - meanAt(from) * Math.exp(-lambda * (to - from)), 0);
  const varianceOf = (t: number): Variance => {
    let variance = variances.get(t);
    if (!variance) {
      const meanAt = admissibleVariance(curve, lambda, t);
      variance = { meanAt, v: new Float64Array(paths).fill(meanAt(0)), stepsTaken: 0 };
      variances.set(t, variance);
    }
    for (const step of steps.slice(variance.stepsTaken)) {
      const years = step.to - step.from;
      const [kept, noise] = [Math.exp(-lambda * years), eta * eta * decayIntegral(lambda, years)];
      diffuse(variance.v, step.shocks, { kept, noise, inflow: inflowOf(variance, step) });
    }
    variance.stepsTaken = steps.length;
    return variance;
  };

  return {
    advanceTo: (to) => {
      steps.push({ from: now, to, shocks: new Float32Array(random.fillNormal(normals)) });
      now = to;
    },
    price: ({ t }, prices) => {
      const variance = varianceOf(t);
      const slope = decayIntegral(lambda, VIX_WINDOW) / VIX_WINDOW;
      const mean = curve.mean(t, t + VIX_WINDOW);
      const floor = mean - slope * variance.meanAt(t);
      const [left, kept] = [t - now, Math.exp(-lambda * (t - now))];
      const length = left / CELLS;
      // From the expiry backwards.
      const drifts = Array.from({ length: left > 0 ? CELLS : 0 }, (_, cell) => {
        const step = { from: t - (cell + 1) * length, to: t - cell * length };
        return inflowOf(variance, step) / decayIntegral(lambda, length);
      });
      const exponentAt = (s: number): { constant: number; perV: number } => {
        const damping = (years: number): number =>
          1 + (s * slope * eta * eta * decayIntegral(lambda, years)) / 2;
        const fromDrift = drifts.reduce(
          (sum, drift, cell) =>
            sum + drift * Math.log(damping((cell + 1) * length) / damping(cell * length)),
          0,
        );
        const constant = -s * floor - (2 * fromDrift) / (eta * eta);
        return { constant, perV: (-s * slope * kept) / damping(left) };
      };
      const usual = variance.meanAt(now);
      const meanFrom = (v: number): number => mean + slope * kept * (v - usual);
      priceAffineFuture({ meanFrom, exponentAt, usual }, variance.v, prices);
    },
  };
}

function diffuse(
  v: Float64Array,
  shocks: Float32Array,
  { kept, noise, inflow }: Record<'kept' | 'noise' | 'inflow', number>,
): void {
  for (let path = 0; path < v.length; path++) {
    const left = v[path] * kept;
    v[path] = drawPositive(left + inflow, noise * (left + inflow / 2), shocks[path]);
  }
}
