// A boundary takes far longer to solve than a premium takes to integrate, and it depends on only
// three numbers. So boundaries are solved on a fixed lattice, each when it is first needed, and
// interpolated. A result never depends on what was asked before it.
import { addScaled, Doubles, Pair } from '../../numerics/assembly/index';
import { assetOf, cashOf, solveBoundary } from './boundary';
import { BOUNDARY_NODES, COLLOCATIONS, depthAt, PREMIUM_NODES, rootTimes } from './quadrature';

/** The depth at each of a premium's nodes and then now, in an even number of places. */
export const DEPTHS = PREMIUM_NODES + 2;

const DEVIATION_SPACING: f64 = 0.125;
const INTEREST_SPACING: f64 = 0.2;
const EXCESS_SPACING: f64 = 0.15;
/**
 * The spacings of the two lattices. A fine point's solve starts from the coarse one, which keeps
 * the depths at the collocation points. That saves two thirds of it.
 */
const FINE = 1;
const COARSE = 4;

/** A point's key holds its three indices, each well within half of this. */
const STRIDE = 1024;
/** A few megabytes. A day's chains and scenarios need a small part of it. */
const MAX_SOLVED = 50_000;
const SLOT_BITS = 16;
const SLOTS = 1 << SLOT_BITS;

/** An open hash table: a key, and one more than the number of its entry. */
const slots = memory.data(8 * SLOTS, 16);
const entries = changetype<Doubles>(memory.data(8 * DEPTHS * MAX_SOLVED, 16));
let solved = 0;

const fineGuess = changetype<Doubles>(memory.data(8 * DEPTHS, 16));
const coarseGuess = changetype<Doubles>(memory.data(8 * DEPTHS, 16));

export function tabulate(rates: v128, deviation: f64, depths: Doubles): void {
  // The depth has a kink where the payout equals the interest, which this puts on a lattice plane.
  const z = Math.asinh((assetOf(rates) / cashOf(rates) - 1) / deviation) / EXCESS_SPACING;
  const logs = Pair.log(Pair.of(deviation, cashOf(rates)));
  const x = f64x2.extract_lane(logs, 0) / DEVIATION_SPACING;
  interpolate(FINE, x, f64x2.extract_lane(logs, 1) / INTEREST_SPACING, z, depths);
}

/** Linear on the tetrahedron that is walked by taking the axes in order of their shares. */
function interpolate(lattice: i32, x: f64, y: f64, z: f64, depths: Doubles): void {
  const i = <i32>floor(x);
  const j = <i32>floor(y);
  const k = <i32>floor(z);
  const a = x - floor(x);
  const b = y - floor(y);
  const c = z - floor(z);
  for (let n = 0; n < DEPTHS; n++) depths[n] = 0;
  for (let remaining: f64 = 1; remaining > 0;) {
    let next: f64 = a < remaining ? a : 0;
    if (b < remaining && b > next) next = b;
    if (c < remaining && c > next) next = c;
    const corner = pointOf(lattice, i + <i32>(a > next), j + <i32>(b > next), k + <i32>(c > next));
    addScaled(depths, corner, remaining - next, DEPTHS);
    remaining = next;
  }
}

/** It holds until the next point is asked for. */
function pointOf(lattice: i32, i: i32, j: i32, k: i32): Doubles {
  const key = 2 * ((i * STRIDE + j) * STRIDE + k) + <i32>(lattice == FINE);
  const known = load<i32>(slotOf(key), 4);
  if (known) return entries.from((known - 1) * DEPTHS);

  const points = solvePoint(lattice, i, j, k);
  if (solved == MAX_SOLVED) {
    memory.fill(slots, 0, 8 * SLOTS);
    solved = 0;
  }
  const entry = entries.from(solved++ * DEPTHS);
  const slot = slotOf(key);
  store<i32>(slot, key);
  store<i32>(slot, solved, 4);
  entry.copy(points, DEPTHS);
  if (lattice == COARSE) return entry;
  for (let node = 0; node < PREMIUM_NODES; node++) {
    entry[node] = depthAt(points, COLLOCATIONS - 1, BOUNDARY_NODES + node);
  }
  entry[PREMIUM_NODES] = points[COLLOCATIONS - 1];
  return entry;
}

function slotOf(key: i32): usize {
  let slot = (key * 0x9e3779b1) >>> (32 - SLOT_BITS);
  while (load<i32>(slots + 8 * slot, 4) && load<i32>(slots + 8 * slot) != key) {
    slot = (slot + 1) & (SLOTS - 1);
  }
  return slots + 8 * slot;
}

function solvePoint(lattice: i32, i: i32, j: i32, k: i32): Doubles {
  const depths = lattice == FINE ? fineGuess : coarseGuess;
  if (lattice == FINE) {
    interpolate(COARSE, <f64>i / COARSE, <f64>j / COARSE, <f64>k / COARSE, depths);
  } else {
    for (let point = 0; point < COLLOCATIONS; point++) depths[point] = 0.6 * rootTimes[point];
  }
  const deviation = Math.exp(DEVIATION_SPACING * (lattice * i));
  const interest = Math.exp(INTEREST_SPACING * (lattice * j));
  const payout = interest * (1 + deviation * Math.sinh(EXCESS_SPACING * (lattice * k)));
  solveBoundary(Pair.of(interest, payout), deviation, depths);
  return depths;
}
