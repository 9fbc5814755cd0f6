// The early-exercise premium as the carry that is earned beyond the exercise boundary (Kim 1990).
import { Doubles, Pair } from '../../numerics/assembly/index';
import { assetOf, cashOf, discountedTails, driftOf, logLimit } from './boundary';
import { DEPTHS, tabulate } from './boundary-table';
import { BOUNDARY_NODES, PREMIUM_NODES, rootsElapsed, weights } from './quadrature';

/** A boundary this many deviations away is never reached. */
const OUT_OF_REACH: f64 = 6;
/** Over this many deviations from the boundary, the correction for its error fades out. */
const CORRECTION_REACH: f64 = 2.5;

// The last put, whose boundary serves again at another spot.
let rates = f64x2.splat(NaN);
let deviation: f64 = NaN;
let limit: f64 = 0;
let mismatch: f64 = NaN;
const depths = changetype<Doubles>(memory.data(8 * DEPTHS, 16));

/** Zero where the put is exercised at once, since its payoff then sets the premium. */
export function unitPremium(interest: f64, payout: f64, putDeviation: f64, spot: f64): f64 {
  if (interest != cashOf(rates) || payout != assetOf(rates) || putDeviation != deviation) {
    rates = Pair.of(interest, payout);
    deviation = putDeviation;
    limit = logLimit(rates);
    mismatch = NaN;
    tabulate(rates, deviation, depths);
  }
  const height = (Math.log(spot) - limit) / deviation;
  const distance = height + depths[PREMIUM_NODES];
  if (distance <= 0) return 0;
  const premium = carryEarned(spot, height);
  if (distance >= CORRECTION_REACH) return premium;
  if (isNaN(mismatch)) mismatch = mismatchAt(depths[PREMIUM_NODES]);
  return premium + correctionShare(distance) * mismatch;
}

/**
 * About the discounted chance of reaching a boundary so many deviations below: the power of the
 * spot in Barone-Adesi and Whaley's premium, tapered to nothing.
 */
function correctionShare(distance: f64): f64 {
  const drift = driftOf(rates, deviation);
  const decay = drift + Math.sqrt(drift * drift - (2 * cashOf(rates)) / Math.expm1(-cashOf(rates)));
  const taper = 1 - (distance * distance) / (CORRECTION_REACH * CORRECTION_REACH);
  return Math.exp(-decay * distance) * taper * taper;
}

/** `height` is the spot's distance above the boundary's limit, in deviations. */
function carryEarned(spot: f64, height: f64): f64 {
  const drift = driftOf(rates, deviation);
  let total = f64x2.splat(0);
  for (let node = 0; node < PREMIUM_NODES; node++) {
    const root = rootsElapsed[BOUNDARY_NODES + node];
    const d2 = (height + depths[node]) / root + drift * root;
    if (d2 > OUT_OF_REACH) continue;
    const tails = inline.always(discountedTails(rates, root * root, d2, deviation * root));
    total = f64x2.add(total, f64x2.mul(weights.twice(BOUNDARY_NODES + node), tails));
  }
  return cashOf(rates) * cashOf(total) - spot * assetOf(rates) * assetOf(total);
}

/**
 * How far the price at the boundary falls short of the payoff. Adding it back cancels most of
 * the boundary's error, and leaves no step for a bumped Greek to fall over.
 */
function mismatchAt(depth: f64): f64 {
  const spot = Math.exp(limit - deviation * depth);
  const d2 = limit / deviation - depth + driftOf(rates, deviation);
  const tails = discountedTails(rates, 1, d2, deviation);
  return 1 - spot - (cashOf(tails) - spot * assetOf(tails)) - carryEarned(spot, -depth);
}
