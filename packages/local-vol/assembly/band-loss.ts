// What a price costs, as a function of its residual: its distance from the mid, in the quote's unit.
// Between two walls, set just inside the bid and ask, a weak quadratic pulls it to the mid. Beyond a
// wall the cost turns steeply up and then runs straight, so a wild quote pulls no harder than a
// near miss. The whole is convex, so a warm fit and a cold one seek the same point.
import { Doubles } from '../../numerics/assembly/index';
import { callAt, cellOf, intrinsicCall, inverseWidths, strikes } from './call-curve';
import { vols } from './march';
import { MAX_KNOTS, MAX_QUOTES } from './sizes';
import { levelCount } from './steps';
import { tangentsAt } from './tangents';

/** The width of the steep part, in units, and the slope that it reaches. */
const WALL_WIDTH: f64 = 0.15;
const WALL_SLOPE: f64 = 30;

const quoteStrikes = changetype<Doubles>(memory.data(8 * MAX_QUOTES, 16));
const mids = changetype<Doubles>(memory.data(8 * MAX_QUOTES, 16));
const scales = changetype<Doubles>(memory.data(8 * MAX_QUOTES, 16));
const lowWalls = changetype<Doubles>(memory.data(8 * MAX_QUOTES, 16));
const highWalls = changetype<Doubles>(memory.data(8 * MAX_QUOTES, 16));
const pulls = changetype<Doubles>(memory.data(8 * MAX_QUOTES, 16));
const jacobian = changetype<Doubles>(memory.data(8 * MAX_QUOTES * MAX_KNOTS, 16));

export const residuals = changetype<Doubles>(memory.data(8 * MAX_QUOTES, 16));
/** Each quote's first derivative of the cost, and its weight in the normal equations. */
export const slopes = changetype<Doubles>(memory.data(8 * MAX_QUOTES, 16));
export const weights = changetype<Doubles>(memory.data(8 * MAX_QUOTES, 16));

/** Quotes, padded to a multiple of four with ones that cost nothing. */
export let rows = 0;
let quotes = 0;

export function clearQuotes(): void {
  quotes = 0;
  rows = 0;
}

/**
 * Bounds on the undiscounted call at a strike. The walls lie `WALL_WIDTH` units inside them.
 * `pull` is the curvature of the cost between the walls.
 */
export function addQuote(strike: f64, low: f64, high: f64, unit: f64, pull: f64): void {
  const wall = max((0.5 * (high - low)) / unit - WALL_WIDTH, 0);
  quoteStrikes[quotes] = strike;
  mids[quotes] = 0.5 * (low + high);
  scales[quotes] = 1 / unit;
  // A bid with no time value bounds nothing.
  lowWalls[quotes] = low > intrinsicCall(strike) + 1e-9 ? -wall : -Infinity;
  highWalls[quotes] = wall;
  pulls[quotes++] = pull;
  rows = (quotes + 3) & ~3;
  for (let i = quotes; i < rows; i++) {
    lowWalls[i] = highWalls[i] = pulls[i] = 0;
  }
}

export function updateResiduals(): void {
  for (let i = 0; i < rows; i++) {
    residuals[i] = i < quotes ? (callAt(quoteStrikes[i]) - mids[i]) * scales[i] : 0;
  }
}

/** The residuals' derivatives by the logarithm of one knot's volatility. */
export function column(knot: i32): Doubles {
  return jacobian.from(knot * rows);
}

/** Follows `differentiate`. */
export function updateJacobian(): void {
  const count = rows;
  const knots = levelCount;
  for (let i = 0; i < count; i++) {
    const strike = quoteStrikes[min(i, quotes - 1)];
    const scale = i < quotes ? scales[i] : 0;
    const j = cellOf(strike);
    const along = min(max((strike - strikes[j]) * inverseWidths[j], 0), 1);
    const below = tangentsAt(j);
    const above = tangentsAt(j + 1);
    const onBelow = f64x2.splat(scale * (1 - along));
    const onAbove = f64x2.splat(scale * along);
    for (let k = 0, at = i; k < knots; k += 2, at += 2 * count) {
      const byVol = f64x2.add(f64x2.mul(onBelow, below.pair(k)), f64x2.mul(onAbove, above.pair(k)));
      const byLog = f64x2.mul(byVol, vols.pair(k));
      jacobian[at] = f64x2.extract_lane(byLog, 0);
      jacobian[at + count] = f64x2.extract_lane(byLog, 1);
    }
  }
}

/** The cost at `residuals + length * direction`. It also fills `slopes` and `weights` there. */
export function bandLoss(direction: Doubles, length: f64): f64 {
  const lengths = f64x2.splat(length);
  const half = f64x2.splat(0.5);
  const width = f64x2.splat(WALL_WIDTH);
  const stiffness = f64x2.splat(WALL_SLOPE / WALL_WIDTH);
  const steepest = f64x2.splat(WALL_SLOPE);
  let total = f64x2.splat(0);
  for (let i = 0; i < rows; i += 2) {
    const residual = f64x2.add(residuals.pair(i), f64x2.mul(lengths, direction.pair(i)));
    const inside = f64x2.pmax(f64x2.pmin(residual, highWalls.pair(i)), lowWalls.pair(i));
    const beyond = f64x2.sub(residual, inside);
    const onWall = f64x2.pmax(f64x2.pmin(beyond, width), f64x2.neg(width));
    const pullSlope = f64x2.mul(pulls.pair(i), inside);
    const wallSlope = f64x2.mul(stiffness, onWall);
    const pullCost = f64x2.mul(pullSlope, f64x2.sub(residual, f64x2.mul(half, inside)));
    const wallCost = f64x2.mul(wallSlope, f64x2.sub(beyond, f64x2.mul(half, onWall)));
    total = f64x2.add(total, f64x2.add(pullCost, wallCost));
    slopes.setPair(i, f64x2.add(pullSlope, wallSlope));
    // Where the cost is straight, the weight is that of the parabola which aims back at the wall.
    const wallWeight = f64x2.div(steepest, f64x2.pmax(f64x2.abs(beyond), width));
    weights.setPair(i, v128.bitselect(pulls.pair(i), wallWeight, f64x2.eq(residual, inside)));
  }
  return f64x2.extract_lane(total, 0) + f64x2.extract_lane(total, 1);
}
