/**
 * The exercise boundary of an American put, from the integral equation that value matching gives
 * (Andersen, Lake and Offengenden, "High-performance American option pricing", 2016: system B).
 */
import { gaussLegendre, millsRatio, SQRT_TWO_PI } from '@vixd/numerics';

/** A put with a strike of 1 and a life of 1, so rates are multiplied by `t`. `interest` is positive. */
export interface UnitPut {
  interest: number;
  payout: number;
  deviation: number;
}

/** A point of an integral over a span of time. The roots are of shares of the span. */
export interface TimeNode {
  rootElapsed: number;
  rootLeft: number;
  weight: number;
}

const COLLOCATIONS = 6;
const MAX_ITERATIONS = 60;
/** In deviations. */
const TOLERANCE = 3e-4;

/** Chebyshev's points in the root of the time left. The first is expiry, where the depth is zero. */
const ROOT_TIMES = Array.from(
  { length: COLLOCATIONS + 1 },
  (_, i) => (1 - Math.cos((Math.PI * i) / COLLOCATIONS)) / 2,
);
const NODES = timeNodes(7);
/** For each collocation point, how to read the boundary at each node of its integral. */
const READINGS = ROOT_TIMES.map((root) => NODES.map(({ rootLeft }) => lagrange(root * rootLeft)));

/** Integrands go as a square root at both ends, and are smooth in θ, where the time is sin²θ. */
export function timeNodes(count: number): TimeNode[] {
  const { nodes, weights } = gaussLegendre(count);
  return Array.from(nodes, (node, i) => {
    const angle = (Math.PI / 4) * (1 + node);
    const weight = (Math.PI / 4) * weights[i] * Math.sin(2 * angle);
    return { rootElapsed: Math.sin(angle), rootLeft: Math.cos(angle), weight };
  });
}

/** The log of the boundary just before expiry: the strike, or where the payout outweighs the interest. */
export function logLimit({ interest, payout }: UnitPut): number {
  return payout > interest ? Math.log(interest / payout) : 0;
}

/** exp(-decay) Φ(-d), with one exponential where the usual case would take two or three. */
export function discountedTail(d: number, decay: number): number {
  const tail = (Math.exp(-decay - (d * d) / 2) * millsRatio(Math.abs(d))) / SQRT_TWO_PI;
  return d < 0 ? Math.exp(-decay) - tail : tail;
}

/** How many deviations the boundary lies below its limit, at each collocation point. */
export function solveBoundary(put: UnitPut, guess?: readonly number[]): number[] {
  const depths = guess ? [...guess] : ROOT_TIMES.map((root) => 0.6 * root);
  for (let iteration = 0; iteration < MAX_ITERATIONS; iteration++) {
    let change = 0;
    for (let point = 1; point <= COLLOCATIONS; point++) {
      const depth = improvedDepth(put, depths, point);
      change = Math.max(change, Math.abs(depth - depths[point]));
      depths[point] = depth;
    }
    if (change < TOLERANCE) break;
  }
  return depths;
}

/** Reads solved boundaries at these roots of the time left. */
export function depthReader(rootTimes: readonly number[]): (depths: number[]) => number[] {
  const readings = rootTimes.map(lagrange);
  return (depths) => readings.map((weights) => depthAt(depths, weights));
}

/** At the boundary, the cash that waiting defers is worth as much as the asset that it defers. */
function improvedDepth(put: UnitPut, depths: number[], point: number): number {
  const { interest, payout, deviation } = put;
  const limit = logLimit(put);
  const drift = (interest - payout) / deviation - deviation / 2;
  const root = ROOT_TIMES[point];
  const life = root * root;
  const atExpiry = (limit / deviation - depths[point]) / root + drift * root;
  let cash = discountedTail(-atExpiry, interest * life);
  let asset = discountedTail(-atExpiry - deviation * root, payout * life);
  for (let i = 0; i < NODES.length; i++) {
    const rootWait = root * NODES[i].rootElapsed;
    const wait = rootWait * rootWait;
    const weight = life * NODES[i].weight;
    const d2 = (depthAt(depths, READINGS[point][i]) - depths[point]) / rootWait + drift * rootWait;
    cash += weight * interest * discountedTail(-d2, interest * wait);
    asset += weight * payout * discountedTail(-d2 - deviation * rootWait, payout * wait);
  }
  // A negative payout can outweigh the rest, but only from a guess that is too deep.
  if (!(asset > 0 && cash > 0)) return depths[point] / 2;
  return Math.max((limit - Math.log(cash / asset)) / deviation, 0);
}

/** The square of the depth is the smoother function, so that is what is interpolated. */
function depthAt(depths: number[], weights: number[]): number {
  let square = 0;
  for (let i = 1; i <= COLLOCATIONS; i++) square += weights[i] * depths[i] * depths[i];
  return square > 0 ? Math.sqrt(square) : 0;
}

function lagrange(root: number): number[] {
  return ROOT_TIMES.map((own) =>
    ROOT_TIMES.reduce(
      (weight, other) => (other === own ? weight : (weight * (root - other)) / (own - other)),
      1,
    ),
  );
}
