/** Equation numbers in this folder are those of Drimus and Farkas (2013). */
import { normalCdf, solveTridiagonal } from '@vixd/numerics';
import { restore, type Distribution } from '../distribution.ts';
import type { Drift } from '../drift.ts';

/** One interval between expiries, which a single implicit step crosses. */
export interface SingleStep {
  drift: Drift;
  from: number;
  to: number;
  opening: Distribution;
  strikes: Float64Array;
  /** c1 to c4 of equation 22. */
  shape: ArrayLike<number>;
}

/**
 * Undiscounted calls that expire at `t`, on the future that settles at `settlement`. With the two
 * equal they are calls on VIX itself (equation 21). With `settlement` at the interval's end they
 * follow equations 15 and 26.
 */
export function stepTo(step: SingleStep, t: number, settlement: number): Float64Array {
  const { drift, from, to, opening, strikes, shape } = step;
  const forward = drift.forwardAt(settlement);
  const [remembered, remaining] = [
    drift.persistence(from, settlement),
    drift.persistence(settlement, to),
  ];
  const [spot, lastForward] = [drift.forwardAt(0), drift.forwardAt(to)];
  const kernel = restore(opening);
  const known = strikes.map(
    (strike) => remembered * kernel.callAt(opening.forward + (strike - forward) / remembered),
  );

  const size = strikes.length;
  const [lower, upper] = [new Float64Array(size), new Float64Array(size)];
  const diagonal = new Float64Array(size).fill(1);
  for (let j = 1; j < size - 1; j++) {
    const future = Math.max(lastForward + remaining * (strikes[j] - forward), 0);
    const nu = shape[0] + shape[1] * normalCdf((future / spot - shape[2]) / shape[3]);
    const weight =
      ((t - from) * ((future * nu) / remaining) ** 2) / (strikes[j + 1] - strikes[j - 1]);
    lower[j] = -weight / (strikes[j] - strikes[j - 1]);
    upper[j] = -weight / (strikes[j + 1] - strikes[j]);
    diagonal[j] -= lower[j] + upper[j];
  }
  return solveTridiagonal({ lower, diagonal, upper }, known);
}
