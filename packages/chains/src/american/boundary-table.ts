/**
 * A boundary takes far longer to solve than a premium takes to integrate, and it depends on only
 * three numbers. So boundaries are solved on a fixed lattice, each when it is first needed, and
 * interpolated. A result never depends on what was asked before it.
 */
import { depthReader, solveBoundary, timeNodes, type UnitPut } from './boundary.ts';

/** The times at which a premium's integral reads the boundary. */
export const PREMIUM_NODES = timeNodes(12);

const readDepths = depthReader([...PREMIUM_NODES.map(({ rootLeft }) => rootLeft), 1]);
const SPACING = { deviation: 0.125, interest: 0.2, excess: 0.15 };
/** A lattice point's key holds its three indices, each well within half of this. */
const STRIDE = 1024;
/** A few megabytes. A day's chains and scenarios need a small part of it. */
const MAX_SOLVED = 50_000;

/** A point's solve starts from a lattice this many times coarser, which saves two thirds of it. */
const COARSENESS = 4;

type Lattice = (x: number, y: number, z: number) => number[];

const coarse = lattice((x, y, z) =>
  solveBoundary(putAt(COARSENESS * x, COARSENESS * y, COARSENESS * z)),
);
const fine = lattice((x, y, z) => {
  const guess = interpolate(coarse, x / COARSENESS, y / COARSENESS, z / COARSENESS);
  return readDepths(solveBoundary(putAt(x, y, z), guess));
});

/** The boundary's depth at each of `PREMIUM_NODES` and, last, now. */
export function tabulatedDepths({ interest, payout, deviation }: UnitPut): number[] {
  // The depth has a kink where the payout equals the interest, which this puts on a lattice plane.
  const excess = Math.asinh((payout / interest - 1) / deviation);
  const x = Math.log(deviation) / SPACING.deviation;
  return interpolate(fine, x, Math.log(interest) / SPACING.interest, excess / SPACING.excess);
}

function putAt(x: number, y: number, z: number): UnitPut {
  const deviation = Math.exp(x * SPACING.deviation);
  const interest = Math.exp(y * SPACING.interest);
  return {
    interest,
    payout: interest * (1 + deviation * Math.sinh(z * SPACING.excess)),
    deviation,
  };
}

function lattice(solve: Lattice): Lattice {
  const solved = new Map<number, number[]>();
  return (x, y, z) => {
    const key = ((x * STRIDE + y) * STRIDE + z) | 0;
    let depths = solved.get(key);
    if (!depths) {
      if (solved.size >= MAX_SOLVED) solved.clear();
      solved.set(key, (depths = solve(x, y, z)));
    }
    return depths;
  };
}

/** Linear on the tetrahedron that is walked by taking the axes in order of their shares. */
function interpolate(at: Lattice, x: number, y: number, z: number): number[] {
  const [i, j, k] = [Math.floor(x), Math.floor(y), Math.floor(z)];
  const [a, b, c] = [x - i, y - j, z - k];
  const depths = at(i, j, k).slice();
  let remaining = Math.max(a, b, c);
  for (let n = 0; n < depths.length; n++) depths[n] *= 1 - remaining;
  while (remaining > 0) {
    const next = Math.max(a < remaining ? a : 0, b < remaining ? b : 0, c < remaining ? c : 0);
    const known = at(i + Number(a > next), j + Number(b > next), k + Number(c > next));
    for (let n = 0; n < depths.length; n++) depths[n] += (remaining - next) * known[n];
    remaining = next;
  }
  return depths;
}
