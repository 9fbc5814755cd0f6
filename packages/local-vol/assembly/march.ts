// Dupire's forward equation for Y, the expectation of the level X at the interval's end.
// Y = shift + scale X has no drift, and its diffusion is (Y - shift) λ(X).
//
// A step solves (1 - implicitness dt L) M = C and then extrapolates, C' = C + (M - C) / implicitness.
// That is implicit Euler for an implicitness of 1 and Crank-Nicolson for 1/2.
import { calls, makeConvex, nodes, openingCalls, strikes } from './call-curve';
import { Doubles, MAX_LEVELS, MAX_NODES, MAX_STEPS } from './doubles';
import { Pair } from './special';

export const levels = changetype<Doubles>(memory.data(8 * MAX_LEVELS, 16));
/** One spare entry lets the last level be read as a pair with a weight of zero. */
export const vols = changetype<Doubles>(memory.data(8 * (MAX_LEVELS + 1), 16));
const logLevels = changetype<Doubles>(memory.data(8 * MAX_LEVELS, 16));
export const implicitness = changetype<Doubles>(memory.data(8 * MAX_STEPS, 16));
const inverseGaps = changetype<Doubles>(memory.data(8 * MAX_LEVELS, 16));
const nodeLogLevels = changetype<Doubles>(memory.data(8 * MAX_NODES, 16));
const forwardSweep = changetype<Doubles>(memory.data(8 * MAX_NODES, 16));
const lowerWeights = changetype<Doubles>(memory.data(8 * MAX_NODES, 16));
const upperWeights = changetype<Doubles>(memory.data(8 * MAX_NODES, 16));

export let steps = 0;
export let levelCount = 0;

/** One node in one step. The tangents reuse all of it. */
@unmanaged
export class Cell {
  /** implicitness dt (Y - shift)²: what multiplies λ². */
  exposure: f64;
  /** X lies between level `knot` and the next, this far along in the logarithm. */
  along: f64;
  knot: i32;
  /** `knot + along`. */
  position: f32;
  /** The factors of the tridiagonal matrix. */
  upper: f64;
  lower: f32;
  inversePivot: f32;
  /** The change of the right side per unit of λ. */
  source: f32;
  inverseVol: f32;
}

const cells = memory.data(offsetof<Cell>() * MAX_NODES * MAX_STEPS, 16);

export function cellAt(step: i32, node: i32): Cell {
  return changetype<Cell>(cells + offsetof<Cell>() * (step * nodes + node));
}

/** Follows `regrid`, once `levels` is filled. Steps are then added in order of time. */
export function beginSteps(count: i32): void {
  steps = 0;
  levelCount = count;
  for (let k = 0; k < count; k++) logLevels[k] = Math.log(levels[k]);
  for (let k = 1; k < count; k++) inverseGaps[k - 1] = 1 / (logLevels[k] - logLevels[k - 1]);
  for (let j = 1; j < nodes - 1; j++) {
    const span = strikes[j + 1] - strikes[j - 1];
    lowerWeights[j] = 1 / (span * (strikes[j] - strikes[j - 1]));
    upperWeights[j] = 1 / (span * (strikes[j + 1] - strikes[j]));
  }
}

/** Works out all of a step that does not depend on the volatilities. */
export function addStep(duration: f64, implicit: f64, shift: f64, scale: f64): void {
  const last = levelCount - 1;
  fillLogLevels(shift, scale);
  let knot = 0;
  for (let j = 1; j < nodes - 1; j++) {
    const excess = strikes[j] > shift ? strikes[j] - shift : 0;
    const logLevel = nodeLogLevels[j];
    while (knot < last && logLevels[knot + 1] <= logLevel) knot++;
    let along: f64 = 0;
    if (knot < last && logLevel > logLevels[0]) {
      along = (logLevel - logLevels[knot]) * inverseGaps[knot];
    }
    const cell = cellAt(steps, j);
    cell.exposure = implicit * duration * excess * excess;
    cell.along = along;
    cell.knot = knot;
    cell.position = <f32>(along + knot);
  }
  implicitness[steps++] = implicit;
}

/** log X at each node. A node that X cannot reach lies below every level. */
function fillLogLevels(shift: f64, scale: f64): void {
  const shifts = f64x2.splat(shift);
  const inverseScale = f64x2.splat(1 / scale);
  const least = f64x2.splat(1e-300);
  for (let j = 0; j < nodes; j += 2) {
    const level = f64x2.mul(f64x2.sub(strikes.pair(j), shifts), inverseScale);
    nodeLogLevels.setPair(j, Pair.log(f64x2.pmax(level, least)));
  }
}

/** Takes the opening calls through every step under `vols`. */
export function march(): void {
  calls.copy(openingCalls, nodes);
  for (let step = 0; step < steps; step++) {
    eliminate(step);
    substitute(step);
  }
  makeConvex();
}

function eliminate(step: i32): void {
  const last = nodes - 1;
  let upperFactor: f64 = 0;
  let swept = calls[0];
  for (let j = 1; j < last; j++) {
    const cell = cellAt(step, j);
    const vol = vols[cell.knot] + cell.along * (vols[cell.knot + 1] - vols[cell.knot]);
    const variance = cell.exposure * vol * vol;
    const lower = variance * lowerWeights[j];
    const upper = variance * upperWeights[j];
    const pivot = 1 + lower + upper - lower * upperFactor;
    upperFactor = upper / pivot;
    const inversePivot = 1 / pivot;
    swept = (calls[j] + lower * swept) * inversePivot;
    forwardSweep[j] = swept;
    cell.upper = upperFactor;
    cell.lower = <f32>(lower * inversePivot);
    cell.inversePivot = <f32>inversePivot;
    cell.inverseVol = 1 / <f32>vol;
  }
}

function substitute(step: i32): void {
  const extrapolation = 1 / implicitness[step];
  let solved: f64 = 0;
  for (let j = nodes - 2; j > 0; j--) {
    const cell = cellAt(step, j);
    solved = forwardSweep[j] + cell.upper * solved;
    const gain = solved - calls[j];
    calls[j] += extrapolation * gain;
    // The gain is the diffusion term itself, and that is proportional to λ².
    cell.source = 2 * <f32>gain * cell.inverseVol;
  }
}
