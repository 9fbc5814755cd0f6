// The derivatives of every call by the volatility at each knot. Each solves the same tridiagonal
// systems as the prices did, so all sixteen reuse those factors, four to a vector. Single precision
// is enough, since they only steer the search.
import { Singles } from '../../numerics/assembly/index';
import { cellVols, gains, innerFactors, inversePivots, joints, outerFactors } from './march';
import { MAX_KNOTS, MAX_NODES } from './sizes';
import { alongs, implicitness, knotAt, placeOf, places, steps } from './steps';

const ROW_BYTES = 4 * MAX_KNOTS;
const tangents = memory.data(ROW_BYTES * MAX_NODES, 16);
const sweeps = memory.data(ROW_BYTES * MAX_NODES, 16);

/** Stands in for zero, because tails that decay into subnormal numbers are slow on many processors. */
const NEGLIGIBLE: f32 = 1e-20;

/** By knot. */
export function tangentsAt(node: i32): Singles {
  return changetype<Singles>(tangents + ROW_BYTES * placeOf(node));
}

export function tangentAt(node: i32, knot: i32): f64 {
  return tangentsAt(node)[knot];
}

/** Follows `march`. */
export function differentiate(): void {
  for (let offset = 0; offset < ROW_BYTES * places; offset += 16) {
    v128.store(tangents + offset, f32x4.splat(NEGLIGIBLE));
  }
  for (let step = 0; step < steps; step++) {
    for (let half = 0; half < 2; half++) sweepIn(step * places, half, places);
    for (let half = 0; half < 2; half++) sweepOut(step, places - 2 + half);
  }
}

function sweepIn(first: i32, place: i32, end: i32): void {
  let a = f32x4.splat(0);
  let b = a;
  let c = a;
  let d = a;
  const knots = f32x4(0, 1, 2, 3);
  const four = f32x4.splat(4);
  const one = f32x4.splat(1);
  do {
    const cell = first + place;
    const row = ROW_BYTES * place;
    // The gain is the diffusion term itself, and that is proportional to λ².
    const source = f32x4.splat((2 * gains[cell]) / cellVols[cell]);
    const inverse = inversePivots.spread(cell);
    const outer = outerFactors.spread(cell);
    const distanceA = f32x4.sub(f32x4.splat(<f32>(alongs[cell] + knotAt(cell))), knots);
    const distanceB = f32x4.sub(distanceA, four);
    const distanceC = f32x4.sub(distanceB, four);
    const distanceD = f32x4.sub(distanceC, four);
    a = inline.always(eliminate(row, distanceA, one, source, inverse, f32x4.mul(outer, a)));
    b = inline.always(eliminate(row + 16, distanceB, one, source, inverse, f32x4.mul(outer, b)));
    c = inline.always(eliminate(row + 32, distanceC, one, source, inverse, f32x4.mul(outer, c)));
    d = inline.always(eliminate(row + 48, distanceD, one, source, inverse, f32x4.mul(outer, d)));
  } while ((place += 2) < end);
}

/** A knot's share in λ falls linearly from one to zero with its distance from the node. */
function eliminate(
  offset: i32,
  distance: v128,
  one: v128,
  source: v128,
  inverse: v128,
  carried: v128,
): v128 {
  const share = f32x4.sub(one, f32x4.pmin(f32x4.abs(distance), one));
  const known = f32x4.add(v128.load(tangents + offset), f32x4.mul(source, share));
  const swept = f32x4.add(f32x4.mul(inverse, known), carried);
  v128.store(sweeps + offset, swept);
  return swept;
}

/** The solution at the other half's innermost node, from which this half starts. */
function across(step: i32, place: i32, offset: i32): v128 {
  const own = v128.load(sweeps + ROW_BYTES * place + offset);
  const other = v128.load(sweeps + ROW_BYTES * (place ^ 1) + offset);
  const joined = f32x4.add(other, f32x4.mul(innerFactors.spread(step * places + (place ^ 1)), own));
  return f32x4.mul(joined, f32x4.splat(<f32>joints[step]));
}

function sweepOut(step: i32, place: i32): void {
  const extrapolation = f32x4.splat(<f32>(1 / implicitness[step]));
  const first = step * places;
  let a = inline.always(across(step, place, 0));
  let b = inline.always(across(step, place, 16));
  let c = inline.always(across(step, place, 32));
  let d = inline.always(across(step, place, 48));
  do {
    const inner = innerFactors.spread(first + place);
    const row = ROW_BYTES * place;
    a = inline.always(substitute(row, inner, extrapolation, a));
    b = inline.always(substitute(row + 16, inner, extrapolation, b));
    c = inline.always(substitute(row + 32, inner, extrapolation, c));
    d = inline.always(substitute(row + 48, inner, extrapolation, d));
  } while ((place -= 2) >= 0);
}

function substitute(offset: i32, inner: v128, extrapolation: v128, within: v128): v128 {
  const solved = f32x4.add(v128.load(sweeps + offset), f32x4.mul(inner, within));
  const before = v128.load(tangents + offset);
  const gain = f32x4.mul(extrapolation, f32x4.sub(solved, before));
  v128.store(tangents + offset, f32x4.add(before, gain));
  return solved;
}
