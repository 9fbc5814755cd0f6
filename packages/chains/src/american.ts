/** Ju and Zhong, "An approximate formula for pricing American options" (1999). */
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
const MIN_DEVIATION = 1e-4;
/** Newton's method doubles the digits, so a step of this many deviations is the last. */
const LAST_STEP = 1e-3;
const MAX_BOUNDARY_STEPS = 40;

/** An option with a strike of 1, less its spot. Rates are multiplied by `t`. */
interface Terms {
  sign: 1 | -1;
  interest: number;
  payout: number;
  /** exp(-payout) and exp(-interest). */
  kept: number;
  discount: number;
  deviation: number;
  /** The power of the spot in the premium: the paper's λ. */
  power: number;
}

/** The premium is `atBoundary` (S / S*)^λ / (1 - χ), with χ = b log²(S / S*) + c log(S / S*). */
interface PremiumShape {
  sign: 1 | -1;
  boundary: number;
  atBoundary: number;
  power: number;
  b: number;
  c: number;
}

export function americanPrice(option: AmericanOption): number {
  return blackPrice(option) + earlyExercisePremium(option);
}

/** What the right to exercise early adds to Black's price. It is never below zero. */
export function earlyExercisePremium(option: AmericanOption): number {
  return premiumOf(option, shapeOf(option));
}

/** The premium at other spots, with the forward moving in proportion. The boundary is solved once. */
export function earlyExerciseCurve(option: AmericanOption): (spot: number) => number {
  const shape = shapeOf(option);
  const { strike, t, vol, right, discount } = option;
  const growth = option.forward / option.spot;
  return (spot) =>
    premiumOf({ spot, forward: growth * spot, strike, t, vol, right, discount }, shape);
}

function premiumOf(option: AmericanOption, shape: PremiumShape | undefined): number {
  const { spot, strike, right } = option;
  const payoff = intrinsicValue(spot, strike, right);
  const floor = payoff > 0 ? Math.max(payoff - blackPrice(option), 0) : 0;
  if (!shape) return floor;
  const distance = Math.log(spot / strike / shape.boundary);
  if (shape.sign * distance >= 0) return floor;
  // Far from the boundary the quadratic correction overshoots, where the premium is already tiny.
  const correction = Math.max(1 - distance * (shape.b * distance + shape.c), 0.5);
  const premium = (strike * shape.atBoundary * Math.exp(shape.power * distance)) / correction;
  return premium > floor ? premium : floor;
}

/** Undefined where waiting costs nothing. */
function shapeOf({
  spot,
  forward,
  t,
  vol,
  right,
  discount,
}: AmericanOption): PremiumShape | undefined {
  const sign = right === 'C' ? 1 : -1;
  const interest = Math.max(-Math.log(discount), MIN_INTEREST);
  const kept = (discount * forward) / spot;
  const payout = -Math.log(kept);
  const deviation = vol * Math.sqrt(Math.max(t, 0));
  const carry = sign === 1 ? payout : interest + Math.max(-payout, 0);
  if (carry < NEGLIGIBLE_CARRY || deviation < MIN_DEVIATION) return undefined;

  const tilt = (2 * (interest - payout)) / deviation ** 2 - 1;
  const root = Math.sqrt(tilt * tilt + (8 * interest) / deviation ** 2 / -Math.expm1(-interest));
  const power = (sign * root - tilt) / 2;
  const terms: Terms = {
    sign,
    interest,
    payout,
    kept,
    discount: Math.exp(-interest),
    deviation,
    power,
  };
  return shapeAt(terms, exerciseBoundary(terms, carry));
}

/** The spot at which to exercise: Newton's method on smooth pasting, kept within a bracket. */
function exerciseBoundary(terms: Terms, carry: number): number {
  const { sign, interest, payout, kept, discount, deviation, power } = terms;
  const share = 1 - 1 / power;
  // The boundary lies beyond its limit at expiry, and about where a Gaussian tail falls to the carry.
  const atExpiry =
    payout > 0 && sign * (interest - payout) > 0 ? Math.abs(Math.log(interest / payout)) : 0;
  const tail = Math.sqrt(Math.max(2 * Math.log(deviation / carry) - 2, 1));
  let level = Math.exp(sign * Math.max(atExpiry + 0.5 * deviation, tail * deviation));
  let low = sign === 1 ? 1 : 0;
  let high = sign === 1 ? Infinity : 1;
  for (let count = 0; count < MAX_BOUNDARY_STEPS; count++) {
    const d1 = (Math.log(level) + interest - payout) / deviation + deviation / 2;
    const unhedged = 1 - kept * normalCdf(sign * d1);
    const miss = level * unhedged * share - 1 + discount * normalCdf(sign * (d1 - deviation));
    const slope = unhedged * share + (sign * kept * normalPdf(d1)) / deviation / power;
    const next = level - miss / slope;
    if (Math.abs(next - level) < LAST_STEP * Math.min(deviation, 1) * level) return next;
    if (miss < 0) low = level;
    else high = level;
    level = next > low && next < high ? next : Math.min((low + high) / 2, 2 * level);
  }
  return level;
}

function shapeAt(terms: Terms, boundary: number): PremiumShape {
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
  const c = -scale * (decay / (interest * discount * atBoundary) + 1 / h + powerSlope / root);
  return { sign, boundary, atBoundary, power, b: (scale * powerSlope) / 2, c };
}
