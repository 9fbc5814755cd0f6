/** Polynomials, as their coefficients from the constant up. */

export function valueOf(polynomial: readonly number[], x: number): number {
  let value = 0;
  for (let power = polynomial.length - 1; power >= 0; power--)
    value = value * x + polynomial[power];
  return value;
}

export function squared(polynomial: readonly number[]): number[] {
  const square = new Array<number>(2 * polynomial.length - 1).fill(0);
  polynomial.forEach((a, i) => polynomial.forEach((b, j) => (square[i + j] += a * b)));
  return square;
}

/** E[p(x + G)] as a polynomial in x, for a centred normal G of this variance. */
export function meanWithNoise(polynomial: readonly number[], variance: number): number[] {
  return polynomial.map((_, power) => {
    let sum = 0;
    // The binomial coefficient times the moment of G, for each even power of G.
    for (let k = 0, factor = 1; power + k < polynomial.length; k += 2) {
      sum += factor * polynomial[power + k];
      factor *= (variance * (power + k + 1) * (power + k + 2)) / (k + 2);
    }
    return sum;
  });
}
