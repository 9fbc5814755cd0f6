// The times at which the exercise boundary is solved, and at which integrals over time read it.
import { Doubles } from '../../numerics/assembly/index';

export const COLLOCATIONS = 6;
/** The nodes of the boundary's own integrals come first, and then those of a premium's. */
export const BOUNDARY_NODES = 7;
export const PREMIUM_NODES = 12;
const NODES = BOUNDARY_NODES + PREMIUM_NODES;

/** Gauss and Legendre's two rules on [-1, 1], from the caller. */
export const gaussNodes = changetype<Doubles>(memory.data(8 * NODES, 16));
export const gaussWeights = changetype<Doubles>(memory.data(8 * NODES, 16));

/** By node: the root of the share of the span that has passed, and its weight. */
export const rootsElapsed = changetype<Doubles>(memory.data(8 * NODES, 16));
export const weights = changetype<Doubles>(memory.data(8 * NODES, 16));
/** Chebyshev's points in the root of the time left. At expiry, the one before them, the depth is zero. */
export const rootTimes = changetype<Doubles>(memory.data(8 * COLLOCATIONS, 16));
/** For each point and each node of an integral over its time left, the weights of the points there. */
const readings = changetype<Doubles>(memory.data(8 * COLLOCATIONS * NODES * COLLOCATIONS, 16));

/** Integrands go as a square root at both ends, and are smooth in θ, where the time is sin²θ. */
export function prepare(): void {
  for (let point = 0; point < COLLOCATIONS; point++) {
    rootTimes[point] = (1 - Math.cos((Math.PI * (point + 1)) / COLLOCATIONS)) / 2;
  }
  for (let node = 0; node < NODES; node++) {
    const angle = (Math.PI / 4) * (1 + gaussNodes[node]);
    rootsElapsed[node] = Math.sin(angle);
    weights[node] = (Math.PI / 4) * gaussWeights[node] * Math.sin(2 * angle);
    for (let point = 0; point < COLLOCATIONS; point++) {
      const root = rootTimes[point] * Math.cos(angle);
      for (let own = 0; own < COLLOCATIONS; own++)
        readingOf(point, node)[own] = lagrange(own, root);
    }
  }
}

/** The square of the depth is the smoother function, so that is what is interpolated. */
export function depthAt(depths: Doubles, point: i32, node: i32): f64 {
  const reading = readingOf(point, node);
  let square: f64 = 0;
  for (let i = 0; i < COLLOCATIONS; i++) square += reading[i] * depths[i] * depths[i];
  return square > 0 ? Math.sqrt(square) : 0;
}

function readingOf(point: i32, node: i32): Doubles {
  return readings.from((point * NODES + node) * COLLOCATIONS);
}

function lagrange(own: i32, root: f64): f64 {
  let weight = root / rootTimes[own];
  for (let other = 0; other < COLLOCATIONS; other++) {
    if (other != own) weight *= (root - rootTimes[other]) / (rootTimes[own] - rootTimes[other]);
  }
  return weight;
}
