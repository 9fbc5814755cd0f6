// Black's formula inverted for a whole smile, two quotes at a time. A record holds over two thousand
// volatilities, which one by one would take longer than the fit.
//
// With d = |log(F / K)| and the deviation v, a time value over min(F, K) is
// n(d / v - v / 2) (R(d / v - v / 2) - R(d / v + v / 2)). Householder's method runs on its logarithm.
import { Doubles, Pair } from '../../numerics/assembly/index';
import { MAX_QUOTES } from './sizes';

export const smileStrikes = changetype<Doubles>(memory.data(8 * MAX_QUOTES, 16));
/** Undiscounted time values going in, and deviations coming out. */
export const smileValues = changetype<Doubles>(memory.data(8 * MAX_QUOTES, 16));
const distances = changetype<Doubles>(memory.data(8 * MAX_QUOTES, 16));
const targets = changetype<Doubles>(memory.data(8 * MAX_QUOTES, 16));
const lastSteps = changetype<Doubles>(memory.data(8 * MAX_QUOTES, 16));

const ROOT_TWO_PI: f64 = 2.5066282746310007;
/** The iteration is of fourth order, so a relative step this small leaves only rounding error. */
const LAST_STEP: f64 = 1e-4;
const MAX_PASSES = 6;
/** Below this the two ratios cancel. */
const MIN_DEVIATION: f64 = 2e-3;

/** Gives NaN for a price that is too near its floor or its ceiling. The caller solves those. */
export function impliedDeviations(forward: f64, count: i32): void {
  if (count & 1) {
    smileStrikes[count] = smileStrikes[count - 1];
    smileValues[count] = smileValues[count - 1];
  }
  for (let i = 0; i < count; i += 2) startBelow(i, forward);
  for (let pass = 0; pass < MAX_PASSES; pass++) {
    for (let i = 0; i < count; i += 2) {
      if (v128.any_true(f64x2.gt(lastSteps.pair(i), f64x2.splat(LAST_STEP)))) improve(i);
    }
  }
  for (let i = 0; i < count; i++) {
    if (!(lastSteps[i] <= LAST_STEP && smileValues[i] > MIN_DEVIATION)) smileValues[i] = NaN;
  }
}

/** The larger of two lower bounds: from the slope at the money, and from the Gaussian wings. */
function startBelow(i: i32, forward: f64): void {
  const strike = smileStrikes.pair(i);
  const forwards = f64x2.splat(forward);
  const share = f64x2.div(smileValues.pair(i), f64x2.pmin(strike, forwards));
  const distance = f64x2.abs(Pair.log(f64x2.div(strike, forwards)));
  const logShare = Pair.log(share);
  const twoDistances = f64x2.add(distance, distance);
  const square = f64x2.mul(f64x2.splat(-2), f64x2.add(logShare, f64x2.splat(Math.LN2)));
  const roots = f64x2.add(f64x2.sqrt(square), f64x2.sqrt(f64x2.add(square, twoDistances)));
  const linear = f64x2.mul(share, f64x2.splat(ROOT_TWO_PI));
  const isOrdinary = v128.and(
    f64x2.gt(share, f64x2.splat(1e-100)),
    f64x2.lt(share, f64x2.splat(0.5)),
  );
  const start = f64x2.pmax(linear, f64x2.div(twoDistances, roots));
  smileValues.setPair(i, v128.bitselect(start, f64x2.splat(NaN), isOrdinary));
  distances.setPair(i, distance);
  targets.setPair(i, f64x2.add(logShare, f64x2.splat(Math.log(ROOT_TWO_PI))));
  lastSteps.setPair(i, f64x2.splat(1));
}

function improve(i: i32): void {
  const one = f64x2.splat(1);
  const oneHalf = f64x2.splat(0.5);
  const deviation = smileValues.pair(i);
  const centre = f64x2.div(distances.pair(i), deviation);
  const half = f64x2.mul(oneHalf, deviation);
  const near = f64x2.sub(centre, half);
  const far = f64x2.add(centre, half);
  const overVega = f64x2.sub(Pair.millsRatio(near), Pair.millsRatio(far));
  const decay = f64x2.mul(oneHalf, f64x2.mul(near, near));
  const miss = f64x2.sub(f64x2.add(targets.pair(i), decay), Pair.log(overVega));

  // Newton's step relative to the deviation, and the next two derivatives in units of that step.
  const newton = f64x2.mul(miss, f64x2.div(overVega, deviation));
  const second = f64x2.sub(f64x2.mul(newton, f64x2.mul(near, far)), miss);
  const squares = f64x2.add(
    f64x2.mul(f64x2.splat(3), f64x2.mul(centre, centre)),
    f64x2.mul(half, half),
  );
  const third = f64x2.sub(
    f64x2.mul(second, f64x2.sub(second, miss)),
    f64x2.mul(f64x2.mul(newton, newton), squares),
  );
  const boost = f64x2.div(
    f64x2.add(one, f64x2.mul(oneHalf, second)),
    f64x2.add(f64x2.add(one, second), f64x2.mul(third, f64x2.splat(1.0 / 6))),
  );
  const isSane = v128.and(f64x2.gt(boost, f64x2.splat(0.25)), f64x2.lt(boost, f64x2.splat(8)));
  const step = f64x2.pmax(
    f64x2.mul(newton, v128.bitselect(boost, one, isSane)),
    f64x2.neg(oneHalf),
  );
  smileValues.setPair(i, f64x2.mul(deviation, f64x2.add(one, step)));
  lastSteps.setPair(i, f64x2.abs(step));
}
