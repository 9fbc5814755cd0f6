// The best change of the log volatilities if prices were linear in them. The cost is not quadratic,
// since quotes cross their walls, so this takes a few Newton iterations. None solves the PDE.
import { addScaled, dot, Doubles, Pair } from '../../numerics/assembly/index';
import { bandLoss, column, residuals, rows, slopes, weights } from './band-loss';
import { solveInPlace } from './cholesky';
import { applyRestraint, restraintBends } from './restraint';
import { MAX_KNOTS, MAX_QUOTES } from './sizes';
import { applyRoughness, roughness } from './smoothness';
import { levelCount } from './steps';

const MAX_ITERATIONS = 4;
const MAX_LINE_SEARCHES = 6;

export const step = changetype<Doubles>(memory.data(8 * MAX_KNOTS, 16));
const moved = changetype<Doubles>(memory.data(8 * MAX_KNOTS, 16));
const restoring = changetype<Doubles>(memory.data(8 * MAX_KNOTS, 16));
const direction = changetype<Doubles>(memory.data(8 * MAX_KNOTS, 16));
const scratch = changetype<Doubles>(memory.data(8 * MAX_KNOTS, 16));
const curvature = changetype<Doubles>(memory.data(8 * MAX_KNOTS * MAX_KNOTS, 16));
const weighted = changetype<Doubles>(memory.data(8 * MAX_QUOTES, 16));
const priceChange = changetype<Doubles>(memory.data(8 * MAX_QUOTES, 16));

/** Whether the last search ran out of gain, and not out of iterations. */
export let isSettled = false;

/** The whole cost at `residuals` and these log volatilities, less their usual level. */
export function cost(shape: Doubles): f64 {
  const smoothness = 0.5 * applyRoughness(shape, restoring);
  return bandLoss(residuals, 0) + smoothness + applyRestraint(shape, restoring);
}

/** Fills `step`, moves `residuals` to where it should take them, and returns the cost there. */
export function findStep(shape: Doubles, damping: f64, tolerance: f64): f64 {
  for (let k = 0; k < levelCount; k++) step[k] = 0;
  moved.copy(shape, levelCount);
  let current = cost(moved);
  isSettled = false;
  for (let iteration = 0; iteration < MAX_ITERATIONS && !isSettled; iteration++) {
    newtonDirection(damping);
    const length = searchLine(damping);
    addScaled(residuals, priceChange, length, rows);
    for (let k = 0; k < levelCount; k++) {
      step[k] += length * direction[k];
      moved[k] = shape[k] + step[k];
    }
    const previous = current;
    current = cost(moved);
    isSettled = previous - current < tolerance;
  }
  return current;
}

function newtonDirection(damping: f64): void {
  for (let i = 0; i < levelCount; i++) {
    const derivatives = column(i);
    for (let row = 0; row < rows; row += 2) {
      weighted.setPair(row, f64x2.mul(weights.pair(row), derivatives.pair(row)));
    }
    const first = i * MAX_KNOTS;
    for (let j = 0; j <= i; j += 4) fillCurvatures(first + j, column(j), rows);
    curvature[first + i] += damping + restraintBends[i];
    restoring[i] += damping * step[i];
    direction[i] = -restoring[i] - dot(slopes, derivatives, rows);
  }
  solveInPlace(curvature, direction, levelCount);
  memory.fill(changetype<usize>(priceChange), 0, 8 * rows);
  for (let k = 0; k < levelCount; k++) addScaled(priceChange, column(k), direction[k], rows);
}

/** Four entries of a row, from `weighted` and four columns. Those past the diagonal are never read. */
function fillCurvatures(entry: i32, first: Doubles, count: i32): void {
  const second = first.from(count);
  const third = second.from(count);
  const fourth = third.from(count);
  let a = f64x2.splat(0);
  let b = a;
  let c = a;
  let d = a;
  for (let row = 0; row < count; row += 2) {
    const weight = weighted.pair(row);
    a = f64x2.add(a, f64x2.mul(weight, first.pair(row)));
    b = f64x2.add(b, f64x2.mul(weight, second.pair(row)));
    c = f64x2.add(c, f64x2.mul(weight, third.pair(row)));
    d = f64x2.add(d, f64x2.mul(weight, fourth.pair(row)));
  }
  curvature.setPair(entry, f64x2.add(roughness.pair(entry), Pair.sums(a, b)));
  curvature.setPair(entry + 2, f64x2.add(roughness.pair(entry + 2), Pair.sums(c, d)));
}

/** The cost is convex along the direction, so false position finds where its slope is near zero. */
function searchLine(damping: f64): f64 {
  let shapeSlope: f64 = 0;
  let shapeBend = applyRoughness(direction, scratch);
  for (let k = 0; k < levelCount; k++) {
    shapeSlope += restoring[k] * direction[k];
    shapeBend += (damping + restraintBends[k]) * direction[k] * direction[k];
  }
  const opening = shapeSlope + dot(slopes, priceChange, rows);
  if (!(opening < 0)) return 0;

  let low: f64 = 0;
  let lowSlope = opening;
  let high: f64 = 0;
  let highSlope: f64 = 0;
  let length: f64 = 1;
  for (let search = 0; search < MAX_LINE_SEARCHES; search++) {
    bandLoss(priceChange, length);
    const slope = shapeSlope + length * shapeBend + dot(slopes, priceChange, rows);
    if (abs(slope) < -0.2 * opening) break;
    if (slope < 0) {
      low = length;
      lowSlope = slope;
    } else {
      high = length;
      highSlope = slope;
    }
    // The slope jumps at a wall, so stay well inside the bracket.
    const along = min(max(lowSlope / (lowSlope - highSlope), 0.25), 0.75);
    length = high == 0 ? 2 * length : low + along * (high - low);
  }
  return length;
}
