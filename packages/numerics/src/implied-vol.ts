import { type BlackContract, intrinsicValue, logDistance, millsDifference } from './black.ts';
import { inverseNormalCdf, millsRatio, SQRT_TWO_PI } from './normal.ts';

export type NoVolReason = 'invalid-input' | 'expired' | 'at-or-below-intrinsic' | 'above-maximum';

export type ImpliedVol = { vol: number } | { vol: null; reason: NoVolReason };

export interface PricedContract extends BlackContract {
  price: number;
}

/** The iteration is of fourth order, so a relative step this small leaves only rounding error. */
const LAST_STEP = 2e-4;
const MAX_STEPS = 50;

/** Inverts Black's formula to rounding error. There is no cap on the volatility. */
export function blackImpliedVol(contract: PricedContract): ImpliedVol {
  const { price, forward, strike, t, right, discount = 1 } = contract;
  const finite = Number.isFinite(price + forward + strike + t + discount);
  if (!finite || forward <= 0 || strike <= 0 || discount <= 0) {
    return { vol: null, reason: 'invalid-input' };
  }
  if (t <= 0) return { vol: null, reason: 'expired' };

  const intrinsic = intrinsicValue(forward, strike, right);
  const timeValue = price / discount - intrinsic;
  // A price that equals the intrinsic value in decimals can exceed it by an ulp in binary.
  const rounding = intrinsic > 0 ? 2 * Number.EPSILON * Math.max(forward, strike) : 0;
  if (timeValue <= rounding) return { vol: null, reason: 'at-or-below-intrinsic' };
  const ceiling = Math.min(forward, strike);
  if (ceiling - timeValue <= rounding) return { vol: null, reason: 'above-maximum' };

  const distance = logDistance(forward, strike);
  const deviation =
    timeValue <= ceiling / 2
      ? fromTimeValue(distance, timeValue / ceiling)
      : fromHeadroom(distance, (ceiling - timeValue) / ceiling);
  return { vol: deviation / Math.sqrt(t) };
}

/** `share` is the time value as a fraction of its ceiling, min(F, K). */
function fromTimeValue(distance: number, share: number): number {
  const target = Math.log(Math.max(share, Number.MIN_VALUE));
  // Two lower bounds: the slope at the money, and the Gaussian decay of the wings.
  const d1 = Math.sqrt(-2 * (target + Math.LN2));
  const wing = distance === 0 ? 0 : (2 * distance) / (d1 + Math.sqrt(d1 * d1 + 2 * distance));
  return refine(distance, target, Math.max(share * SQRT_TWO_PI, wing), 1);
}

/** `share` is what the time value lacks of its ceiling. Near it, only this is well conditioned. */
function fromHeadroom(distance: number, share: number): number {
  const d1 = -inverseNormalCdf(share / (1 + Math.exp(-distance)));
  return refine(distance, Math.log(share), d1 + Math.sqrt(d1 * d1 + 2 * distance), -1);
}

/**
 * Householder's method on the logarithm of the time value (`side` 1) or of the headroom (-1).
 * Both are concave in the deviation and never underflow.
 */
function refine(distance: number, target: number, start: number, side: 1 | -1): number {
  let deviation = start;
  for (let count = 0; count < MAX_STEPS; count++) {
    const centre = distance / deviation;
    const half = deviation / 2;
    const overVega =
      side === 1
        ? millsDifference(centre, half)
        : millsRatio(half - centre) + millsRatio(half + centre);
    const miss = target - Math.log(overVega / SQRT_TWO_PI) + 0.5 * (centre - half) ** 2;

    // Newton's step relative to the deviation, and the next two derivatives in units of that step.
    const newton = (side * miss * overVega) / deviation;
    const vegaSlope = newton * (centre * centre - half * half);
    const second = vegaSlope - miss;
    const third = second * (second - miss) - newton * newton * (3 * centre * centre + half * half);
    const boost = (1 + second / 2) / (1 + second + third / 6);

    const step = boost > 0.25 && boost < 8 ? newton * boost : newton;
    deviation *= 1 + Math.max(step, -0.5);
    if (Math.abs(step) < LAST_STEP) break;
  }
  return deviation;
}
