/**
 * A boundary takes far longer to solve than a premium takes to integrate, and it depends on only
 * three numbers. So boundaries are solved on a fixed lattice, each when it is first needed, and
 * interpolated. A result never depends on what was asked before it.
 */
import { boundaryDepths, timeNodes, type UnitPut } from './boundary.ts';

/** The times at which a premium's integral reads the boundary. */
export const PREMIUM_NODES = timeNodes(12);

const ROOT_TIMES = [...PREMIUM_NODES.map(({ rootLeft }) => rootLeft), 1];
const SPACING = { deviation: 0.125, interest: 0.2, excess: 0.15 };
/** A lattice point's key holds its three indices, each well within half of this. */
const STRIDE = 1024;
/** A few megabytes. A day's chains and scenarios need a small part of it. */
const MAX_SOLVED = 50_000;

const solved = new Map<number, number[]>();

/** The boundary's depth at each of `PREMIUM_NODES` and, last, now. */
export function tabulatedDepths({ interest, payout, deviation }: UnitPut): number[] {
  // The depth has a kink where the payout equals the interest, which this puts on a lattice plane.
  const excess = Math.asinh((payout / interest - 1) / deviation);
  const x = Math.log(deviation) / SPACING.deviation;
  const y = Math.log(interest) / SPACING.interest;
  const z = excess / SPACING.excess;
  const corner = [Math.floor(x), Math.floor(y), Math.floor(z)];
  const shares = [x - corner[0], y - corner[1], z - corner[2]];
  const depths = new Array<number>(ROOT_TIMES.length).fill(0);

  // Linear on the tetrahedron that is walked by taking the axes in order of their shares.
  let remaining = 1;
  while (remaining > 0) {
    let axis = shares[1] > shares[0] ? 1 : 0;
    if (shares[2] > shares[axis]) axis = 2;
    const weight = remaining - shares[axis];
    const known = depthsAt(corner);
    for (let i = 0; i < depths.length; i++) depths[i] += weight * known[i];
    remaining = shares[axis];
    corner[axis]++;
    shares[axis] = 0;
  }
  return depths;
}

function depthsAt(point: number[]): number[] {
  const key = (point[0] * STRIDE + point[1]) * STRIDE + point[2];
  let depths = solved.get(key);
  if (!depths) {
    const deviation = Math.exp(point[0] * SPACING.deviation);
    const interest = Math.exp(point[1] * SPACING.interest);
    const payout = interest * (1 + deviation * Math.sinh(point[2] * SPACING.excess));
    depths = boundaryDepths({ interest, payout, deviation }, ROOT_TIMES);
    if (solved.size >= MAX_SOLVED) solved.clear();
    solved.set(key, depths);
  }
  return depths;
}
