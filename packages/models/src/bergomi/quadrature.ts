import { gaussHalfNormal, gaussHermite } from '@vixd/numerics';
import { covarianceOver, rotate, type Pair } from './factors.ts';
import type { Settlement } from './settlement.ts';

/** The settlement barely depends on the second rotated variable. A simulation needs less care. */
const NODES = { today: { along: 40, across: 3 }, later: { along: 12, across: 2 } };
const PAYOFF_NODES = 10;
/** Standard deviations beyond which an exercise boundary is never reached. */
const FARTHEST_BOUNDARY = 9;

const dot = (a: Pair, b: Pair): number => a.x * b.x + a.y * b.y;

/** The future's price at time `at`, given the mean that the factors then have for its expiry. */
export function futurePricer(settlement: Settlement, at: number): (mean: Pair) => number {
  const { factors, t, terms, direction, isRoot } = settlement;
  const { along, across } = rotate(direction, covarianceOver(factors, t - at));
  const nodes = at === 0 ? NODES.today : NODES.later;
  const [first, second] = [gaussHermite(nodes.along), gaussHermite(nodes.across)];

  // Exponentials factorise, so what each node does to each term is worked out once.
  const weights: number[] = [];
  const growth: number[] = [];
  first.nodes.forEach((u, i) => {
    second.nodes.forEach((v, j) => {
      weights.push(first.weights[i] * second.weights[j]);
      for (const term of terms) growth.push(Math.exp(u * dot(term, along) + v * dot(term, across)));
    });
  });

  const sizes = new Float64Array(terms.length);
  return (mean) => {
    for (let j = 0; j < sizes.length; j++)
      sizes[j] = terms[j].weight * Math.exp(dot(terms[j], mean));
    let price = 0;
    for (let node = 0; node < weights.length; node++) {
      price += weights[node] * settle(sizes, growth, node, isRoot);
    }
    return price;
  };
}

export function meanSettlement(settlement: Settlement): number {
  return futurePricer(settlement, 0)({ x: 0, y: 0 });
}

/**
 * For each value of the second rotated variable, finds where the first crosses the strike, and
 * integrates the payoff from there outward, where it is smooth, with a half-normal rule.
 */
export function settlementTimeValues(
  settlement: Settlement,
  moneyness: readonly number[],
): number[] {
  const { factors, t, terms, direction, isRoot } = settlement;
  const { along, across } = rotate(direction, covarianceOver(factors, t));
  const forward = meanSettlement(settlement);
  const outward = gaussHalfNormal(PAYOFF_NODES);
  const slopes = Float64Array.from(terms, (term) => dot(term, along));
  const growthOf = (sign: number): number[] =>
    [...outward.nodes].flatMap((u) => [...slopes].map((slope) => Math.exp(sign * slope * u)));
  const [upward, downward] = [growthOf(1), growthOf(-1)];

  const values = moneyness.map(() => 0);
  const sizes = new Float64Array(terms.length);
  const second = gaussHermite(NODES.today.across);
  second.nodes.forEach((v, j) => {
    const bases = Float64Array.from(terms, (term) => term.weight * Math.exp(v * dot(term, across)));
    let boundary = 0;
    moneyness.forEach((share, k) => {
      const strike = share * forward;
      const sign = share < 1 ? -1 : 1;
      const found = crossing(bases, slopes, isRoot ? strike * strike : strike, boundary, sizes);
      if (found === undefined) return;
      boundary = found;
      let integral = 0;
      for (let node = 0; node < PAYOFF_NODES; node++) {
        const payoff = sign * (settle(sizes, sign > 0 ? upward : downward, node, isRoot) - strike);
        const shift = Math.exp(-boundary * (boundary / 2 + sign * outward.nodes[node]));
        integral += outward.weights[node] * shift * payoff;
      }
      values[k] += (second.weights[j] * integral) / 2 / forward;
    });
  });
  return values;
}

function settle(sizes: Float64Array, growth: number[], node: number, isRoot: boolean): number {
  let sum = 0;
  for (let j = 0; j < sizes.length; j++) sum += sizes[j] * growth[node * sizes.length + j];
  return isRoot ? Math.sqrt(sum) : sum;
}

/**
 * Where the sum of `bases` exp(`slopes` x) reaches `level`, with its terms there left in `sizes`.
 * Its logarithm is convex, so Newton's method cannot miss. A price is stationary in its exercise
 * boundary, so a coarse root will do.
 */
function crossing(
  bases: Float64Array,
  slopes: Float64Array,
  level: number,
  start: number,
  sizes: Float64Array,
): number | undefined {
  for (let x = start; x > -FARTHEST_BOUNDARY;) {
    let sum = 0;
    let slope = 0;
    for (let j = 0; j < sizes.length; j++) {
      sizes[j] = bases[j] * Math.exp(slopes[j] * x);
      sum += sizes[j];
      slope += sizes[j] * slopes[j];
    }
    const step = (Math.log(level / sum) * sum) / slope;
    if (Math.abs(step) < 1e-6) return x;
    if (x === FARTHEST_BOUNDARY && step > 0) return undefined;
    x = Math.min(x + step, FARTHEST_BOUNDARY);
  }
  return undefined;
}
