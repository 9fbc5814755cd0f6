import { gaussLegendre } from '@vixd/numerics';
import { VIX_WINDOW } from '../vix-market.ts';
import { covarianceOver, loadings, varianceAlong, type Pair, type TwoFactors } from './factors.ts';

/** Whether the factors drive the forward variances behind a future, or the future itself. */
export type Variant = 'variance' | 'future';

/** One expiry's two-exponential smile. */
export interface SmileShape {
  /** Rescales the volatility of volatility. */
  zeta: number;
  /** The weight of the quiet exponential. */
  gamma: number;
  /** Its volatility, as a share of the other's. */
  beta: number;
}

/**
 * A future's settlement value, up to scale, given the factors at its expiry: a sum of exponentials
 * whose mean is 1, or the square root of that sum.
 */
export interface Settlement {
  factors: TwoFactors;
  t: number;
  isRoot: boolean;
  /** Each is `weight` times exp(x X + y Y). */
  terms: (Pair & { weight: number })[];
  /** The slope of the sum in the factors: his linearisation, which sets the quadrature's axes. */
  direction: Pair;
}

const WINDOW_NODES = 4;

export function settlementOf(
  variant: Variant,
  factors: TwoFactors,
  t: number,
  { zeta, gamma, beta }: SmileShape,
): Settlement {
  const isRoot = variant === 'variance';
  const { nodes, weights } = gaussLegendre(isRoot ? WINDOW_NODES : 1);
  const covariance = covarianceOver(factors, t);
  // A variance has twice a volatility's volatility. The divisor keeps the smile from changing it.
  const scale = ((isRoot ? 2 : 1) * zeta) / (1 - gamma + gamma * beta);
  const terms: Settlement['terms'] = [];
  const direction = { x: 0, y: 0 };
  nodes.forEach((node, i) => {
    const { x, y } = loadings(factors, isRoot ? (VIX_WINDOW * (node + 1)) / 2 : 0);
    const add = (share: number, size: number): void => {
      const slope = { x: size * x, y: size * y };
      const weight = (weights[i] / 2) * share * Math.exp(-varianceAlong(slope, covariance) / 2);
      terms.push({ x: slope.x, y: slope.y, weight });
    };
    add(1 - gamma, scale);
    add(gamma, scale * beta);
    direction.x += weights[i] * x;
    direction.y += weights[i] * y;
  });
  return { factors, t, isRoot, terms, direction };
}
