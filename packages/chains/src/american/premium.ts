/**
 * The early-exercise premium as the carry that is earned beyond the exercise boundary (Kim 1990).
 * A call is a put with spot and strike, and interest and payout, exchanged.
 */
import type { Right } from '@vixd/market';
import { blackPrice, intrinsicValue } from '@vixd/numerics';
import { PREMIUM_NODES, tabulatedDepths } from './boundary-table.ts';
import { discountedTail, logLimit, type UnitPut } from './boundary.ts';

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

/** The boundary's limit divides by the interest, and the premium is continuous as that goes to zero. */
const MIN_INTEREST = 1e-7;
/** Where exercise can earn less than this share of the strike, it is worth nothing to a quote. */
const NEGLIGIBLE_CARRY = 1e-6;
const MIN_DEVIATION = 1e-4;
/** A boundary this many deviations away is never reached. */
const OUT_OF_REACH = 6;
/** Over this many deviations from the boundary, the correction for its error fades out. */
const CORRECTION_REACH = 2.5;

export function americanPrice(option: AmericanOption): number {
  return blackPrice(option) + earlyExercisePremium(option);
}

/** What the right to exercise early adds to Black's price. It is never below zero. */
export function earlyExercisePremium(option: AmericanOption): number {
  return premiumOf(option, unitPremiumOf(option));
}

/** The premium at other spots, with the forward moving in proportion. The boundary is found once. */
export function earlyExerciseCurve(option: AmericanOption): (spot: number) => number {
  const unit = unitPremiumOf(option);
  const { strike, t, vol, right, discount } = option;
  const growth = option.forward / option.spot;
  return (spot) =>
    premiumOf({ spot, forward: growth * spot, strike, t, vol, right, discount }, unit);
}

function premiumOf(option: AmericanOption, unit: UnitPremium | undefined): number {
  const { spot, strike, right } = option;
  const payoff = intrinsicValue(spot, strike, right);
  const floor = payoff > 0 ? Math.max(payoff - blackPrice(option), 0) : 0;
  if (!unit) return floor;
  const premium = right === 'P' ? strike * unit.at(spot / strike) : spot * unit.at(strike / spot);
  return premium > floor ? premium : floor;
}

/** Undefined where waiting costs nothing. */
function unitPremiumOf(option: AmericanOption): UnitPremium | undefined {
  const { spot, forward, t, vol, right, discount } = option;
  const onCash = Math.max(-Math.log(discount), 0);
  const onAsset = -Math.log((discount * forward) / spot);
  const interest = right === 'P' ? onCash : onAsset;
  const payout = right === 'P' ? onAsset : onCash;
  const deviation = vol * Math.sqrt(Math.max(t, 0));
  const carry = interest + Math.max(-payout, 0);
  if (!(carry >= NEGLIGIBLE_CARRY && deviation >= MIN_DEVIATION)) return undefined;
  return new UnitPremium({ interest: Math.max(interest, MIN_INTEREST), payout, deviation });
}

/** The premium of a unit put, by its spot. */
class UnitPremium {
  readonly #put: UnitPut;
  readonly #limit: number;
  readonly #depths: number[];
  #mismatch: number | undefined;

  constructor(put: UnitPut) {
    this.#put = put;
    this.#limit = logLimit(put);
    this.#depths = tabulatedDepths(put);
  }

  /** Zero where the put is exercised at once, since its payoff then sets the premium. */
  at(spot: number): number {
    const depthNow = this.#depths[PREMIUM_NODES.length];
    const height = (Math.log(spot) - this.#limit) / this.#put.deviation;
    if (height + depthNow <= 0) return 0;
    const premium = this.#carryEarned(spot, height);
    const share = this.#correctionShare(height + depthNow);
    if (share === 0) return premium;
    this.#mismatch ??= this.#mismatchAt(depthNow);
    return premium + share * this.#mismatch;
  }

  /**
   * About the discounted chance of reaching a boundary so many deviations below: the power of the
   * spot in Barone-Adesi and Whaley's premium, tapered to nothing.
   */
  #correctionShare(distance: number): number {
    if (distance >= CORRECTION_REACH) return 0;
    const { interest, payout, deviation } = this.#put;
    const drift = (interest - payout) / deviation - deviation / 2;
    const decay = drift + Math.sqrt(drift * drift - (2 * interest) / Math.expm1(-interest));
    const taper = 1 - (distance / CORRECTION_REACH) ** 2;
    return Math.exp(-decay * distance) * taper * taper;
  }

  /** `height` is the spot's distance above the boundary's limit, in deviations. */
  #carryEarned(spot: number, height: number): number {
    const { interest, payout, deviation } = this.#put;
    const drift = (interest - payout) / deviation - deviation / 2;
    let total = 0;
    for (let i = 0; i < PREMIUM_NODES.length; i++) {
      const { rootElapsed, weight } = PREMIUM_NODES[i];
      const d2 = (height + this.#depths[i]) / rootElapsed + drift * rootElapsed;
      if (d2 > OUT_OF_REACH) continue;
      const wait = rootElapsed * rootElapsed;
      const d1 = d2 + deviation * rootElapsed;
      const earned = interest * discountedTail(d2, interest * wait);
      total += weight * (earned - spot * payout * discountedTail(d1, payout * wait));
    }
    return total;
  }

  /**
   * How far the price at the boundary falls short of the payoff. Adding it back cancels most of
   * the boundary's error, and leaves no step for a bumped Greek to fall over.
   */
  #mismatchAt(depth: number): number {
    const { interest, payout, deviation } = this.#put;
    const spot = Math.exp(this.#limit - deviation * depth);
    const european = blackPrice({
      forward: spot * Math.exp(interest - payout),
      strike: 1,
      t: 1,
      vol: deviation,
      right: 'P',
      discount: Math.exp(-interest),
    });
    return 1 - spot - european - this.#carryEarned(spot, -depth);
  }
}
