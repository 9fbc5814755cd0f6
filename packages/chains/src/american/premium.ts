import type { Right } from '@vixd/market';
import { blackPrice, intrinsicValue } from '@vixd/numerics';
import { loadUnitPremium } from './kernel.ts';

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

/** A put with a strike of 1 and a life of 1, so rates are multiplied by `t`. */
interface UnitPut {
  interest: number;
  payout: number;
  deviation: number;
}

/** The boundary's limit divides by the interest, and the premium is continuous as that goes to zero. */
const MIN_INTEREST = 1e-7;
/** Where exercise can earn less than this share of the strike, it is worth nothing to a quote. */
const NEGLIGIBLE_CARRY = 1e-6;
const MIN_DEVIATION = 1e-4;

export function americanPrice(option: AmericanOption): number {
  return blackPrice(option) + earlyExercisePremium(option);
}

/** What the right to exercise early adds to Black's price. It is never below zero. */
export function earlyExercisePremium(option: AmericanOption): number {
  return premiumOf(option, unitPutOf(option));
}

/** The premium at other spots, with the forward moving in proportion. Calls in a row share one boundary. */
export function earlyExerciseCurve(option: AmericanOption): (spot: number) => number {
  const unit = unitPutOf(option);
  const { strike, t, vol, right, discount } = option;
  const growth = option.forward / option.spot;
  return (spot) =>
    premiumOf({ spot, forward: growth * spot, strike, t, vol, right, discount }, unit);
}

function premiumOf(option: AmericanOption, unit: UnitPut | undefined): number {
  const { spot, strike, right } = option;
  const payoff = intrinsicValue(spot, strike, right);
  const floor = payoff > 0 ? Math.max(payoff - blackPrice(option), 0) : 0;
  if (!unit) return floor;
  const cash = right === 'P' ? strike : spot;
  const asset = right === 'P' ? spot : strike;
  const premium =
    cash * loadUnitPremium()(unit.interest, unit.payout, unit.deviation, asset / cash);
  return premium > floor ? premium : floor;
}

/**
 * A call is a put with spot and strike, and interest and payout, exchanged. Undefined where waiting
 * costs nothing.
 */
function unitPutOf(option: AmericanOption): UnitPut | undefined {
  const { spot, forward, t, vol, right, discount } = option;
  const onCash = Math.max(-Math.log(discount), 0);
  const onAsset = -Math.log((discount * forward) / spot);
  const interest = right === 'P' ? onCash : onAsset;
  const payout = right === 'P' ? onAsset : onCash;
  const deviation = vol * Math.sqrt(Math.max(t, 0));
  const carry = interest + Math.max(-payout, 0);
  if (!(carry >= NEGLIGIBLE_CARRY && deviation >= MIN_DEVIATION)) return undefined;
  return { interest: Math.max(interest, MIN_INTEREST), payout, deviation };
}
