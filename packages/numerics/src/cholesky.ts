/** Square matrices are flat and row-major. Of a symmetric one, only the lower triangle is read. */

/** The lower factor L of A = L Lᵀ, or `undefined` when A is not positive definite. */
export function cholesky(matrix: ArrayLike<number>): Float64Array | undefined {
  const size = Math.round(Math.sqrt(matrix.length));
  const factor = new Float64Array(size * size);
  for (let row = 0; row < size; row++) {
    for (let column = 0; column <= row; column++) {
      let sum = matrix[row * size + column];
      for (let k = 0; k < column; k++) sum -= factor[row * size + k] * factor[column * size + k];
      if (column < row) factor[row * size + column] = sum / factor[column * size + column];
      else if (sum > 0) factor[row * size + row] = Math.sqrt(sum);
      else return undefined;
    }
  }
  return factor;
}

/** Solves L Lᵀ x = b, given the factor from `cholesky`. */
export function solveFactored(factor: Float64Array, rightSide: ArrayLike<number>): Float64Array {
  const size = rightSide.length;
  const solution = Float64Array.from(rightSide);
  for (let row = 0; row < size; row++) {
    for (let k = 0; k < row; k++) solution[row] -= factor[row * size + k] * solution[k];
    solution[row] /= factor[row * size + row];
  }
  for (let row = size - 1; row >= 0; row--) {
    solution[row] /= factor[row * size + row];
    for (let k = 0; k < row; k++) solution[k] -= factor[row * size + k] * solution[row];
  }
  return solution;
}

/** Solves A x = b, or gives `undefined` when A is not positive definite. */
export function solveSymmetric(
  matrix: ArrayLike<number>,
  rightSide: ArrayLike<number>,
): Float64Array | undefined {
  const factor = cholesky(matrix);
  return factor && solveFactored(factor, rightSide);
}
