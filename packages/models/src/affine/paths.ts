import { createRandom, type Random } from '@vixd/numerics';
import { decayIntegral } from '../decay.ts';
import type { EtpRequest } from '../model.ts';
import { addScaled, type FuturesPaths } from '../etp-simulation.ts';
import { drawPositive } from '../positive-draw.ts';
import type { Future } from '../vix-market.ts';
import { futureExponent, type AffineFactor, type AffineModel } from './transform.ts';

const LONGEST_STEP = 1.6 / 365;
/** A short option's skew needs several steps to form, so a step is at most this share of its end. */
const EARLY_STEP_SHARE = 0.25;

/** VIX and its factors, by Andersen's quadratic-exponential scheme (2008). ω must be positive. */
export class AffinePaths implements FuturesPaths {
  readonly #model: AffineModel;
  readonly #random: Random;
  readonly #states: Float64Array[];
  /** The logarithm of VIX over its start, less the constant drift. */
  readonly #logIndex: Float64Array;
  /** The variance of the noise in it that is independent of the factors and not yet drawn. */
  readonly #undrawn: Float64Array;
  readonly #shocks: Float64Array;
  #t = 0;

  constructor(model: AffineModel, { paths, seed }: Pick<EtpRequest, 'paths' | 'seed'>) {
    this.#model = model;
    this.#random = createRandom(seed);
    this.#states = model.factors.map(({ start }) => new Float64Array(paths).fill(start));
    this.#logIndex = new Float64Array(paths);
    this.#undrawn = new Float64Array(paths);
    this.#shocks = new Float64Array(paths);
  }

  advanceTo(t: number): void {
    const years = t - this.#t;
    const steps = Math.ceil(years / Math.min(LONGEST_STEP, EARLY_STEP_SHARE * t));
    this.#model.factors.forEach((factor, index) => {
      for (let step = 0; step < steps; step++)
        this.#step(factor, this.#states[index], years / steps);
    });
    const [logIndex, undrawn] = [this.#logIndex, this.#undrawn];
    const shocks = this.#random.fillNormal(this.#shocks);
    for (let path = 0; path < logIndex.length; path++) {
      logIndex[path] += Math.sqrt(undrawn[path]) * shocks[path];
    }
    undrawn.fill(0);
    this.#t = t;
  }

  price({ t }: Pick<Future, 't'>, prices: Float64Array): void {
    const { spot, drift, factors } = this.#model;
    const exponents = factors.map((factor) => futureExponent(factor, t - this.#t));
    const scale = spot * Math.exp(exponents.reduce((sum, { phi }) => sum + phi, drift * t));
    prices.set(this.#logIndex);
    exponents.forEach(({ psi }, index) => addScaled(prices, this.#states[index], psi));
    for (let path = 0; path < prices.length; path++) prices[path] = scale * Math.exp(prices[path]);
  }

  #step(factor: AffineFactor, state: Float64Array, years: number): void {
    const { kappa, theta, omega, alpha, beta, rho, delta, sigma } = factor;
    const [logIndex, undrawn] = [this.#logIndex, this.#undrawn];
    const shocks = this.#random.fillNormal(this.#shocks);
    const kept = Math.exp(-kappa * years);
    const span = decayIntegral(kappa, years);
    const perLevel = omega * omega * span * kept;
    const atRest = (omega * omega * (alpha * theta + beta) * kappa * span * span) / 2;
    // With these weights the trapezoid rule is exact for the mean of the factor's integral.
    const endWeight = (years - span) / (kappa * span) / years;
    const leverage = (rho * sigma) / omega;
    const perAlpha = 1 / alpha;

    for (let path = 0; path < state.length; path++) {
      const from = state[path];
      const mean = theta + (from - theta) * kept;
      const variance = (alpha * from + beta) * perLevel + atRest;
      const to =
        alpha === 0
          ? mean + Math.sqrt(variance) * shocks[path]
          : (drawPositive(alpha * mean + beta, alpha * alpha * variance, shocks[path]) - beta) *
            perAlpha;
      const area = (from + endWeight * (to - from)) * years;
      const clock = sigma * sigma * Math.max(alpha * area + beta * years, 0);
      // The factor's own equation gives the integral of its noise (their equation 61).
      const noise = leverage * (to - from - kappa * (theta * years - area));
      logIndex[path] += noise - delta * area - clock / 2;
      undrawn[path] += (1 - rho * rho) * clock;
      state[path] = to;
    }
  }
}
