/** Nodes ascend. Rules are cached and shared, so do not write to them. */
export interface QuadratureRule {
  readonly nodes: Float64Array;
  readonly weights: Float64Array;
}

/** Integrates over [-1, 1]. Exact for polynomials of degree below 2n. */
export const gaussLegendre = gaussRules((k) => k / Math.sqrt(4 * k * k - 1), 2);

/** Takes the mean over a standard normal variable: the weights sum to 1. */
export const gaussHermite = gaussRules(Math.sqrt, 1);

/**
 * The rules of a symmetric measure of total `mass`, whose orthonormal polynomials obey
 * x p(k) = b(k+1) p(k+1) + b(k) p(k-1) (Golub and Welsch 1969).
 */
function gaussRules(b: (k: number) => number, mass: number): (n: number) => QuadratureRule {
  const cache = new Map<number, QuadratureRule>();
  return (n) => {
    let rule = cache.get(n);
    if (!rule) {
      const couplings = Float64Array.from({ length: n }, (_, k) => (k === 0 ? 0 : b(k)));
      const nodes = new Float64Array(n);
      for (let i = 0; i < n >> 1; i++) {
        nodes[i] = negativeEigenvalue(couplings, i);
        nodes[n - 1 - i] = -nodes[i];
      }
      rule = { nodes, weights: nodes.map((x) => mass / sumOfSquares(couplings, x)) };
      cache.set(n, rule);
    }
    return rule;
  };
}

/** Bisection on the Sturm count of the Jacobi matrix. */
function negativeEigenvalue(couplings: Float64Array, index: number): number {
  let low = -2 * Math.max(...couplings);
  let high = 0;
  for (let x = low / 2; x > low && x < high; x = (low + high) / 2) {
    let below = 0;
    let pivot = 1;
    for (let k = 0; k < couplings.length; k++) {
      pivot = -x - (couplings[k] * couplings[k]) / pivot;
      if (pivot < 0) below++;
    }
    if (below > index) high = x;
    else low = x;
  }
  return high;
}

function sumOfSquares(couplings: Float64Array, x: number): number {
  let previous = 0;
  let current = 1;
  let sum = 1;
  for (let k = 1; k < couplings.length; k++) {
    const next = (x * current - couplings[k - 1] * previous) / couplings[k];
    previous = current;
    current = next;
    sum += next * next;
  }
  return sum;
}
