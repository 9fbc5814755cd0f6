import { solveSymmetric } from '@vixd/numerics';
import type { Band } from '../market/targets.ts';

/** Weights of squared terms, beside 1 for a price at the very edge of its bid-ask. */
const PULL_TO_SMILE = 0.01;
const SIZE = 0.05;
const STEP = 0.5;

/** The same for a correction's first and second differences. */
export interface Smoothing {
  slope: number;
  bend: number;
}
export const USUAL_SMOOTHING: Smoothing = { slope: 2, bend: 4 };

const REWEIGHTINGS = 8;
const SETTLED = 0.003;

/** A band's price and its derivatives by each knot. */
export interface LinearPrices {
  prices: Float64Array;
  /** By band and then by knot. */
  jacobian: Float64Array;
}

/** How far a price lies beyond the inner band, in margins: 1 at the bid or the ask. */
export function excessOf({ low, high, margin }: Band, price: number): number {
  return (price - Math.min(Math.max(price, low), high)) / margin;
}

/** Cauchy's loss gives up on a quote that is much further out than `scale` margins. */
export function bandLoss(bands: readonly Band[], prices: ArrayLike<number>, scale = 2): number {
  return bands.reduce((sum, band, row) => {
    const pull = ((prices[row] - band.smile) / band.margin) ** 2;
    const squares = band.weight * excessOf(band, prices[row]) ** 2 + PULL_TO_SMILE * pull;
    return sum + scale ** 2 * Math.log1p(squares / scale ** 2);
  }, 0);
}

/** While most quotes are far out, none of them is an outlier. */
export function outlierScale(bands: readonly Band[], prices: ArrayLike<number>): number {
  const excesses = bands.map((band, row) => Math.abs(excessOf(band, prices[row])));
  return Math.max(2, 2 * excesses.sort((a, b) => a - b)[Math.floor(0.75 * bands.length)]);
}

/** The quadratic form that keeps a correction small and smooth. */
export function roughnessMatrix(knots: number, { slope, bend }: Smoothing): Float64Array {
  const matrix = new Float64Array(knots * knots);
  const add = (weight: number, stencil: number[]): void => {
    for (let first = 0; first + stencil.length <= knots; first++) {
      stencil.forEach((left, row) => {
        stencil.forEach((right, column) => {
          matrix[(first + row) * knots + first + column] += weight * left * right;
        });
      });
    }
  };
  add(SIZE, [1]);
  add(slope, [-1, 1]);
  add(bend, [1, -2, 1]);
  return matrix;
}

export function roughnessOf(matrix: Float64Array, values: readonly number[]): number {
  const knots = values.length;
  let sum = 0;
  for (let at = 0; at < matrix.length; at++) {
    sum += matrix[at] * values[at % knots] * values[Math.floor(at / knots)];
  }
  return sum;
}

export interface StepProblem extends LinearPrices {
  bands: readonly Band[];
  values: readonly number[];
  roughness: Float64Array;
  scale: number;
}

/** The change of the knots that minimises the loss if prices are linear in them. */
export function newtonStep(problem: StepProblem): Float64Array {
  const knots = problem.values.length;
  const step = new Float64Array(knots);
  for (let round = 0; round < REWEIGHTINGS; round++) {
    const { matrix, descent } = normalEquations(problem, step);
    const change = solveSymmetric(matrix, descent);
    if (change === undefined) break;
    // Quotes enter and leave their bands between rounds; short steps keep that from cycling.
    const length = round < 2 ? 1 : 0.5;
    for (let knot = 0; knot < knots; knot++) step[knot] += length * change[knot];
    if (change.every((value) => Math.abs(value) < SETTLED)) break;
  }
  return step;
}

function normalEquations(
  { bands, prices, jacobian, values, roughness, scale }: StepProblem,
  step: Float64Array,
): { matrix: Float64Array; descent: Float64Array } {
  const knots = values.length;
  const matrix = roughness.slice();
  const descent = new Float64Array(knots);
  for (let i = 0; i < knots; i++) {
    matrix[i * knots + i] += STEP;
    descent[i] = -STEP * step[i];
    for (let j = 0; j < knots; j++) descent[i] -= roughness[i * knots + j] * (values[j] + step[j]);
  }
  for (let row = 0; row < bands.length; row++) {
    const band = bands[row];
    const first = row * knots;
    let price = prices[row];
    for (let i = 0; i < knots; i++) price += jacobian[first + i] * step[i];
    const excess = excessOf(band, price);
    const pull = (price - band.smile) / band.margin;
    const trust = 1 / (1 + (band.weight * excess ** 2 + PULL_TO_SMILE * pull ** 2) / scale ** 2);
    const slope = (trust * (band.weight * excess + PULL_TO_SMILE * pull)) / band.margin;
    const curvature =
      (trust * ((excess === 0 ? 0 : band.weight) + PULL_TO_SMILE)) / band.margin ** 2;
    for (let i = 0; i < knots; i++) {
      descent[i] -= slope * jacobian[first + i];
      const scaled = curvature * jacobian[first + i];
      // The solver reads only the lower triangle.
      for (let j = 0; j <= i; j++) matrix[i * knots + j] += scaled * jacobian[first + j];
    }
  }
  return { matrix, descent };
}
