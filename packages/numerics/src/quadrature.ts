/** Nodes ascend. Rules are cached and shared, so do not write to them. */
export interface QuadratureRule {
  readonly nodes: Float64Array;
  readonly weights: Float64Array;
}

/** A measure's orthonormal polynomials obey x p(k) = b(k+1) p(k+1) + a(k) p(k) + b(k) p(k-1). */
interface Recurrence {
  a: number[];
  b: number[];
  mass: number;
}

/** Integrates over [-1, 1]. Exact for polynomials of degree below 2n. */
export const gaussLegendre = gaussRules((n) =>
  symmetric(n, (k) => k / Math.sqrt(4 * k * k - 1), 2),
);

/** Takes the mean over a standard normal variable: the weights sum to 1. */
export const gaussHermite = gaussRules((n) => symmetric(n, Math.sqrt, 1));

/** Takes the mean over the absolute value of a standard normal variable, for n up to 20. */
export const gaussHalfNormal = gaussRules(halfNormalRecurrence);

function symmetric(n: number, coupling: (k: number) => number, mass: number): Recurrence {
  const b = Array.from({ length: n }, (_, k) => (k === 0 ? 0 : coupling(k)));
  return { a: b.map(() => 0), b, mass };
}

/** There is no formula, so orthogonalise on a fine rule (the Stieltjes procedure). */
function halfNormalRecurrence(n: number): Recurrence {
  const halfRange = 8;
  const fine = gaussLegendre(96);
  const xs = fine.nodes.map((node) => halfRange * (node + 1));
  const recurrence: Recurrence = { a: [], b: [], mass: 1 };
  // Each polynomial is held at the fine nodes, times the root of the measure there.
  let previous = new Float64Array(xs.length);
  let current = xs.map((x, i) => Math.sqrt(fine.weights[i] * Math.exp(-0.5 * x * x)));
  for (let k = 0; k < n; k++) {
    const norm = Math.hypot(...current);
    const unit = current.map((value) => value / norm);
    const centre = unit.reduce((sum, value, i) => sum + xs[i] * value * value, 0);
    recurrence.a.push(centre);
    recurrence.b.push(k === 0 ? 0 : norm);
    current = unit.map((value, i) => (xs[i] - centre) * value - norm * previous[i]);
    previous = unit;
  }
  return recurrence;
}

/** The nodes are the eigenvalues of the recurrence's matrix (Golub and Welsch 1969). */
function gaussRules(recurrenceOf: (n: number) => Recurrence): (n: number) => QuadratureRule {
  const cache = new Map<number, QuadratureRule>();
  return (n) => {
    let rule = cache.get(n);
    if (!rule) {
      const recurrence = recurrenceOf(n);
      const nodes = new Float64Array(n).map((_, index) => eigenvalue(recurrence, index));
      rule = { nodes, weights: nodes.map((x) => recurrence.mass / sumOfSquares(recurrence, x)) };
      cache.set(n, rule);
    }
    return rule;
  };
}

/** Bisection on the Sturm count. */
function eigenvalue({ a, b }: Recurrence, index: number): number {
  let high = Math.max(...a) + 2 * Math.max(...b);
  let low = -high;
  for (let halving = 0; halving < 64; halving++) {
    const x = (low + high) / 2;
    let below = 0;
    let pivot = 1;
    for (let k = 0; k < a.length; k++) {
      pivot = a[k] - x - (b[k] * b[k]) / pivot;
      if (pivot < 0) below++;
    }
    if (below > index) high = x;
    else low = x;
  }
  return low;
}

function sumOfSquares({ a, b }: Recurrence, x: number): number {
  let previous = 0;
  let current = 1;
  let sum = 1;
  for (let k = 1; k < a.length; k++) {
    const next = ((x - a[k - 1]) * current - b[k - 1] * previous) / b[k];
    previous = current;
    current = next;
    sum += next * next;
  }
  return sum;
}
