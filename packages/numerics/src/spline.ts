import { bracket } from './interpolation.ts';
import { solveTridiagonal } from './tridiagonal.ts';

/** A natural cubic spline, flat beyond its ends. */
export class Spline {
  readonly #xs: Float64Array;
  readonly #ys: Float64Array;
  readonly #curvatures: Float64Array;

  /** `xs` must rise, and there must be at least one. */
  constructor(xs: ArrayLike<number>, ys: ArrayLike<number>) {
    this.#xs = new Float64Array(xs);
    this.#ys = new Float64Array(ys);
    this.#curvatures = naturalCurvatures(this.#xs, this.#ys);
  }

  at(x: number): { value: number; slope: number; curvature: number } {
    const xs = this.#xs;
    const ys = this.#ys;
    const last = xs.length - 1;
    if (x <= xs[0] || x >= xs[last]) {
      return { value: ys[x <= xs[0] ? 0 : last], slope: 0, curvature: 0 };
    }
    const { index: low, share: b } = bracket(xs, x);
    const high = low + 1;
    const width = xs[high] - xs[low];
    const a = 1 - b;
    const left = this.#curvatures[low];
    const right = this.#curvatures[high];
    const bend = (a * a * a - a) * left + (b * b * b - b) * right;
    const bendSlope = (3 * b * b - 1) * right - (3 * a * a - 1) * left;
    return {
      value: a * ys[low] + b * ys[high] + (bend * width * width) / 6,
      slope: (ys[high] - ys[low]) / width + (bendSlope * width) / 6,
      curvature: a * left + b * right,
    };
  }
}

function naturalCurvatures(xs: Float64Array, ys: Float64Array): Float64Array {
  const lower = new Float64Array(xs.length);
  const upper = new Float64Array(xs.length);
  const diagonal = new Float64Array(xs.length).fill(1);
  const rightSide = new Float64Array(xs.length);
  for (let i = 1; i < xs.length - 1; i++) {
    lower[i] = xs[i] - xs[i - 1];
    upper[i] = xs[i + 1] - xs[i];
    diagonal[i] = 2 * (lower[i] + upper[i]);
    rightSide[i] = 6 * ((ys[i + 1] - ys[i]) / upper[i] - (ys[i] - ys[i - 1]) / lower[i]);
  }
  return solveTridiagonal({ lower, diagonal, upper }, rightSide);
}
