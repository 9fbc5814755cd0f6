import { Doubles } from '../../numerics/assembly/index';
import { MAX_KNOTS } from './sizes';

/**
 * Overwrites `vector` with the solution of A x = vector, and the lower triangle of the positive
 * definite A with its factor. The diagonal holds reciprocals.
 */
export function solveInPlace(matrix: Doubles, vector: Doubles, size: i32): void {
  for (let i = 0; i < size; i++) {
    const row = matrix.from(i * MAX_KNOTS);
    for (let j = 0; j < i; j++) {
      const above = matrix.from(j * MAX_KNOTS);
      row[j] = inline.always(remainder(row[j], row, above, j)) * above[j];
    }
    row[i] = 1 / Math.sqrt(remainder(row[i], row, row, i));
    vector[i] = remainder(vector[i], row, vector, i) * row[i];
  }
  for (let i = size - 1; i >= 0; i--) {
    const row = matrix.from(i * MAX_KNOTS);
    vector[i] *= row[i];
    for (let j = 0; j < i; j++) vector[j] -= row[j] * vector[i];
  }
}

function remainder(start: f64, a: Doubles, b: Doubles, count: i32): f64 {
  for (let k = 0; k < count; k++) start -= a[k] * b[k];
  return start;
}
