// Dupire's forward equation for Y, the expectation of the level X at the interval's end.
// Y = shift + scale X has no drift, and its diffusion is (Y - shift) λ(X).
//
// A step solves (1 - implicitness dt L) M = C and then extrapolates, C' = C + (M - C) / implicitness.
// That is implicit Euler for an implicitness of 1 and Crank-Nicolson for 1/2.
import { Doubles, Pair, Singles } from '../../numerics/assembly/index';
import { calls, makeConvex, nodes, openingCalls } from './call-curve';
import { MAX_LEVELS, MAX_NODES, MAX_STEPS } from './sizes';
import {
  alongs,
  durations,
  implicitness,
  innerWeights,
  knotAt,
  MAX_CELLS,
  outerWeights,
  placeOf,
  places,
  placeStrikes,
  shifts,
  steps,
} from './steps';

/** One spare entry lets the last level be read as a pair with a weight of zero. */
export const vols = changetype<Doubles>(memory.data(8 * (MAX_LEVELS + 1), 16));
const placeCalls = changetype<Doubles>(memory.data(8 * MAX_NODES, 16));
const sweeps = changetype<Doubles>(memory.data(8 * MAX_NODES, 16));
const ratios = changetype<Doubles>(memory.data(8 * MAX_NODES, 16));

/** What the tangents reuse of each cell: the factors of the tridiagonal matrix, λ, and M - C. */
export const innerFactors = changetype<Singles>(memory.data(4 * MAX_CELLS, 16));
export const outerFactors = changetype<Singles>(memory.data(4 * MAX_CELLS, 16));
export const inversePivots = changetype<Singles>(memory.data(4 * MAX_CELLS, 16));
export const cellVols = changetype<Singles>(memory.data(4 * MAX_CELLS, 16));
export const gains = changetype<Singles>(memory.data(4 * MAX_CELLS, 16));
/** And of each step: the inverse of the pivot at which its two halves meet. */
export const joints = changetype<Doubles>(memory.data(8 * MAX_STEPS, 16));

/** Takes the opening calls through every step under `vols`. */
export function march(): void {
  placeCalls[1] = 0;
  for (let j = 0; j < nodes; j++) placeCalls[placeOf(j)] = openingCalls[j];
  for (let step = 0; step < steps; step++) {
    eliminate(step, places);
    substitute(step, places);
  }
  for (let j = 0; j < nodes; j++) calls[j] = placeCalls[placeOf(j)];
  makeConvex();
}

/** From both ends to the middle. */
function eliminate(step: i32, end: i32): void {
  const zero = f64x2.splat(0);
  const one = f64x2.splat(1);
  const shift = shifts.twice(step);
  const weight = f64x2.splat(implicitness[step] * durations[step]);
  let ratio = zero;
  let swept = zero;
  let cell = step * end;
  let place = 0;
  do {
    const low = vols.pair(knotAt(cell));
    const high = vols.pair(knotAt(cell + 1));
    const start = v128.shuffle<f64>(low, high, 0, 2);
    const rise = f64x2.sub(v128.shuffle<f64>(low, high, 1, 3), start);
    const vol = f64x2.add(start, f64x2.mul(alongs.pair(cell), rise));
    const diffusion = f64x2.mul(vol, f64x2.pmax(f64x2.sub(placeStrikes.pair(place), shift), zero));
    const variance = f64x2.mul(weight, f64x2.mul(diffusion, diffusion));
    const outer = f64x2.mul(variance, outerWeights.pair(place));
    const inner = f64x2.mul(variance, innerWeights.pair(place));
    const pivot = f64x2.sub(f64x2.add(one, f64x2.add(outer, inner)), f64x2.mul(outer, ratio));
    const inversePivot = f64x2.div(one, pivot);
    const outerFactor = f64x2.mul(outer, inversePivot);
    ratio = f64x2.mul(inner, inversePivot);
    swept = f64x2.add(
      f64x2.mul(placeCalls.pair(place), inversePivot),
      f64x2.mul(outerFactor, swept),
    );
    sweeps.setPair(place, swept);
    ratios.setPair(place, ratio);
    innerFactors.setPair(cell, ratio);
    outerFactors.setPair(cell, outerFactor);
    inversePivots.setPair(cell, inversePivot);
    cellVols.setPair(cell, vol);
    cell += 2;
  } while ((place += 2) < end);
}

/** From the middle back to both ends. Each half starts from the other's innermost node. */
function substitute(step: i32, end: i32): void {
  const extrapolation = f64x2.splat(1 / implicitness[step]);
  const first = step * end;
  let place = end - 2;
  joints[step] = 1 / (1 - ratios[place] * ratios[place + 1]);
  const middle = sweeps.pair(place);
  const joined = f64x2.add(middle, f64x2.mul(ratios.pair(place), Pair.swapped(middle)));
  let solved = Pair.swapped(f64x2.mul(joined, joints.twice(step)));
  do {
    solved = f64x2.add(sweeps.pair(place), f64x2.mul(ratios.pair(place), solved));
    const before = placeCalls.pair(place);
    const gain = f64x2.sub(solved, before);
    placeCalls.setPair(place, f64x2.add(before, f64x2.mul(extrapolation, gain)));
    gains.setPair(first + place, gain);
  } while ((place -= 2) >= 0);
}
