import { earlyExerciseCurve } from '@vixd/chains';
import type { Horizon } from '../market/option-market.ts';
import type { Greeks, StrikePricer } from './strike-pricer.ts';
import { VOL_POINT } from './unit-risk.ts';

/** Below this many points, the right to exercise early moves no sensitivity that anyone reads. */
const NEGLIGIBLE_PREMIUM = 1e-3;
const SPOT_BUMP = 0.002;
const VOL_BUMP = 0.0005;
/** With fewer years than this to run, a day's decay is not a day at today's rate. */
const NEAR_EXPIRY = 14 / 365;

/**
 * Makes a European option's figures American. The premium has no closed-form derivatives, so it is
 * bumped. Only a bump in volatility or in time moves the exercise boundary.
 */
export function addEarlyExercise(greeks: Greeks, pricer: StrikePricer, sign: number): void {
  const { market, vol, slope, curvature } = pricer;
  const { growth } = market;
  const spot = market.underlying.level;
  const premiumAt = premiumCurve(pricer, sign, vol, market);
  const premium = premiumAt(spot);
  greeks.price += premium;
  if (premium < NEGLIGIBLE_PREMIUM) return;
  if (greeks.price <= sign * (spot - pricer.strike) + 1e-12) {
    // It is exercised at once, and so is as good as the shares.
    greeks.delta = greeks.blackDelta = sign;
    greeks.gamma = greeks.blackGamma = greeks.vega = greeks.theta = greeks.thetaToClose = 0;
    return;
  }

  const step = spot * SPOT_BUMP;
  const up = premiumAt(spot + step);
  const down = premiumAt(spot - step);
  const delta = (up - down) / (2 * step);
  const gamma = (up - 2 * premium + down) / (step * step);
  const bumpedAt = premiumCurve(pricer, sign, vol + VOL_BUMP, market);
  const bumped = bumpedAt(spot);
  const vega = (bumped - premium) / VOL_BUMP;
  const vanna = (bumpedAt(spot + step) - bumped - up + premium) / (step * VOL_BUMP);
  greeks.blackDelta += delta;
  greeks.blackGamma += gamma;
  greeks.delta += delta + growth * vega * slope;
  greeks.gamma += gamma + growth * (2 * vanna * slope + growth * vega * curvature);
  greeks.vega += vega * VOL_POINT;

  const decayTo = (later: Horizon): number => {
    const volDrift = slope * (later.forward - market.forward);
    if (market.t < NEAR_EXPIRY)
      return premiumCurve(pricer, sign, vol + volDrift, later)(spot) - premium;
    // Until it is exercised the premium obeys Black and Scholes's equation, which gives its decay.
    const financing = Math.log(later.discount / market.discount) * premium;
    const diffusion = ((market.volTime - later.volTime) * vol * vol * spot * spot * gamma) / 2;
    const drift = market.carry * spot * delta * (market.t - later.t);
    return financing - drift - diffusion + vega * volDrift;
  };
  greeks.theta += decayTo(market.nextDay);
  greeks.thetaToClose += decayTo(market.nextClose);
}

function premiumCurve(
  { market, strike }: StrikePricer,
  sign: number,
  vol: number,
  { forward, volTime: t, discount }: Horizon,
): (spot: number) => number {
  const right = sign > 0 ? 'C' : 'P';
  const spot = market.underlying.level;
  return earlyExerciseCurve({ spot, forward, strike, t, vol, right, discount });
}
