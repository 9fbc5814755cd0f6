// The distribution at one time, held as undiscounted calls on a grid of strikes.
import { Doubles, MAX_NODES } from './doubles';

export const strikes = changetype<Doubles>(memory.data(8 * MAX_NODES, 16));
export const calls = changetype<Doubles>(memory.data(8 * MAX_NODES, 16));
/** The calls on the same grid at the start of the interval that is being solved. */
export const openingCalls = changetype<Doubles>(memory.data(8 * MAX_NODES, 16));
const nextStrikes = changetype<Doubles>(memory.data(8 * MAX_NODES, 16));
const hull = changetype<Doubles>(memory.data(8 * MAX_NODES, 16));

export let nodes = 0;
let forward: f64 = 0;
/** The cell of the last look-up. Strikes mostly come in order, so the next is near. */
let cursor = 0;

export function nodeCount(): i32 {
  return nodes;
}

/** Takes `strikes` and `calls` as they stand. With no nodes, all the mass is at the forward. */
export function setCurve(mean: f64, count: i32): void {
  forward = mean;
  nodes = count;
  cursor = 0;
}

/**
 * Starts an interval on a new grid, crowded within `width` of the forward in log strike, with a node
 * on the forward itself. The old curve is carried over by the map `y = shift + scale x`, which
 * takes a level to its expectation at the interval's end (Drimus and Farkas 2013, equation 26).
 */
export function regrid(mean: f64, scale: f64, width: f64, down: f64, up: f64, count: i32): void {
  const below = Math.asinh(down / width);
  const spacing = (below + Math.asinh(up / width)) / (count - 2);
  const growth = Math.exp(spacing);
  const centre = <i32>Math.ceil(below / spacing);
  const shift = mean - scale * forward;
  let stretch = Math.exp(-spacing * centre);
  for (let j = 0; j < count; j++) {
    const strike = j == centre ? mean : mean * Math.exp(0.5 * width * (stretch - 1 / stretch));
    nextStrikes[j] = strike;
    openingCalls[j] = scale * callAt((strike - shift) / scale);
    stretch *= growth;
  }
  strikes.copy(nextStrikes, count);
  openingCalls[0] = mean - strikes[0];
  openingCalls[count - 1] = 0;
  setCurve(mean, count);
}

export function intrinsicCall(strike: f64): f64 {
  return strike < forward ? forward - strike : 0;
}

/** The call at the start of the interval: the least that any volatilities can make of it. */
export function openingCallAt(strike: f64): f64 {
  const j = cellOf(strike);
  const along = (strike - strikes[j]) / (strikes[j + 1] - strikes[j]);
  return openingCalls[j] + along * (openingCalls[j + 1] - openingCalls[j]);
}

/** The node at or below a strike, short of the last. */
export function cellOf(strike: f64): i32 {
  let cell = cursor;
  while (cell > 0 && strikes[cell] > strike) cell--;
  while (cell < nodes - 2 && strikes[cell + 1] <= strike) cell++;
  return (cursor = cell);
}

/**
 * Two parabolas a cell, joined where their slope is the chord's (Schumaker 1983). The curve is
 * smooth, and convex whenever the nodes are.
 */
export function callAt(strike: f64): f64 {
  if (nodes == 0 || strike <= strikes[0] || strike >= strikes[nodes - 1]) {
    return intrinsicCall(strike);
  }
  const j = cellOf(strike);
  const width = strikes[j + 1] - strikes[j];
  const along = (strike - strikes[j]) / width;
  const chord = calls[j] + along * (calls[j + 1] - calls[j]);
  if (j == 0 || j == nodes - 2) return chord;

  // How far the slopes at the cell's two ends lie from the chord's.
  const slope = (calls[j + 1] - calls[j]) / width;
  const before = (calls[j] - calls[j - 1]) / (strikes[j] - strikes[j - 1]);
  const after = (calls[j + 2] - calls[j + 1]) / (strikes[j + 2] - strikes[j + 1]);
  const left = ((slope - before) * width) / (strikes[j + 1] - strikes[j - 1]);
  const right = ((after - slope) * width) / (strikes[j + 2] - strikes[j]);
  if (left <= 0 || right <= 0) return chord;
  const joint = right / (left + right);
  if (along < joint) return chord - width * left * along * (1 - along / (2 * joint));
  return chord - width * right * (1 - along) * (1 - (1 - along) / (2 - 2 * joint));
}

/** Crank-Nicolson can leave ripples in thin tails. The lower convex hull has none. */
export function makeConvex(): void {
  let size = 0;
  for (let j = 0; j < nodes; j++) {
    const intrinsic = intrinsicCall(strikes[j]);
    if (calls[j] < intrinsic) calls[j] = intrinsic;
    while (size >= 2 && isAboveChord(<i32>hull[size - 2], <i32>hull[size - 1], j)) size--;
    hull[size++] = j;
  }
  if (size == nodes) return;
  for (let corner = 1; corner < size; corner++) {
    const from = <i32>hull[corner - 1];
    const to = <i32>hull[corner];
    for (let j = from + 1; j < to; j++) {
      const along = (strikes[j] - strikes[from]) / (strikes[to] - strikes[from]);
      calls[j] = calls[from] + along * (calls[to] - calls[from]);
    }
  }
}

function isAboveChord(from: i32, middle: i32, to: i32): bool {
  const rise = (calls[middle] - calls[from]) * (strikes[to] - strikes[from]);
  return rise > (calls[to] - calls[from]) * (strikes[middle] - strikes[from]) + 1e-13;
}
