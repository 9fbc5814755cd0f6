/** Their approximations for VXX, with one factor. */
import { decayIntegral } from '../decay.ts';
import { holdingsBetween, type Holding } from '../vix-market.ts';
import { affineFuture, type AffineFactor, type AffineModel } from './transform.ts';

export interface FirstOrder {
  /** The mean instantaneous variance. Far from ω = 0 the expansion can make it negative. */
  variance: number;
  /** The correlation of the ETP with its own variance. */
  skew: number;
}

/**
 * The ETP at time `t` to first order in ω (their section 4). The variance is their equation 18.
 * The skew is not the printed one, which leaves the ETP's own exposure to W out of the
 * covariance although it is of the same order: the correlation is (σρ + ωc) / √(σ² + 2ρσωc + ω²c²).
 */
export function firstOrderEtp(model: AffineModel, legs: Holding['legs'], t: number): FirstOrder {
  const [factor] = model.factors;
  const { start, kappa, theta, omega, alpha, beta, rho, delta, sigma } = factor;
  const still = { ...model, factors: [{ ...factor, omega: 0 }] };
  let value = 0;
  let exposure = 0;
  for (const leg of legs) {
    const legValue = leg.weight * affineFuture(still, leg.t);
    value += legValue;
    exposure -= legValue * delta * decayIntegral(kappa, leg.t - t);
  }
  const relative = (omega * exposure) / value / sigma;
  const level = alpha * (theta + (start - theta) * Math.exp(-kappa * t)) + beta;
  return {
    variance: sigma * sigma * level * (1 + 2 * rho * relative),
    skew: rho + (1 - rho * rho) * relative,
  };
}

/**
 * The variance of the ETP's logarithm up to `t`, for α = 0 and weights taken as shares of value
 * (their equation 27). The exchange's weights are constant between closes, so each period's
 * integrals of γ and γ² are elementary.
 */
export function lognormalEtpVariance(
  { kappa, omega, beta, rho, delta, sigma }: AffineFactor,
  holdings: readonly Holding[],
  t: number,
): number {
  let gammaIntegral = 0;
  let squareIntegral = 0;
  for (const { from, to, legs } of holdingsBetween(holdings, 0, t)) {
    const gamma = legs.reduce((sum, leg) => sum + leg.weight * Math.exp(-kappa * (leg.t - to)), 0);
    gammaIntegral += gamma * decayIntegral(kappa, to - from);
    squareIntegral += gamma * gamma * decayIntegral(2 * kappa, to - from);
  }
  const reversal = (omega * delta) / kappa;
  const own = reversal * reversal * (squareIntegral - 2 * gammaIntegral + t);
  return beta * (sigma * sigma * t + own + 2 * sigma * rho * reversal * (gammaIntegral - t));
}
