/** Gatheral, "The VIX index and its derivatives" (lecture 12, 2019). */
import { blackPrice, gaussLegendre } from '@vixd/numerics';
import { VIX_WINDOW } from '../vix-market.ts';

export interface Roughness {
  /** The Hurst exponent. */
  hurst: number;
  eta: number;
}

/** The volatility of a future with `left` years to go, when VIX² is taken as a geometric mean. */
export function futureVol({ hurst, eta }: Roughness, left: number): number {
  const power = hurst + 0.5;
  const kernel = ((left + VIX_WINDOW) ** power - left ** power) / (power * VIX_WINDOW);
  return (eta * Math.sqrt(2 * hurst) * kernel) / 2;
}

/** The variance of the logarithm of VIX at `t`: a quarter of his η² t^2H f(Δ/t). */
export function logVixVariance(roughness: Roughness, t: number): number {
  const { nodes, weights } = gaussLegendre(24);
  // The volatility has a cusp at expiry. Taking the time left as t s⁴ smooths it.
  return nodes.reduce((sum, node, i) => {
    const s = (node + 1) / 2;
    return sum + weights[i] * 2 * t * s ** 3 * futureVol(roughness, t * s ** 4) ** 2;
  }, 0);
}

/** His equation 5. `varianceSwap` is the mean of VIX² at `t`. */
export function roughFuture(roughness: Roughness, t: number, varianceSwap: number): number {
  return Math.sqrt(varianceSwap) * Math.exp(-logVixVariance(roughness, t) / 2);
}

export interface VarianceOption {
  /** The mean of the variance. */
  varianceSwap: number;
  /** The mean of its square root. */
  volatilitySwap: number;
  strike: number;
  right: 'C' | 'P';
}

/** His equation 1, undiscounted: if variance is lognormal, the two swaps fix its whole law. */
export function varianceOptionPrice(option: VarianceOption): number {
  const { varianceSwap, volatilitySwap, strike, right } = option;
  const logVolVariance = Math.max(Math.log(varianceSwap / volatilitySwap ** 2), 0);
  const vol = 2 * Math.sqrt(logVolVariance);
  return blackPrice({ forward: varianceSwap, strike, t: 1, vol, right });
}
