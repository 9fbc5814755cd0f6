import { BandedFactor, bandedMatrix, placeOf } from './banded.ts';

/** A linear function of unknowns that all meet in a banded matrix. */
export interface Loading {
  columns: readonly number[];
  weights: readonly number[];
}

export interface Observation extends Loading {
  value: number;
  /** Its standard deviation. */
  noise: number;
}

export interface Estimate {
  value: number;
  variance: number;
}

/** Weighted least squares as sums, so that observations can be added in groups and at any weight. */
export class NormalEquations {
  readonly size: number;
  readonly matrix: Float64Array;
  readonly rightSide: Float64Array;
  squares = 0;
  count = 0;

  constructor(size: number, observations: Iterable<Observation> = []) {
    this.size = size;
    this.matrix = bandedMatrix(size);
    this.rightSide = new Float64Array(size);
    for (const { columns, weights, value, noise } of observations) {
      const precision = 1 / (noise * noise);
      for (let i = 0; i < columns.length; i++) {
        const weight = precision * weights[i];
        this.rightSide[columns[i]] += weight * value;
        for (let j = 0; j <= i; j++) {
          this.matrix[placeOf(columns[i], columns[j])] += weight * weights[j];
        }
      }
      this.squares += precision * value * value;
      this.count++;
    }
  }

  /** Adds other observations, with their noise multiplied by `scale`. */
  add(other: NormalEquations, scale = 1): this {
    const weight = 1 / (scale * scale);
    for (let i = 0; i < this.matrix.length; i++) this.matrix[i] += weight * other.matrix[i];
    for (let i = 0; i < this.size; i++) this.rightSide[i] += weight * other.rightSide[i];
    this.squares += weight * other.squares;
    this.count += other.count;
    return this;
  }

  /** Undefined if the observations leave some unknown free. */
  solve(): Regression | undefined {
    const factor = new BandedFactor(this.matrix);
    return Number.isFinite(factor.logDeterminant) ? new Regression(this, factor) : undefined;
  }
}

export class Regression {
  /** The weighted sum of squared residuals. */
  readonly misfit: number;
  /** Of the normal equations' matrix. */
  readonly logDeterminant: number;
  readonly #factor: BandedFactor;
  readonly #unknowns: Float64Array;
  #covariance: Float64Array | undefined;

  constructor({ rightSide, squares }: NormalEquations, factor: BandedFactor) {
    this.#factor = factor;
    this.#unknowns = factor.solve(rightSide);
    this.misfit = this.#unknowns.reduce((left, value, i) => left - value * rightSide[i], squares);
    this.logDeterminant = factor.logDeterminant;
  }

  /**
   * What the fit would say of `target` had it never seen `without`, which are among its
   * observations and at its strike. Each is taken back out exactly, by Sherman and Morrison's formula.
   */
  estimate(target: Loading, without: readonly Observation[] = []): Estimate {
    const all = [...without, target];
    const values = all.map((one) => this.#valueOf(one));
    const covariances = all.map((one, i) =>
      all.map((other, j) => (j < i ? 0 : this.#covarianceOf(one, other))),
    );
    const last = without.length;
    for (let k = 0; k < last; k++) {
      const { value, noise } = without[k];
      const row = covariances[k];
      const slack = Math.max(noise * noise - row[k], 1e-12 * noise * noise);
      for (let i = k + 1; i <= last; i++) {
        values[i] -= (row[i] * (value - values[k])) / slack;
        for (let j = i; j <= last; j++) covariances[i][j] += (row[i] * row[j]) / slack;
      }
    }
    return { value: values[last], variance: covariances[last][last] };
  }

  /** How far an observation lies from what the others say of it, in standard deviations. */
  surpriseOf(observation: Observation, isFitted: boolean): number {
    const { value, noise } = observation;
    const own = this.#covarianceOf(observation, observation);
    const variance = Math.max(noise * noise + (isFitted ? -own : own), 1e-12 * noise * noise);
    return (value - this.#valueOf(observation)) / Math.sqrt(variance);
  }

  #valueOf({ columns, weights }: Loading): number {
    let sum = 0;
    for (let i = 0; i < columns.length; i++) sum += weights[i] * this.#unknowns[columns[i]];
    return sum;
  }

  #covarianceOf(a: Loading, b: Loading): number {
    const covariance = (this.#covariance ??= this.#factor.inverse());
    let sum = 0;
    for (let i = 0; i < a.columns.length; i++) {
      for (let j = 0; j < b.columns.length; j++) {
        sum += a.weights[i] * b.weights[j] * covariance[placeOf(a.columns[i], b.columns[j])];
      }
    }
    return sum;
  }
}
