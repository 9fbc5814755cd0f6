/**
 * Cont and Kokholm's model (2013), as Gatheral gives it. The variance swap that starts at T is
 *
 *   V(t) = V(0) exp(drift + ω ∫ exp(-k₁(T - s)) dW + Σ exp(-k₂(T - τ)) Y),
 *
 * with jumps Y that are normal with mean m and deviation δ, at times τ of intensity λ. From T to the
 * next swap's start, the logarithm of the index jumps by b Y √(V(T) / V(0)), and a diffusion that has
 * correlation ρ with W makes up the rest of V(T). V is taken as the log contract, so VIX is its root.
 */
import { createRandom, gaussLegendre, type Random } from '@vixd/numerics';
import { complex, type Complex } from '../complex.ts';
import { decayIntegral } from '../decay.ts';
import type { FuturesPaths } from '../etp-simulation.ts';
import { invertMoments, scaledInversion } from '../fourier.ts';
import type { Dynamics } from '../joint/dynamics.ts';
import { Jumps } from '../joint/jumps.ts';
import type { Noise, Step } from '../joint/noise.ts';
import { simulateSpx, type VolatilityPaths } from '../joint/spx-simulation.ts';
import type { EtpRequest } from '../model.ts';
import { levelAt, type ForwardVariance } from '../variance-curve.ts';

export type SwapDynamics = Record<'omega' | 'k1' | 'k2' | 'lambda' | 'm' | 'delta', number>;

export interface IndexTerms {
  rho: number;
  /** Each swap's start, from zero on, with its b. */
  tenors: { t: number; b: number }[];
}

export function contKokholmDynamics(
  swaps: SwapDynamics,
  index: IndexTerms,
  curve: ForwardVariance,
): Dynamics {
  const points = index.tenors.map(({ t, b }) => ({ t, value: b }));
  const title = "The index's jump for each unit of the variance's";
  return {
    parameters: { ...swaps, rho: index.rho },
    curves: points.length > 0 ? [{ name: 'indexJump', title, points }] : [],
    curve,
    vixLaws: (times, { isFine }) =>
      times.map((t) => {
        const moment = logMomentOver(swaps, t);
        const ofVix = ({ re, im }: Complex): Complex => moment(complex(re / 2, im / 2));
        return {
          future: levelAt(curve, t) * Math.exp(growth(swaps, t, 0.5) - growth(swaps, t, 1) / 2),
          timeValues: (moneyness) => invertMoments(ofVix, moneyness, scaledInversion(isFine)),
        };
      }),
    spxSmiles: (smiles, { noise }) =>
      simulateSpx(volatilityPaths(swaps, index, curve, noise), smiles, noise),
    futuresPaths: (request) => futuresPaths(swaps, curve, request),
  };
}

/** The logarithm of E[exp(z N)], where N is the noise that a swap gathers in its last `years`. */
function logMomentOver(swaps: SwapDynamics, years: number): (z: Complex) => Complex {
  const { omega, k1, k2, lambda, m, delta } = swaps;
  const variance = omega * omega * decayIntegral(2 * k1, years);
  const { nodes, weights } = gaussLegendre(8);
  const kept = nodes.map((node) => Math.exp((-k2 * years * (node + 1)) / 2));
  return (z) => {
    const half = complex((z.re * z.re - z.im * z.im) / 2, z.re * z.im);
    const sum = complex(variance * half.re - lambda * years, variance * half.im);
    for (let i = 0; i < kept.length; i++) {
      const [mean, spread] = [m * kept[i], (delta * kept[i]) ** 2];
      const size = ((lambda * years * weights[i]) / 2) * Math.exp(mean * z.re + spread * half.re);
      const phase = mean * z.im + spread * half.im;
      sum.re += size * Math.cos(phase);
      sum.im += size * Math.sin(phase);
    }
    return sum;
  };
}

function growth(swaps: SwapDynamics, years: number, power: number): number {
  return logMomentOver(swaps, years)(complex(power)).re;
}

/** The two parts of the noise in a swap that starts now, on every path. */
class SwapNoise {
  readonly diffused: Float64Array;
  readonly jumped: Float64Array;
  readonly #swaps: SwapDynamics;
  readonly #random: Random;
  readonly #jumps: Jumps;

