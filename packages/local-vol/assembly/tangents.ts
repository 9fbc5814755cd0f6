// The derivatives of every call by the volatility at each knot. Each solves the same tridiagonal
// systems as the prices did, so all sixteen reuse those factors, four to a vector. Single precision
// is enough, since they only steer the search.
import { nodes } from './call-curve';
import { MAX_KNOTS, MAX_NODES } from './doubles';
import { Cell, cellAt, implicitness, steps } from './march';

const ROW_BYTES = 4 * MAX_KNOTS;
const tangents = memory.data(ROW_BYTES * MAX_NODES, 16);
const sweeps = memory.data(ROW_BYTES * MAX_NODES, 16);

/** Stands in for zero, because tails that decay into subnormal numbers are slow on many processors. */
const NEGLIGIBLE: f32 = 1e-20;

export function tangentAt(node: i32, knot: i32): f64 {
  return load<f32>(tangents + ROW_BYTES * node + 4 * knot);
}

/** Follows `march`. */
export function differentiate(): void {
  for (let offset = 0; offset < ROW_BYTES * nodes; offset += 16) {
    v128.store(tangents + offset, f32x4.splat(NEGLIGIBLE));
  }
  for (let step = 0; step < steps; step++) {
    sweepUp(step);
    sweepDown(step);
  }
}

function sweepUp(step: i32): void {
  let a = f32x4.splat(0);
  let b = a;
  let c = a;
  let d = a;
  const knots = f32x4(0, 1, 2, 3);
  const four = f32x4.splat(4);
  const one = f32x4.splat(1);
  for (let j = 1; j < nodes - 1; j++) {
    const cell = cellAt(step, j);
    const row = ROW_BYTES * j;
    const distanceA = f32x4.sub(f32x4.splat(cell.position), knots);
    const distanceB = f32x4.sub(distanceA, four);
    const distanceC = f32x4.sub(distanceB, four);
    const distanceD = f32x4.sub(distanceC, four);
    a = inline.always(eliminate(cell, row, distanceA, one, a));
    b = inline.always(eliminate(cell, row + 16, distanceB, one, b));
    c = inline.always(eliminate(cell, row + 32, distanceC, one, c));
    d = inline.always(eliminate(cell, row + 48, distanceD, one, d));
  }
}

/** A knot's share in λ falls linearly from one to zero with its distance from the node. */
function eliminate(cell: Cell, offset: i32, distance: v128, one: v128, below: v128): v128 {
  const share = f32x4.sub(one, f32x4.pmin(f32x4.abs(distance), one));
  const source = f32x4.mul(f32x4.splat(cell.source), share);
  const known = f32x4.add(v128.load(tangents + offset), source);
  const swept = f32x4.add(
    f32x4.mul(f32x4.splat(cell.inversePivot), known),
    f32x4.mul(f32x4.splat(cell.lower), below),
  );
  v128.store(sweeps + offset, swept);
  return swept;
}

function sweepDown(step: i32): void {
  const extrapolation = f32x4.splat(<f32>(1 / implicitness[step]));
  let a = f32x4.splat(0);
  let b = a;
  let c = a;
  let d = a;
  for (let j = nodes - 2; j > 0; j--) {
    const upper = f32x4.splat(<f32>cellAt(step, j).upper);
    const row = ROW_BYTES * j;
    a = inline.always(substitute(row, upper, extrapolation, a));
    b = inline.always(substitute(row + 16, upper, extrapolation, b));
    c = inline.always(substitute(row + 32, upper, extrapolation, c));
    d = inline.always(substitute(row + 48, upper, extrapolation, d));
  }
}

function substitute(offset: i32, upper: v128, extrapolation: v128, above: v128): v128 {
  const solved = f32x4.add(v128.load(sweeps + offset), f32x4.mul(upper, above));
  const before = v128.load(tangents + offset);
  const gain = f32x4.mul(extrapolation, f32x4.sub(solved, before));
  v128.store(tangents + offset, f32x4.add(before, gain));
  return solved;
}
