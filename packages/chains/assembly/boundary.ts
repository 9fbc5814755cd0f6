// The exercise boundary of an American put, from the integral equation that value matching gives
// (Andersen, Lake and Offengenden, "High-performance American option pricing", 2016: system B).
//
// The put has a strike of 1 and a life of 1. `rates` holds its interest, which is positive, and its
// payout, both multiplied by the real life. Every vector has the cash first and the asset second.
import { Doubles, Pair } from '../../numerics/assembly/index';
import {
  BOUNDARY_NODES,
  COLLOCATIONS,
  depthAt,
  rootsElapsed,
  rootTimes,
  weights,
} from './quadrature';

const MAX_ITERATIONS = 60;
/** In deviations. */
const TOLERANCE: f64 = 3e-4;
const PEAK_DENSITY: f64 = 0.3989422804014327;

export function cashOf(both: v128): f64 {
  return f64x2.extract_lane(both, 0);
}

export function assetOf(both: v128): f64 {
  return f64x2.extract_lane(both, 1);
}

/** The log of the boundary just before expiry: the strike, or where the payout outweighs the interest. */
export function logLimit(rates: v128): f64 {
  return assetOf(rates) > cashOf(rates) ? Math.log(cashOf(rates) / assetOf(rates)) : 0;
}

/** Of the log spot, in deviations. */
export function driftOf(rates: v128, deviation: f64): f64 {
  return (cashOf(rates) - assetOf(rates)) / deviation - deviation / 2;
}

/** exp(-rate wait) Φ(-d), at d and at d + `gap`. */
export function discountedTails(rates: v128, wait: f64, d: f64, gap: f64): v128 {
  const both = Pair.of(d, d + gap);
  const decay = f64x2.mul(rates, f64x2.splat(-wait));
  const density = Pair.exp(f64x2.sub(decay, f64x2.mul(f64x2.splat(0.5), f64x2.mul(both, both))));
  const ratio = Pair.millsRatio(f64x2.abs(both));
  const tail = f64x2.mul(f64x2.mul(density, ratio), f64x2.splat(PEAK_DENSITY));
  const isBelow = f64x2.lt(both, f64x2.splat(0));
  if (!v128.any_true(isBelow)) return tail;
  return v128.bitselect(f64x2.sub(Pair.exp(decay), tail), tail, isBelow);
}

/** Improves a guess of how many deviations the boundary lies below its limit, at each collocation point. */
export function solveBoundary(rates: v128, deviation: f64, depths: Doubles): void {
  const limit = logLimit(rates);
  for (let iteration = 0; iteration < MAX_ITERATIONS; iteration++) {
    let change: f64 = 0;
    for (let point = 0; point < COLLOCATIONS; point++) {
      const depth = improvedDepth(rates, deviation, limit, depths, point);
      change = max(change, abs(depth - depths[point]));
      depths[point] = depth;
    }
    if (change < TOLERANCE) return;
  }
}

/** At the boundary, the cash that waiting defers is worth as much as the asset that it defers. */
function improvedDepth(rates: v128, deviation: f64, limit: f64, depths: Doubles, point: i32): f64 {
  const drift = driftOf(rates, deviation);
  const root = rootTimes[point];
  const life = root * root;
  const atExpiry = (limit / deviation - depths[point]) / root + drift * root;
  let deferred = discountedTails(rates, life, -atExpiry, -deviation * root);
  for (let node = 0; node < BOUNDARY_NODES; node++) {
    const rootWait = root * rootsElapsed[node];
    const d2 = (depthAt(depths, point, node) - depths[point]) / rootWait + drift * rootWait;
    const tails = discountedTails(rates, rootWait * rootWait, -d2, -deviation * rootWait);
    deferred = f64x2.add(
      deferred,
      f64x2.mul(f64x2.splat(life * weights[node]), f64x2.mul(rates, tails)),
    );
  }
  // A negative payout can outweigh the rest, but only from a guess that is too deep.
  if (!(assetOf(deferred) > 0 && cashOf(deferred) > 0)) return depths[point] / 2;
  return max((limit - Math.log(cashOf(deferred) / assetOf(deferred))) / deviation, 0);
}
