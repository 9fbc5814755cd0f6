import type { Right } from '@vixd/market';
import { blackPrice, intrinsicValue, normalCdf, normalPdf } from '@vixd/numerics';

/** The rate comes from `discount`, and the fee and borrow cost from `forward` over `spot`. */
export interface AmericanOption {
  spot: number;
  forward: number;
  strike: number;
  t: number;
  vol: number;
  right: Right;
  discount: number;
}

/** The formulas divide by the rate, and are continuous as it goes to zero. */
const MIN_INTEREST = 1e-7;
/** Where exercise can earn less than this share of the strike, it is worth nothing to a quote. */
const NEGLIGIBLE_CARRY = 1e-6;
const BOUNDARY_TOLERANCE = 1e-6;
const MAX_BOUNDARY_STEPS = 40;

/** The terms that do not depend on the spot, for a strike of 1. Rates are multiplied by `t`. */
interface Terms {
  sign: 1 | -1;
  interest: number;
  payout: number;
  /** exp(-payout) and exp(-interest). */
  kept: number;
  discount: number;
  deviation: number;
  /** The power of the spot in the premium: λ in Ju and Zhong. */
  power: number;
}

export function americanPrice(option: AmericanOption): number {
  return blackPrice(option) + earlyExercisePremium(option);
}

/**
 * What the right to exercise early adds to Black's price, never below zero. Ju and Zhong, "An
 * approximate formula for pricing American options" (1999).
 */
export function earlyExercisePremium(option: AmericanOption): number {
  const { spot, forward, strike, t, vol, right, discount } = option;
  const sign = right === 'C' ? 1 : -1;
  const interest = -Math.log(discount);
  const payout = interest - Math.log(forward / spot);
  const deviation = vol * Math.sqrt(Math.max(t, 0));
  const overExercise = (): number =>
    Math.max(intrinsicValue(spot, strike, right) - blackPrice(option), 0);
  if ((sign === 1 ? payout : interest) < NEGLIGIBLE_CARRY || deviation < 1e-4) {
    return overExercise();
  }

  const terms = termsOf(sign, Math.max(interest, MIN_INTEREST), payout, deviation);
  const boundary = exerciseBoundary(terms);
  const distance = Math.log(spot / strike / boundary);
  if (sign * distance >= 0) return overExercise();
  const premium = strike * premiumAt(terms, boundary, distance);
  return premium > 0 ? premium : 0;
}

function termsOf(sign: 1 | -1, interest: number, payout: number, deviation: number): Terms {
  const variance = deviation * deviation;
  const tilt = (2 * (interest - payout)) / variance - 1;
  const root = Math.sqrt(tilt * tilt + (8 * interest) / variance / -Math.expm1(-interest));
  const power = (sign * root - tilt) / 2;
  const kept = Math.exp(-payout);
  return { sign, interest, payout, kept, discount: Math.exp(-interest), deviation, power };
}

/** The spot over the strike at which to exercise: Newton's method on smooth pasting. */
function exerciseBoundary(terms: Terms): number {
  const { sign, interest, payout, kept, discount, deviation, power } = terms;
  const share = 1 - 1 / power;
  const atExpiry = payout > 0 && sign * (interest - payout) > 0 ? interest / payout : 1;
  let level = atExpiry * Math.exp(sign * Math.min(deviation, 0.5));
  for (let count = 0; count < MAX_BOUNDARY_STEPS; count++) {
    const d1 = (Math.log(level) + interest - payout) / deviation + deviation / 2;
    const unhedged = 1 - kept * normalCdf(sign * d1);
    const miss = level * unhedged * share - 1 + discount * normalCdf(sign * (d1 - deviation));
    const slope = unhedged * share + (sign * kept * normalPdf(d1)) / deviation / power;
    const step = Math.max(Math.min(-miss / slope / level, 1), -0.5);
    level *= 1 + step;
    if (Math.abs(step) < BOUNDARY_TOLERANCE) break;
  }
  return level;
}

/** Barone-Adesi and Whaley's premium, divided by Ju and Zhong's correction 1 - χ. */
function premiumAt(terms: Terms, boundary: number, distance: number): number {
  const { sign, interest, payout, kept, discount, deviation, power } = terms;
  const d1 = (Math.log(boundary) + interest - payout) / deviation + deviation / 2;
  const asset = sign * boundary * kept * normalCdf(sign * d1);
  const cash = sign * discount * normalCdf(sign * (d1 - deviation));
  const atBoundary = sign * (boundary - 1) - (asset - cash);

  const h = -Math.expm1(-interest);
  const alpha = (2 * interest) / deviation ** 2;
  const root = 2 * power + (2 * (interest - payout)) / deviation ** 2 - 1;
  const powerSlope = -alpha / (h * h * root);
  const decay =
    (boundary * kept * normalPdf(d1) * deviation) / 2 - payout * asset + interest * cash;
  const scale = (discount * alpha) / root;
  const b = (scale * powerSlope) / 2;
  const c = -scale * (decay / (interest * discount * atBoundary) + 1 / h + powerSlope / root);
  // Far from the boundary the quadratic correction overshoots, where the premium is already tiny.
  const correction = Math.max(1 - distance * (b * distance + c), 0.5);
  return (atBoundary * Math.exp(power * distance)) / correction;
}
