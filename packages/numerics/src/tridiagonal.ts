/** Row i reads `lower[i] x[i-1] + diagonal[i] x[i] + upper[i] x[i+1]`. All three have length n. */
export interface Tridiagonal {
  lower: ArrayLike<number>;
  diagonal: ArrayLike<number>;
  upper: ArrayLike<number>;
}

/**
 * The Thomas algorithm, with one factorisation for many solves. It does not pivot, so the matrix
 * should be diagonally dominant.
 */
export class TridiagonalSolver {
  readonly #lower: Float64Array;
  readonly #ratios: Float64Array;
  readonly #inversePivots: Float64Array;

  constructor(size: number) {
    this.#lower = new Float64Array(size);
    this.#ratios = new Float64Array(size);
    this.#inversePivots = new Float64Array(size);
  }

  factor({ lower, diagonal, upper }: Tridiagonal): this {
    let ratio = 0;
    for (let i = 0; i < this.#lower.length; i++) {
      const weight = (this.#lower[i] = i === 0 ? 0 : lower[i]);
      const inversePivot = (this.#inversePivots[i] = 1 / (diagonal[i] - weight * ratio));
      ratio = this.#ratios[i] = upper[i] * inversePivot;
    }
    return this;
  }

  /** Turns right sides into solutions, in place. Each row's `columns` values lie together. */
  solve(values: Float64Array, columns = 1): Float64Array {
    const lower = this.#lower;
    const ratios = this.#ratios;
    const inversePivots = this.#inversePivots;
    const size = lower.length;
    if (columns === 1) {
      // A single column's running value can stay in a register.
      let last = 0;
      for (let i = 0; i < size; i++)
        values[i] = last = (values[i] - lower[i] * last) * inversePivots[i];
      for (let i = size - 2; i >= 0; i--) values[i] = last = values[i] - ratios[i] * last;
      return values;
    }
    for (let at = 0; at < columns; at++) values[at] *= inversePivots[0];
    for (let i = 1, at = columns; i < size; i++) {
      const weight = lower[i];
      const inversePivot = inversePivots[i];
      for (const end = at + columns; at < end; at++) {
        values[at] = (values[at] - weight * values[at - columns]) * inversePivot;
      }
    }
    for (let i = size - 2, at = (size - 1) * columns - 1; i >= 0; i--) {
      const ratio = ratios[i];
      for (const end = at - columns; at > end; at--) values[at] -= ratio * values[at + columns];
    }
    return values;
  }
}

export function solveTridiagonal(matrix: Tridiagonal, rightSide: ArrayLike<number>): Float64Array {
  return new TridiagonalSolver(rightSide.length).factor(matrix).solve(new Float64Array(rightSide));
}
