import { basketWeights, type Dynamics, type Stage } from '../engine/dynamics.ts';
import { ROWS_FLOATS, writeTable } from '../engine/kernel.ts';
import { positionOf, tabulate } from '../engine/levels.ts';
import { takeRoot, Wishart, type Symmetric } from './process.ts';

/** Four for the futures' matrix of shocks, and four more for the variance's. */
export const DRAWS = 8;
const LARGEST_FALL = -0.9;

export interface Particle {
  /** The even factor, the odd factor and the ETP. */
  levels: Float64Array;
  variance: Symmetric;
}

export function tableOf(values: readonly number[], power: 0 | 1): Float32Array {
  const rows = new Float32Array(ROWS_FLOATS);
  writeTable(rows, 0, values, power);
  return rows;
}

export function valueIn(rows: Float32Array, position: number): number {
  const cell = position | 0;
  return rows[4 * cell] + (position - cell) * rows[4 * cell + 1];
}

/**
 * The steps of one stage. A factor's shock is Tr[√v R dW], where the two rotations R lie the angle
 * of the local correlation apart. Its volatility is expanded as in assembly/step.ts.
 */
export class WishartSteps {
  /** For each level, an unbiased estimate of its variance in the steps so far, at the stage's end. */
  readonly spent = new Float64Array(3);

  readonly #dynamics: Dynamics;
  readonly #process: Wishart;
  readonly #vols: Float32Array[];
  readonly #correlations: Float32Array;
  readonly #rootStep: number;
  readonly #halfDecay: number;
  readonly #steps: { weights: number[]; toEnd: number }[];
  readonly #root: Symmetric = { first: 0, cross: 0, second: 0 };
  readonly #ofVariance = new Float64Array(4);

  constructor(dynamics: Dynamics, stage: Stage) {
    const step = (stage.to - stage.from) / stage.steps;
    const constant = Array.from(tabulate(() => dynamics.correlation));
    this.#dynamics = dynamics;
    this.#process = new Wishart(dynamics.variance, step);
    this.#vols = [tableOf(stage.evenVols, 1), tableOf(stage.oddVols, 1)];
    this.#correlations = tableOf(stage.correlations ?? constant, 0);
    this.#rootStep = Math.sqrt(step);
    this.#halfDecay = Math.exp((-dynamics.meanReversion * step) / 2);
    this.#steps = Array.from({ length: stage.steps }, (_, done) => {
      const t = stage.from + (done + 0.5) * step;
      const toEnd = Math.exp(-dynamics.meanReversion * (stage.to - t));
      return { weights: basketWeights(dynamics, stage, t), toEnd };
    });
  }

  take(particle: Particle, step: number, z: Float64Array): void {
    this.#revert(particle);
    this.#shock(particle, step, z);
    this.#revert(particle);
  }

  #revert({ levels, variance }: Particle): void {
    levels[0] = 1 + (levels[0] - 1) * this.#halfDecay;
    levels[1] = 1 + (levels[1] - 1) * this.#halfDecay;
    this.#process.revert(variance);
  }

  #shock({ levels, variance }: Particle, step: number, z: Float64Array): void {
    const { weights, toEnd } = this.#steps[step];
    const root = this.#root;
    const b = this.#ofVariance;
    const fast = this.#process.loadings[0];
    const slow = this.#process.loadings[1];
    const onFutures = this.#dynamics.variance.correlation;
    const onOthers = Math.sqrt(1 - onFutures * onFutures);
    for (let at = 0; at < 4; at++) b[at] = onFutures * z[at] + onOthers * z[4 + at];

    takeRoot(variance, root);
    const trace = variance.first + variance.second;
    const rootTrace = Math.sqrt(trace);
    const sum = (root.first * z[0] + root.cross * (z[1] + z[2]) + root.second * z[3]) / rootTrace;
    const apart = (root.cross * (z[0] - z[3]) - root.first * z[2] + root.second * z[1]) / rootTrace;
    const correlation = valueIn(this.#correlations, positionOf(levels[2]));
    const sumLoading = Math.sqrt(Math.max(1 + correlation, 0) / 2);
    const apartLoading = Math.sqrt(Math.max(1 - correlation, 0) / 2);

    // How the logarithm of the trace's root moves: its shock, variance and covariance with a factor.
    const byFirst = root.first * b[0] + root.cross * b[2];
    const bySecond = root.cross * b[1] + root.second * b[3];
    const logShock = (fast * byFirst + slow * bySecond) / trace;
    const logVariance = (fast * fast * variance.first + slow * slow * variance.second) / trace ** 2;
    const withSum = (onFutures * (fast * variance.first + slow * variance.second)) / trace;
    const shared = (sumLoading * withSum) / rootTrace;
    this.#process.shock(variance, root, b);

    const basket = 1 + weights[0] * (levels[0] - 1) + weights[1] * (levels[1] - 1);
    let [etpMove, etpShock, onSum, onApart] = [0, 0, 0, 0];
    for (let factor = 0, side = 1; factor < 2; factor++, side = -1) {
      const level = levels[factor];
      const rows = this.#vols[factor];
      const position = positionOf(level);
      const vol = Math.min(valueIn(rows, position) * rootTrace, this.#dynamics.largestVol);
      const deviation = vol * this.#rootStep;
      const draw = sumLoading * sum + side * apartLoading * apart;
      const own = rows[4 * (position | 0) + 2] * deviation;
      const covariance = shared + own;
      const unexplained = logVariance - shared * shared;
      const total = unexplained + covariance * covariance;
      const bend = rows[4 * (position | 0) + 3] * deviation * deviation;
      const drift = (total + unexplained / 2 + bend) / 2 - logVariance;
      const growth = Math.min(Math.max(drift, LARGEST_FALL), 1);
      const correction = (draw * (growth + logShock + own * draw) - covariance) / (2 + 2 * total);
      const move = Math.max(deviation * (draw + correction), LARGEST_FALL);
      const firstOrder = deviation * deviation * (1 - draw * draw);
      this.spent[factor] += (toEnd * level) ** 2 * (move * move + firstOrder);
      levels[factor] += level * move;

      const share = (weights[factor] * level) / basket;
      etpMove += share * move;
      etpShock += share * deviation * draw;
      onSum += share * deviation * sumLoading;
      onApart += share * deviation * side * apartLoading;
    }
    this.spent[2] += levels[2] ** 2 * (etpMove ** 2 - etpShock ** 2 + onSum ** 2 + onApart ** 2);
    levels[2] += levels[2] * etpMove;
  }
}
