// The time steps of one interval, as far as they do not depend on the volatilities.
//
// The grid is folded in half: place 2i holds node i, and place 2i + 1 the node that is i from the
// other end. So a vector holds one node of each half, and a solve runs in from both ends at once.
import { Doubles, Pair } from '../../numerics/assembly/index';
import { inverseSpans, inverseWidths, nodes, strikes } from './call-curve';
import { MAX_LEVELS, MAX_NODES, MAX_STEPS } from './sizes';

export const levels = changetype<Doubles>(memory.data(8 * MAX_LEVELS, 16));
const logLevels = changetype<Doubles>(memory.data(8 * (MAX_LEVELS + 1), 16));
const inverseGaps = changetype<Doubles>(memory.data(8 * MAX_LEVELS, 16));
/** log(Y - shift) at each node, and that shift. */
const logExcesses = changetype<Doubles>(memory.data(8 * MAX_NODES, 16));
let loggedShift: f64 = NaN;

/** By place: its strike, and its neighbours' weights in half the second derivative. */
export const placeStrikes = changetype<Doubles>(memory.data(8 * MAX_NODES, 16));
export const outerWeights = changetype<Doubles>(memory.data(8 * MAX_NODES, 16));
export const innerWeights = changetype<Doubles>(memory.data(8 * MAX_NODES, 16));

export const implicitness = changetype<Doubles>(memory.data(8 * MAX_STEPS, 16));
export const durations = changetype<Doubles>(memory.data(8 * MAX_STEPS, 16));
export const shifts = changetype<Doubles>(memory.data(8 * MAX_STEPS, 16));

/** A cell is one place in one step. The spare ones keep these arrays apart in the cache. */
export const MAX_CELLS = MAX_NODES * MAX_STEPS + 80;
/** At each cell X lies between a knot and the next, this far along in the logarithm. */
export const alongs = changetype<Doubles>(memory.data(8 * MAX_CELLS, 16));
const knots = memory.data(4 * MAX_CELLS, 16);

export let steps = 0;
export let levelCount = 0;
/** The nodes, and a spare one that takes no part if they are odd. */
export let places = 0;

export function placeOf(node: i32): i32 {
  return min(2 * node, 2 * (places - node) - 1);
}

export function knotAt(cell: i32): i32 {
  return load<i32>(knots + (cell << 2));
}

/** Follows `regrid`, once `levels` is filled. Steps are then added in order of time. */
export function beginSteps(count: i32): void {
  steps = 0;
  levelCount = count;
  places = (nodes + 1) & ~1;
  loggedShift = NaN;
  for (let k = 0; k < count; k++) logLevels[k] = Math.log(levels[k]);
  logLevels[count] = Infinity;
  for (let k = 0; k < count; k++) inverseGaps[k] = 1 / (logLevels[k + 1] - logLevels[k]);
  for (let j = 0; j < places; j++) {
    const place = placeOf(j);
    const isInside = j > 0 && j < nodes - 1;
    const below = isInside ? inverseSpans[j] * inverseWidths[j - 1] : 0;
    const above = isInside ? inverseSpans[j] * inverseWidths[j] : 0;
    placeStrikes[place] = isInside ? strikes[j] : 0;
    outerWeights[place] = place & 1 ? above : below;
    innerWeights[place] = place & 1 ? below : above;
  }
}

export function addStep(duration: f64, implicit: f64, shift: f64, scale: f64): void {
  // Under a carry the shift is nothing but rounding, and one set of logarithms serves every step.
  if (!(abs(shift - loggedShift) < 1e-14 * levels[0])) fillLogExcesses(shift);
  const first = steps * places;
  const half = places >> 1;
  const logScale = Math.log(max(scale, 1e-300));
  const knot = locate(0, half, first, 2, 0, logScale);
  locate(half, places, first + places - 1, -2, knot, logScale);
  durations[steps] = duration;
  shifts[steps] = shift;
  implicitness[steps++] = implicit;
}

/** Finds the knots of a run of nodes, whose cells lie `stride` apart, and returns the last. */
function locate(node: i32, end: i32, cell: i32, stride: i32, knot: i32, logScale: f64): i32 {
  do {
    const logLevel = logExcesses[node] - logScale;
    while (logLevels[knot + 1] <= logLevel) knot++;
    const beyond = logLevel - logLevels[knot];
    alongs[cell] = beyond > 0 ? beyond * inverseGaps[knot] : 0;
    store<i32>(knots + (cell << 2), knot);
    cell += stride;
  } while (++node < end);
  return knot;
}

/** A node that X cannot reach lies below every level. */
function fillLogExcesses(shift: f64): void {
  const both = f64x2.splat(shift);
  const least = f64x2.splat(1e-300);
  const end = places;
  let j = 0;
  do {
    logExcesses.setPair(j, Pair.log(f64x2.pmax(f64x2.sub(strikes.pair(j), both), least)));
  } while ((j += 2) < end);
  loggedShift = shift;
}
