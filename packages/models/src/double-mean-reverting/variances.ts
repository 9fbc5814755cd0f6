/**
 * Gatheral's double mean-reverting model, his first equation 5. z1 and z2 are v and v' now.
 *
 *   dS / S = √v dW,    dv = -κ (v - v') dt + η₁ v^α dZ₁,    dv' = -c (v' - z₃) dt + η₂ v'^α dZ₂
 *
 * W has correlations ρ₁ and ρ₂ with Z₁ and Z₂, which are independent of each other.
 */
import { decayIntegral } from '../decay.ts';
import { drawPositive, QUADRATIC_LIMIT } from '../positive-draw.ts';

export type DoubleMeanReverting = Record<
  'z1' | 'z2' | 'z3' | 'kappa' | 'c' | 'eta1' | 'eta2' | 'alpha' | 'rho1' | 'rho2',
  number
>;

/** The expected variance between two times ahead, which is linear in v and v'. κ must exceed c. */
export function meanVariance(
  { z3, kappa, c }: DoubleMeanReverting,
  from: number,
  to: number,
): (fast: number, slow: number) => number {
  const kept = (speed: number): number =>
    (Math.exp(-speed * from) * decayIntegral(speed, to - from)) / (to - from);
  const [ofFast, ofSlow] = [kept(kappa), (kappa * (kept(c) - kept(kappa))) / (kappa - c)];
  return (fast, slow) => z3 + ofFast * (fast - z3) + ofSlow * (slow - z3);
}

/** v and v' on every path. A step draws each with its exact mean, by Andersen's scheme. */
export class Variances {
  readonly fast: Float64Array;
  readonly slow: Float64Array;
  readonly #model: DoubleMeanReverting;
  /** A search stays with his quadratic law, because switching laws makes a price jump. */
  readonly #widest: number;

  constructor(model: DoubleMeanReverting, paths: number, isFine: boolean) {
    this.fast = new Float64Array(paths).fill(model.z1);
    this.slow = new Float64Array(paths).fill(model.z2);
    this.#model = model;
    this.#widest = isFine ? Number.MAX_VALUE : 0.999 * QUADRATIC_LIMIT;
  }

  /** `vols` gets the root of the variance that was expected over the step. */
  advance(years: number, [first, second]: ArrayLike<number>[], vols?: Float64Array): void {
    const { z3, kappa, c, eta1, eta2, alpha } = this.#model;
    const [{ fast, slow }, widest] = [this, this.#widest];
    const [keptFast, keptSlow] = [Math.exp(-kappa * years), Math.exp(-c * years)];
    const passed = (kappa * (keptSlow - keptFast)) / (kappa - c);
    const fastNoise = eta1 * eta1 * decayIntegral(2 * kappa, years);
    const slowNoise = eta2 * eta2 * decayIntegral(2 * c, years);
    const [perFast, perSlow] = [1 / (1 + keptFast), 1 / (1 + keptSlow)];
    for (let path = 0; path < fast.length; path++) {
      const v = fast[path];
      const level = slow[path];
      const mean = z3 + keptFast * (v - z3) + passed * (level - z3);
      const meanLevel = z3 + keptSlow * (level - z3);
      // These weights make the variance of a square-root process exact.
      const variance = fastNoise * power((keptFast * v + mean) * perFast, alpha);
      const levelVariance = slowNoise * power((keptSlow * level + meanLevel) * perSlow, alpha);
      if (vols) vols[path] = Math.sqrt((v + mean) / 2);
      fast[path] = drawPositive(mean, Math.min(variance, widest * mean * mean), first[path]);
      slow[path] = drawPositive(
        meanLevel,
        Math.min(levelVariance, widest * meanLevel * meanLevel),
        second[path],
      );
    }
  }
}

/** x to the power 2α. */
function power(x: number, alpha: number): number {
  return alpha === 0.5 ? x : alpha === 1 ? x * x : Math.exp(2 * alpha * Math.log(x));
}
