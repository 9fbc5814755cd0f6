/** Row i reads `lower[i] x[i-1] + diagonal[i] x[i] + upper[i] x[i+1]`. All three have length n. */
export interface Tridiagonal {
  lower: ArrayLike<number>;
  diagonal: ArrayLike<number>;
  upper: ArrayLike<number>;
}

let multipliers = new Float64Array(0);

/**
 * The Thomas algorithm. It does not pivot, so the matrix should be diagonally dominant. Pass
 * `solution`, which may be `rightSide` itself, to solve without allocating.
 */
export function solveTridiagonal(
  { lower, diagonal, upper }: Tridiagonal,
  rightSide: ArrayLike<number>,
  solution: Float64Array = new Float64Array(diagonal.length),
): Float64Array {
  const size = diagonal.length;
  if (multipliers.length < size) multipliers = new Float64Array(size);
  const ratios = multipliers;
  let inversePivot = 1 / diagonal[0];
  solution[0] = rightSide[0] * inversePivot;
  for (let i = 1; i < size; i++) {
    ratios[i - 1] = upper[i - 1] * inversePivot;
    inversePivot = 1 / (diagonal[i] - lower[i] * ratios[i - 1]);
    solution[i] = (rightSide[i] - lower[i] * solution[i - 1]) * inversePivot;
  }
  for (let i = size - 2; i >= 0; i--) solution[i] -= ratios[i] * solution[i + 1];
  return solution;
}
