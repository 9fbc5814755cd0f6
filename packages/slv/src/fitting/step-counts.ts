import type { Interval } from '../engine/dynamics.ts';
import { LEVELS, NODES } from '../engine/levels.ts';
import { CALLS_AT_START, CURVE_ABOVE, CURVE_BELOW, WIDTHS } from '../pricing/forward-equation.ts';
import { carry } from './smile-fit.ts';

/** One level's reversion speed, and its local volatility in each interval for as long as it has one. */
export interface LocalLaw {
  speed: number;
  /** The variance that its log volatility may have in one step. */
  tolerance: number;
  volsIn: (interval: Interval) => Float64Array | undefined;
}

const MOST_STEPS = 16;

/**
 * Gives each interval enough steps for its volatilities. The step's error grows with how far log
 * volatility moves in it, which is large on a steep skew and small on most days of a long horizon.
 */
export function withSteps(intervals: Interval[], laws: LocalLaw[], refinement: number): Interval[] {
  const calls = laws.map(() => CALLS_AT_START);
  return intervals.map((interval) => {
    const duration = interval.to - interval.from;
    const rates = laws.map(({ speed, volsIn, tolerance }, law) => {
      const vols = volsIn(interval);
      if (vols === undefined) return 0;
      calls[law] = carry(calls[law], [
        { duration, speed, variances: vols.map((vol) => vol * vol) },
      ]);
      return logVolVariance(calls[law], vols) / tolerance;
    });
    const needed = Math.ceil(duration * Math.max(...rates));
    return {
      ...interval,
      steps: refinement * Math.min(Math.max(needed, interval.steps), MOST_STEPS),
    };
  });
}

/** Per year, averaged over levels by their share of the variance. */
function logVolVariance(calls: Float64Array, vols: Float64Array): number {
  let [sum, weights] = [0, 0];
  for (let j = 1; j < NODES - 1; j++) {
    const convexity =
      CURVE_BELOW[j] * (calls[j - 1] - calls[j]) + CURVE_ABOVE[j] * (calls[j + 1] - calls[j]);
    const weight = convexity * WIDTHS[j] * vols[j] ** 2;
    const slope = (vols[j + 1] - vols[j - 1]) / (2 * WIDTHS[j]);
    sum += weight * ((vols[j] + LEVELS[j] * slope) ** 2 + vols[j] ** 2);
    weights += weight;
  }
  return sum / weights;
}
