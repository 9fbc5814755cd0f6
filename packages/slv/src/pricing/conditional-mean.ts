import { LEVELS, NODES, tabulate } from '../engine/levels.ts';

/** Neighbouring nodes are tied together with the weight of this many particles. */
const TIE = 5;

/** And further, so as to average over this share of the level's standard deviation. */
const BANDWIDTH = 0.1;

const INVERSE_SQUARED_CELLS = tabulate((level, node) => (LEVELS[node + 1] - level) ** -2 || 0);
const sweep = new Float64Array(NODES);

function varianceOfLevel(bins: Float32Array): number {
  let particles = 0;
  let distance = 0;
  for (let node = 0; node < NODES; node++) {
    particles += bins[4 * node];
    distance += bins[4 * node] * Math.abs(LEVELS[node] - 1);
  }
  // From the mean absolute deviation, which one particle far out in the tail does not move.
  return (Math.PI / 2) * (distance / particles) ** 2;
}

/**
 * A conditional expectation at each node, from linear bins whose first sum counts the particles.
 * `sumAt` gives the quantity's sum at a node. This is Whittaker's smoother: where particles are
 * few a node leans on its neighbours, and beyond the last one the estimate is flat.
 */
export function conditionalMean(bins: Float32Array, sumAt: (node: number) => number): Float64Array {
  const means = new Float64Array(NODES);
  const reach = BANDWIDTH ** 2 * varianceOfLevel(bins);
  let tieBelow = 0;
  let sweepBelow = 0;
  let meanBelow = 0;
  for (let node = 0; node < NODES; node++) {
    const particles = bins[4 * node];
    const tieAbove = node < NODES - 1 ? TIE + particles * reach * INVERSE_SQUARED_CELLS[node] : 0;
    const pivot = particles + tieAbove + tieBelow * (1 - sweepBelow);
    sweep[node] = sweepBelow = tieAbove / pivot;
    means[node] = meanBelow = (sumAt(node) + tieBelow * meanBelow) / pivot;
    tieBelow = tieAbove;
  }
  for (let node = NODES - 2; node >= 0; node--) means[node] += sweep[node] * means[node + 1];
  return means;
}
