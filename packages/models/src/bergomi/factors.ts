/** Bergomi, "Modeling VIX futures & VIX ETFs/ETNs" (2014). X and Y revert to zero with unit noise. */
import { decayIntegral } from '../decay.ts';

export interface TwoFactors {
  /** The volatility of a very short volatility. */
  nu: number;
  /** The weight of the slow factor. */
  theta: number;
  k1: number;
  k2: number;
  rho12: number;
}

/** A value for each of the factors X and Y. */
export interface Pair {
  x: number;
  y: number;
}

export interface Covariance {
  xx: number;
  xy: number;
  yy: number;
}

/** His set for S&P 500 volatilities, whose volatility decays as maturity to the power 0.4. */
export const STANDARD_FACTORS: TwoFactors = {
  nu: 1.74,
  theta: 0.245,
  k1: 5.35,
  k2: 0.28,
  rho12: 0,
};

/** His set for VXX, matched to the same decay over the first nine months only. */
export const FAST_FACTORS: TwoFactors = { nu: 2.376, theta: 0.299, k1: 14.43, k2: 1.23, rho12: 0 };

/** How the logarithm of an instantaneous volatility `years` ahead moves with the factors. */
export function loadings({ nu, theta, k1, k2, rho12 }: TwoFactors, years: number): Pair {
  const scale = nu / Math.sqrt((1 - theta) ** 2 + theta ** 2 + 2 * rho12 * theta * (1 - theta));
  return {
    x: scale * (1 - theta) * Math.exp(-k1 * years),
    y: scale * theta * Math.exp(-k2 * years),
  };
}

/** Of the noise that the factors gather in `years`. */
export function covarianceOver({ k1, k2, rho12 }: TwoFactors, years: number): Covariance {
  return {
    xx: decayIntegral(2 * k1, years),
    xy: rho12 * decayIntegral(k1 + k2, years),
    yy: decayIntegral(2 * k2, years),
  };
}

/** What remains of each factor after `years`. */
export function persistence({ k1, k2 }: TwoFactors, years: number): Pair {
  return { x: Math.exp(-k1 * years), y: Math.exp(-k2 * years) };
}

export function varianceAlong({ x, y }: Pair, { xx, xy, yy }: Covariance): number {
  return x * x * xx + 2 * x * y * xy + y * y * yy;
}

/** The factors, written as `along` times one standard normal plus `across` times another. */
export interface Axes {
  along: Pair;
  across: Pair;
}

/** The axes on which the first normal alone moves the factors' sum with weights `direction`. */
export function rotate(direction: Pair, covariance: Covariance): Axes {
  const { xx, xy, yy } = covariance;
  const { x, y } = direction;
  const deviation = Math.sqrt(varianceAlong(direction, covariance));
  if (deviation === 0) return { along: { x: 0, y: 0 }, across: { x: 0, y: 0 } };
  const rest = Math.sqrt(Math.max(xx * yy - xy * xy, 0)) / deviation;
  return {
    along: { x: (xx * x + xy * y) / deviation, y: (xy * x + yy * y) / deviation },
    across: { x: -y * rest, y: x * rest },
  };
}
