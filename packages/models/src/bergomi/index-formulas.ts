/** What the two factors imply for the S&P 500's volatilities, when their term structure is flat. */
import { decayIntegral } from '../decay.ts';
import { loadings, varianceAlong, type Pair, type TwoFactors } from './factors.ts';

/** His fit to the S&P 500's skew: the correlation of the index with each factor. */
export const INDEX_CORRELATIONS: Pair = { x: -0.78, y: -0.33 };

/** The lognormal volatility of the variance swap volatility of maturity `t`. */
export function volOfVol(factors: TwoFactors, t: number): number {
  const noise = { xx: 1, xy: factors.rho12, yy: 1 };
  return Math.sqrt(varianceAlong(averageLoadings(factors, t), noise));
}

/** The slope of implied volatility in log strike at the forward, to first order in ν. */
export function atTheMoneySkew(factors: TwoFactors, correlations: Pair, t: number): number {
  const { x, y } = loadings(factors, 0);
  const kernel = (k: number): number => (t - decayIntegral(k, t)) / (k * t * t);
  return x * correlations.x * kernel(factors.k1) + y * correlations.y * kernel(factors.k2);
}

/** How far the at-the-money volatility moves with the index, in units of the skew. */
export function skewStickiness(factors: TwoFactors, correlations: Pair, t: number): number {
  const { x, y } = averageLoadings(factors, t);
  return (x * correlations.x + y * correlations.y) / atTheMoneySkew(factors, correlations, t);
}

function averageLoadings(factors: TwoFactors, t: number): Pair {
  const { x, y } = loadings(factors, 0);
  return { x: (x * decayIntegral(factors.k1, t)) / t, y: (y * decayIntegral(factors.k2, t)) / t };
}