  constructor(swaps: SwapDynamics, paths: number, random: Random) {
    this.diffused = new Float64Array(paths);
    this.jumped = new Float64Array(paths);
    this.#swaps = swaps;
    this.#random = random;
    this.#jumps = new Jumps(swaps.lambda, paths, random);
  }

  advance(
    { from, to }: Step,
    shocks: ArrayLike<number>,
    onJump?: (path: number, size: number) => void,
  ): void {
    const { omega, k1, k2, m, delta } = this.#swaps;
    const { diffused, jumped } = this;
    const [kept1, kept2] = [Math.exp(-k1 * (to - from)), Math.exp(-k2 * (to - from))];
    const move = omega * Math.sqrt(decayIntegral(2 * k1, to - from));
    for (let path = 0; path < diffused.length; path++) {
      diffused[path] = kept1 * diffused[path] + move * shocks[path];
      jumped[path] *= kept2;
    }
    this.#jumps.until(to, (path, at) => {
      const size = m + delta * this.#random.normal();
      jumped[path] += size * Math.exp(-k2 * (to - at));
      onJump?.(path, size);
    });
  }
}

function futuresPaths(
  swaps: SwapDynamics,
  curve: ForwardVariance,
  { paths, seed }: EtpRequest,
): FuturesPaths {
  const random = createRandom(seed);
  const [noise, shocks] = [new SwapNoise(swaps, paths, random), new Float64Array(paths)];
  const { diffused, jumped } = noise;
  let now = 0;
  return {
    advanceTo: (to) => {
      noise.advance({ from: now, to }, random.fillNormal(shocks));
      now = to;
    },
    price: ({ t }, prices) => {
      const drift = growth(swaps, t - now, 0.5) - growth(swaps, t, 1) / 2;
      const level = levelAt(curve, t) * Math.exp(drift);
      const [kept1, kept2] = [Math.exp(-swaps.k1 * (t - now)), Math.exp(-swaps.k2 * (t - now))];
      for (let path = 0; path < paths; path++) {
        prices[path] = level * Math.exp((kept1 * diffused[path] + kept2 * jumped[path]) / 2);
      }
    },
  };
}

function volatilityPaths(
  swaps: SwapDynamics,
  { rho, tenors }: IndexTerms,
  curve: ForwardVariance,
  { paths, seed }: Noise,
): VolatilityPaths {
  const { lambda, m, delta } = swaps;
  const noise = new SwapNoise(swaps, paths, createRandom(-seed));
  // On each path, for the tenor in hand: the index's jump per unit of Y, the drift that offsets
  // it, and the diffusion's volatility over the curve's.
  const [sizes, drifts, diffusions] = [0, 1, 2].map(() => new Float64Array(paths));
  const begin = (tenor: number): void => {
    const { t, b } = tenors[tenor];
    const [variance, drift] = [tenorVariance(curve, tenors, tenor), growth(swaps, t, 1)];
    for (let path = 0; path < paths; path++) {
      const ratio = Math.exp(noise.diffused[path] + noise.jumped[path] - drift);
      const size = (sizes[path] = b * Math.sqrt(ratio));
      drifts[path] = lambda * Math.expm1(size * m + (size * delta) ** 2 / 2);
      const fromJumps = (2 * (drifts[path] - lambda * size * m)) / variance;
      diffusions[path] = Math.sqrt(Math.max(ratio - fromJumps, 0));
    }
  };
  let next = 0;
  return {
    correlations: [rho],
    breaks: tenors.slice(1).map(({ t }) => t),
    advance: (step, [shocks], vols, logs) => {
      if (next < tenors.length && tenors[next].t <= step.from) begin(next++);
      const [vol, years] = [Math.sqrt(curve.mean(step.from, step.to)), step.to - step.from];
      for (let path = 0; path < paths; path++) {
        vols[path] = vol * diffusions[path];
        logs[path] -= drifts[path] * years;
      }
      noise.advance(step, shocks, (path, size) => (logs[path] += sizes[path] * size));
    },
  };
}

/** Today's price of a tenor's variance swap. The last runs for a month. */
export function tenorVariance(
  curve: ForwardVariance,
  tenors: readonly { t: number }[],
  tenor: number,
): number {
  const { t } = tenors[tenor];
  return curve.mean(t, tenors.at(tenor + 1)?.t ?? t + 1 / 12);
}
