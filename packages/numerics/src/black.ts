/**
 * Black's formula on a forward. `t` is in years, `vol` is a fraction, and `discount` is the
 * discount factor to expiry, 1 by default.
 *
 * Time values are computed in the normalised form of Jäckel, "Let's be rational" (2015): divided
 * by √(FK), they depend only on the distance |ln(F/K)| and the deviation σ√t.
 */
import { millsRatio, normalCdf, normalPdf, SQRT_TWO_PI } from './normal.ts';

export interface BlackContract {
  forward: number;
  strike: number;
  t: number;
  right: 'C' | 'P';
  discount?: number;
}

export interface BlackInputs extends BlackContract {
  vol: number;
}

export interface BlackGreeks {
  price: number;
  /** Per point of the forward. */
  delta: number;
  gamma: number;
  /** Per unit of volatility: divide by 100 for a vol point. */
  vega: number;
  /** Per year that passes, with the forward and the discount factor held. */
  theta: number;
  /** The change of delta per unit of volatility. */
  vanna: number;
  /** The change of vega per unit of volatility. */
  volga: number;
}

export function intrinsicValue(forward: number, strike: number, right: 'C' | 'P'): number {
  return Math.max(right === 'C' ? forward - strike : strike - forward, 0);
}

/** |ln(F/K)|, without the rounding of a ratio near 1. */
export function logDistance(forward: number, strike: number): number {
  return Math.log1p(Math.abs(forward - strike) / Math.min(forward, strike));
}

/** R(centre - half) - R(centre + half), for the Mills ratio R: a time value over its vega. */
export function millsDifference(centre: number, half: number): number {
  if (half > 0.01 || centre > 40) return millsRatio(centre - half) - millsRatio(centre + half);
  // The difference would cancel, so sum the odd terms of R's Taylor series.
  let even = millsRatio(centre);
  let odd = centre * even - 1;
  let power = half;
  let sum = odd * power;
  for (let n = 2; n <= 8; n += 2) {
    even = (centre * odd + even) / n;
    odd = (centre * even + odd) / (n + 1);
    power *= half * half;
    sum += odd * power;
  }
  return -2 * sum;
}

function timeValue(forward: number, strike: number, deviation: number): number {
  if (deviation <= 0 || strike <= 0 || forward <= 0) return 0;
  const centre = logDistance(forward, strike) / deviation;
  const half = deviation / 2;
  const ceiling = Math.min(forward, strike);
  const vega = (ceiling * Math.exp(-0.5 * (centre - half) ** 2)) / SQRT_TWO_PI;
  return half - centre > 0.5
    ? ceiling - vega * (millsRatio(half - centre) + millsRatio(half + centre))
    : vega * millsDifference(centre, half);
}

/** With no time or no volatility left, the price is the discounted intrinsic value. */
export function blackPrice({ forward, strike, t, vol, right, discount = 1 }: BlackInputs): number {
  const deviation = vol * Math.sqrt(Math.max(t, 0));
  return (
    discount * (intrinsicValue(forward, strike, right) + timeValue(forward, strike, deviation))
  );
}

export function blackGreeks(inputs: BlackInputs): BlackGreeks {
  const { forward, strike, t, vol, right, discount = 1 } = inputs;
  const price = blackPrice(inputs);
  const sign = right === 'C' ? 1 : -1;
  if (t <= 0 || vol <= 0 || strike <= 0 || forward <= 0) {
    const exercised = (1 + Math.sign(sign * (forward - strike))) / 2;
    const delta = exercised === 0 ? 0 : sign * discount * exercised;
    return { price, delta, gamma: 0, vega: 0, theta: 0, vanna: 0, volga: 0 };
  }
  const deviation = vol * Math.sqrt(t);
  const d1 = Math.log(forward / strike) / deviation + deviation / 2;
  const d2 = d1 - deviation;
  const density = discount * normalPdf(d1);
  const vega = density * forward * Math.sqrt(t);
  return {
    price,
    delta: sign * discount * normalCdf(sign * d1),
    gamma: density / (forward * deviation),
    vega,
    theta: (-vega * vol) / (2 * t),
    vanna: (-density * d2) / vol,
    volga: (vega * d1 * d2) / vol,
  };
}
