import { earlyExerciseCurve, earlyExercisePremium } from '@vixd/chains';
import { blackGreeks, blackPrice, intrinsicValue } from '@vixd/numerics';
import type { Horizon, OptionMarket, StrikeVol } from '../market/option-market.ts';
import type { OptionTerms } from '../positions/instrument.ts';
import { VOL_POINT, type UnitRisk } from './unit-risk.ts';

/** Below this many points, the right to exercise early moves no sensitivity that anyone reads. */
const NEGLIGIBLE_PREMIUM = 1e-3;
const SPOT_BUMP = 0.002;
const VOL_BUMP = 0.0005;

export function europeanPrice({ strike, right }: OptionTerms, market: OptionMarket): number {
  const { forward, t, discount } = market;
  return blackPrice({ forward, strike, t, vol: market.volAt(strike).vol, right, discount });
}

export function vanillaPrice(terms: OptionTerms, market: OptionMarket): number {
  const { strike, right } = terms;
  const { forward, t, discount } = market;
  const { vol } = market.volAt(strike);
  const european = blackPrice({ forward, strike, t, vol, right, discount });
  if (terms.symbol === 'VIX') return european;
  if (forward === 0) return intrinsicValue(0, strike, right);
  const spot = market.underlying.level;
  return european + earlyExercisePremium({ spot, forward, strike, t, vol, right, discount });
}

/** Black's derivatives, and the chain rule for the volatility's own move with the forward. */
export function vanillaRisk(terms: OptionTerms, market: OptionMarket): UnitRisk {
  const { strike, right } = terms;
  const { underlying, forward, t, discount, growth, nextDay } = market;
  const smile = market.volAt(strike);
  const { vol, slope, curvature } = smile;
  const black = blackGreeks({ forward, strike, t, vol, right, discount });
  const smileGamma = (2 * black.vanna + black.volga * slope) * slope + black.vega * curvature;
  const tomorrow = blackPrice({
    forward: nextDay.forward,
    strike,
    t: nextDay.t,
    vol: vol + slope * (nextDay.forward - forward),
    right,
    discount: nextDay.discount,
  });
  const exposure = {
    underlying,
    delta: growth * (black.delta + black.vega * slope),
    gamma: growth * growth * (black.gamma + smileGamma),
    blackDelta: growth * black.delta,
    blackGamma: growth * growth * black.gamma,
  };
  const risk = {
    price: black.price,
    exposures: [exposure],
    vega: black.vega * VOL_POINT,
    theta: tomorrow - black.price,
    vol,
    standardError: undefined,
    doubt: market.doubt,
  };
  if (terms.symbol === 'VXX') addEarlyExercise(risk, terms, market, smile);
  return risk;
}

/**
 * The premium has no closed-form derivatives, so it is bumped. Finding the exercise boundary is
 * most of the cost, and only a bump in volatility or in time moves that.
 */
function addEarlyExercise(
  risk: UnitRisk,
  { strike, right }: OptionTerms,
  market: OptionMarket,
  { vol, slope, curvature }: StrikeVol,
): void {
  const spot = market.underlying.level;
  const curveAt = (vol: number, { forward, t, discount }: Horizon): ((spot: number) => number) =>
    earlyExerciseCurve({ spot, forward, strike, t, vol, right, discount });
  const premiumAt = curveAt(vol, market);
  const premium = premiumAt(spot);
  risk.price += premium;
  if (premium < NEGLIGIBLE_PREMIUM) return;

  const { growth, nextDay } = market;
  const step = spot * SPOT_BUMP;
  const up = premiumAt(spot + step);
  const down = premiumAt(spot - step);
  const delta = (up - down) / (2 * step);
  const gamma = (up - 2 * premium + down) / (step * step);
  const bumpedAt = curveAt(vol + VOL_BUMP, market);
  const bumped = bumpedAt(spot);
  const vega = (bumped - premium) / VOL_BUMP;
  const vanna = (bumpedAt(spot + step) - bumped - up + premium) / (step * VOL_BUMP);
  const [exposure] = risk.exposures;
  exposure.blackDelta += delta;
  exposure.blackGamma += gamma;
  exposure.delta += delta + growth * vega * slope;
  exposure.gamma += gamma + growth * (2 * vanna * slope + growth * vega * curvature);
  // An option that is exercised at once has no gamma, whatever is left of the two parts' errors.
  if (risk.price <= intrinsicValue(spot, strike, right) + 1e-12) exposure.gamma = 0;
  risk.vega += vega * VOL_POINT;
  risk.theta += curveAt(vol + slope * (nextDay.forward - market.forward), nextDay)(spot) - premium;
}
