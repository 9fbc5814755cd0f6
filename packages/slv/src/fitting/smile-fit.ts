import { bracket, valueAt, type Bracket } from '@vixd/numerics';
import { CENTRE, LEVELS, NODES } from '../engine/levels.ts';
import type { Band, Target } from '../market/targets.ts';
import {
  columnAt,
  CURVE_ABOVE,
  CURVE_BELOW,
  ImplicitStep,
  onGrid,
  type Leg,
} from '../pricing/forward-equation.ts';
import {
  bandLoss,
  newtonStep,
  outlierScale,
  roughnessMatrix,
  roughnessOf,
  USUAL_SMOOTHING,
  type LinearPrices,
  type Smoothing,
} from './band-loss.ts';
import type { Correction } from './correction.ts';

/** A leg whose log volatility moves by `lever` times a change in the correction. */
export interface LeveredLeg extends Leg {
  lever: number;
  /** Less this many times the change at the money, for a leg that takes only a correction's skew. */
  pinned?: number;
}

export interface SmileProblem {
  /** Call prices on the grid where the first leg begins. */
  start: Float64Array;
  legs: readonly LeveredLeg[];
  target: Pick<Target, 'strikes' | 'bands'>;
  /** The correction that the legs already include. */
  correction: Correction;
  /** For each band, what to add to the equation's price: its error, as the particles measured it. */
  offsets?: readonly number[];
  limit: number;
  smoothing?: Smoothing;
  iterations: number;
}

export interface SmileFit {
  correction: Correction;
  /** Call prices on the grid at expiry, and each band's price. */
  calls: Float64Array;
  prices: Float64Array;
}

/** No knot moves further in one iteration, since prices are far from linear over more. */
const LONGEST_STEP = 0.7;
const SHORTEST_STEP = 0.01;

const step = new ImplicitStep();

/** Call prices on the grid after the legs, as they are. */
export function carry(start: Float64Array, legs: readonly Leg[]): Float64Array {
  const calls = start.slice();
  for (const { duration, speed, variances } of legs) {
    step.prepare(duration, speed, variances);
    step.stepCalls(calls);
  }
  return calls;
}

/** Fits one expiry's correction to its bands, by Gauss-Newton steps on the forward equation. */
export function fitSmile(problem: SmileProblem): SmileFit {
  const { target, correction, limit, smoothing = USUAL_SMOOTHING } = problem;
  const { bands } = target;
  const equation = new LeveredEquation(problem);
  const roughness = roughnessMatrix(correction.values.length, smoothing);
  let values = correction.values;
  let current = equation.solve(values, true);

  for (let left = problem.iterations; left > 0; left--) {
    const scale = outlierScale(bands, current.prices);
    const lossOf = (prices: Float64Array, knots: number[]): number =>
      bandLoss(bands, prices, scale) + roughnessOf(roughness, knots);
    const loss = lossOf(current.prices, values);
    const change = newtonStep({ ...current, bands, values, roughness, scale });
    const longest = Math.max(...change.map(Math.abs));

    let length = Math.min(longest, LONGEST_STEP);
    let improved = false;
    for (let tries = 0; tries < 3 && !improved && longest > 0; tries++, length /= 3) {
      const trial = values.map((value, knot) =>
        Math.min(Math.max(value + (change[knot] * length) / longest, -limit), limit),
      );
      const solved = equation.solve(trial, left > 1 && longest > SHORTEST_STEP);
      improved = lossOf(solved.prices, trial) < loss;
      if (improved) [values, current] = [trial, solved];
    }
    if (!improved || longest <= SHORTEST_STEP) break;
  }
  return { correction: { ...correction, values }, calls: current.calls, prices: current.prices };
}

/** The forward equation over a problem's legs, with exact tangents by each knot. */
class LeveredEquation {
  readonly #problem: SmileProblem;
  readonly #knotsOfNodes: Bracket[];
  readonly #nodesOfBands: Bracket[];
  readonly #variances = new Float64Array(NODES);
  readonly #factors = new Float64Array(NODES);

  constructor(problem: SmileProblem) {
    const { correction, target } = problem;
    this.#problem = problem;
    this.#knotsOfNodes = Array.from(LEVELS, (level) => bracket(correction.levels, level));
    this.#nodesOfBands = target.bands.map((band: Band) => onGrid(target.strikes[band.index]));
  }

  solve(values: number[], withTangents: boolean): LinearPrices & { calls: Float64Array } {
    const { start, legs, correction } = this.#problem;
    const knots = withTangents ? values.length : 0;
    const changes = values.map((value, knot) => value - correction.values[knot]);
    const shifts = this.#knotsOfNodes.map((at) => 2 * valueAt(changes, at));
    const calls = start.slice();
    const tangents = new Float64Array(NODES * knots);
    const variances = this.#variances;
    const factors = this.#factors;
    let last: LeveredLeg | undefined;
    for (const leg of legs) {
      const { lever, pinned = 0 } = leg;
      if (lever !== last?.lever || leg.pinned !== last.pinned) {
        const atTheMoney = pinned * shifts[CENTRE];
        for (let j = 0; j < NODES; j++) factors[j] = Math.exp(lever * shifts[j] - atTheMoney);
      }
      last = leg;
      for (let j = 0; j < NODES; j++) variances[j] = leg.variances[j] * factors[j];
      step.prepare(leg.duration, leg.speed, variances);
      step.stepCalls(calls);
      if (!withTangents) continue;
      this.#addSources(tangents, knots, calls, 2 * lever * leg.duration);
      if (pinned > 0) this.#addSources(tangents, knots, calls, -2 * pinned * leg.duration, CENTRE);
      step.stepChanges(tangents, knots);
    }
    return { calls, ...this.#atBands(calls, tangents, knots) };
  }

  /** Each node's source goes to its own knots, or to those of `node`. */
  #addSources(
    tangents: Float64Array,
    knots: number,
    calls: Float64Array,
    weight: number,
    node?: number,
  ): void {
    for (let j = 1; j < NODES - 1; j++) {
      const convexity =
        CURVE_BELOW[j] * (calls[j - 1] - calls[j]) + CURVE_ABOVE[j] * (calls[j + 1] - calls[j]);
      const source = weight * this.#variances[j] * convexity;
      const { index, share } = this.#knotsOfNodes[node ?? j];
      tangents[j * knots + index] += (1 - share) * source;
      if (share > 0) tangents[j * knots + index + 1] += share * source;
    }
  }

  #atBands(calls: Float64Array, tangents: Float64Array, knots: number): LinearPrices {
    const prices = new Float64Array(this.#nodesOfBands.length);
    const jacobian = new Float64Array(prices.length * knots);
    this.#nodesOfBands.forEach((at, row) => {
      prices[row] = valueAt(calls, at) + (this.#problem.offsets?.[row] ?? 0);
      for (let knot = 0; knot < knots; knot++) {
        jacobian[row * knots + knot] = columnAt(tangents, knots, knot, at);
      }
    });
    return { prices, jacobian };
  }
}
