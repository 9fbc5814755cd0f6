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
  const position = [
    Math.log(deviation) / SPACING.deviation,
    Math.log(interest) / SPACING.interest,
    excess / SPACING.excess,
  ];
  const corner = position.map(Math.floor);
  const shares = position.map((coordinate, axis) => coordinate - corner[axis]);
  const depths = ROOT_TIMES.map(() => 0);

  // Linear on the tetrahedron that is walked by taking the axes in order of their shares.
  let remaining = 1;
  for (let vertex = 0; vertex <= position.length; vertex++) {
    const share = Math.max(shares[0], shares[1], shares[2], 0);
    const known = depthsAt(corner);
    for (let i = 0; i < depths.length; i++) depths[i] += (remaining - share) * known[i];
    if (share === 0) break;
    const axis = shares.indexOf(share);
    corner[axis]++;
    shares[axis] = 0;
    remaining = share;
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
