/**
 * Symmetric matrices in which each unknown meets only the first `BORDER` unknowns and those within
 * `REACH` of itself, as a cubic spline's coefficients do. The work on one grows with its size, and
 * not with the cube of that.
 */
export const BORDER = 2;
const REACH = 3;
const WIDTH = BORDER + REACH + 1;

export function bandedMatrix(size: number): Float64Array {
  return new Float64Array(size * WIDTH);
}

/** Where an entry is kept. It must be one that may be other than zero. */
export function placeOf(i: number, j: number): number {
  const row = Math.max(i, j);
  const column = Math.min(i, j);
  return row * WIDTH + (column < BORDER ? column : BORDER + row - column);
}

const earlier: number[][] = [];

/** The unknowns before one that it meets. */
function meetings(unknown: number): number[] {
  return (earlier[unknown] ??= Array.from({ length: unknown }, (_, other) => other).filter(
    (other) => other < BORDER || unknown - other <= REACH,
  ));
}

/** Gaussian elimination from the last unknown to the first, which fills in no zero. */
export class BandedFactor {
  readonly logDeterminant: number = 0;
  readonly #size: number;
  /** Pivots on the diagonal, and multipliers off it. */
  readonly #factor: Float64Array;

  /** `logDeterminant` is not finite unless the matrix is positive definite. */
  constructor(matrix: Float64Array) {
    this.#size = matrix.length / WIDTH;
    const factor = (this.#factor = matrix.slice());
    for (let k = this.#size - 1; k >= 0; k--) {
      const [pivot, met] = [factor[placeOf(k, k)], meetings(k)];
      this.logDeterminant += Math.log(pivot);
      for (const i of met) {
        const multiplier = factor[placeOf(k, i)] / pivot;
        for (const j of met)
          if (j <= i) factor[placeOf(i, j)] -= multiplier * factor[placeOf(k, j)];
      }
      for (const i of met) factor[placeOf(k, i)] /= pivot;
    }
  }

  solve(rightSide: Float64Array): Float64Array {
    const [factor, solution] = [this.#factor, rightSide.slice()];
    for (let k = this.#size - 1; k >= 0; k--) {
      for (const i of meetings(k)) solution[i] -= factor[placeOf(k, i)] * solution[k];
    }
    for (let k = 0; k < this.#size; k++) {
      solution[k] /= factor[placeOf(k, k)];
      for (const i of meetings(k)) solution[k] -= factor[placeOf(k, i)] * solution[i];
    }
    return solution;
  }

  /** The inverse's entries at the places that the matrix keeps, by Takahashi's recurrence. */
  inverse(): Float64Array {
    const [factor, inverse] = [this.#factor, bandedMatrix(this.#size)];
    for (let k = 0; k < this.#size; k++) {
      const met = meetings(k);
      let diagonal = 1 / factor[placeOf(k, k)];
      for (const i of met) {
        let entry = 0;
        for (const j of met) entry -= factor[placeOf(k, j)] * inverse[placeOf(i, j)];
        inverse[placeOf(k, i)] = entry;
        diagonal -= factor[placeOf(k, i)] * entry;
      }
      inverse[placeOf(k, k)] = diagonal;
    }
    return inverse;
  }
}
