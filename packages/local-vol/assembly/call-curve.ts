// The distribution at one time, held as undiscounted calls on a grid of strikes.
import { Doubles, Pair } from '../../numerics/assembly/index';
import { MAX_NODES } from './sizes';

export const strikes = changetype<Doubles>(memory.data(8 * MAX_NODES, 16));
export const calls = changetype<Doubles>(memory.data(8 * MAX_NODES, 16));
/** The calls on the same grid at the start of the interval that is being solved. */
export const openingCalls = changetype<Doubles>(memory.data(8 * MAX_NODES, 16));
/** One over the distance from each node to the next, and between its two neighbours. */
export const inverseWidths = changetype<Doubles>(memory.data(8 * MAX_NODES, 16));
export const inverseSpans = changetype<Doubles>(memory.data(8 * MAX_NODES, 16));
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
  const one = f64x2.splat(1);
  for (let j = 0; j < count - 1; j += 2) {
    const next = strikes.pair(j + 1);
    inverseWidths.setPair(j, f64x2.div(one, f64x2.sub(next, strikes.pair(j))));
    inverseSpans.setPair(j, f64x2.div(one, f64x2.sub(next, strikes.pair(j - 1))));
  }
}

/**
 * Starts an interval on a new grid, crowded within `width` of the forward in log strike, with a node
 * on the forward itself. The old curve is carried over by the map `y = shift + scale x`, which
 * takes a level to its expectation at the interval's end (Drimus and Farkas 2013, equation 26).
 */
export function regrid(mean: f64, scale: f64, width: f64, down: f64, up: f64, count: i32): void {
  const below = Math.asinh(down / width);
  const spacing = (below + Math.asinh(up / width)) / (count - 2);
  const growth = f64x2.splat(Math.exp(2 * spacing));
  const centre = <i32>Math.ceil(below / spacing);
  const shift = mean - scale * forward;
  let stretch = Pair.exp(Pair.of(-spacing * centre, spacing * (1 - centre)));
  for (let j = 0; j < count; j += 2) {
    const twiceSinh = f64x2.sub(stretch, f64x2.div(f64x2.splat(1), stretch));
    const moneyness = Pair.exp(f64x2.mul(f64x2.splat(0.5 * width), twiceSinh));
    nextStrikes.setPair(j, f64x2.mul(f64x2.splat(mean), moneyness));
    stretch = f64x2.mul(stretch, growth);
  }
  nextStrikes[centre] = mean;
  const inverseScale = 1 / scale;
  for (let j = 0; j < count; j++) {
    openingCalls[j] = scale * callAt((nextStrikes[j] - shift) * inverseScale);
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
  const along = (strike - strikes[j]) * inverseWidths[j];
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
  const along = (strike - strikes[j]) * inverseWidths[j];
  const chord = calls[j] + along * (calls[j + 1] - calls[j]);
  if (j == 0 || j == nodes - 2) return chord;

  // How far the slopes at the cell's two ends lie from the chord's.
  const slope = (calls[j + 1] - calls[j]) * inverseWidths[j];
  const before = (calls[j] - calls[j - 1]) * inverseWidths[j - 1];
  const after = (calls[j + 2] - calls[j + 1]) * inverseWidths[j + 1];
  const left = (slope - before) * width * inverseSpans[j];
  const right = (after - slope) * width * inverseSpans[j + 1];
  if (left <= 0 || right <= 0) return chord;
  // The parabolas join right / (left + right) of the way along.
  const isFirst = along * (left + right) < right;
  const reach = select<f64>(along, 1 - along, isFirst);
  const own = select<f64>(left, right, isFirst);
  const other = select<f64>(right, left, isFirst);
  return chord - width * own * reach * (1 - (reach * (left + right)) / (2 * other));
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
