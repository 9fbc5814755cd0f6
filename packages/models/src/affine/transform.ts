/**
 * Grasselli and Wagalath, "VIX vs VXX: a joint analytical framework" (2018), section 9.4:
 *
 *   dS / S = (drift - Σ δ X) dt + Σ σ √(αX + β) dZ,    dX = κ(θ - X) dt + ω √(αX + β) dW,
 *
 * with a correlation ρ between each factor's Z and W, and none between factors.
 */
import { decayIntegral } from '../decay.ts';
import { combine, complex, exp, log, over, sqrt, times, type Complex } from '../complex.ts';

export interface AffineFactor {
  /** X now. */
  start: number;
  kappa: number;
  theta: number;
  omega: number;
  alpha: number;
  beta: number;
  rho: number;
  delta: number;
  sigma: number;
}

export interface AffineModel {
  spot: number;
  /** The paper's r and its constant drift, together. */
  drift: number;
  factors: readonly AffineFactor[];
}

/** A factor multiplies the moment E[(S(t) / S(0))^u] by exp(phi + psi X). */
export interface Exponent<T> {
  phi: T;
  psi: T;
}

/** Ψ at `t`, and the integrals of Ψ and Ψ² up to it. */
interface RiccatiSolution {
  psi: Complex;
  integral: Complex;
  squareIntegral: Complex;
}

const ONE = complex(1);

/** Solves Ψ' = aΨ² - bΨ + c and the equation for Φ, which Itô's formula gives for the moment. */
export function factorExponent(factor: AffineFactor, u: Complex, t: number): Exponent<Complex> {
  const { kappa, theta, omega, alpha, beta, rho, delta, sigma } = factor;
  const convexity = combine((sigma * sigma) / 2, times(u, u), -(sigma * sigma) / 2, u);
  const a = (omega * omega * alpha) / 2;
  const b = combine(kappa, ONE, -rho * sigma * omega * alpha, u);
  const c = combine(alpha, convexity, -delta, u);
  const { psi, integral, squareIntegral } = a === 0 ? linear(kappa, c, t) : quadratic(a, b, c, t);
  const pull = times(combine(kappa * theta, ONE, rho * sigma * omega * beta, u), integral);
  const noise = combine(beta * t, convexity, (omega * omega * beta) / 2, squareIntegral);
  return { phi: combine(1, pull, 1, noise), psi };
}

function linear(kappa: number, c: Complex, t: number): RiccatiSolution {
  const [once, twice] = [decayIntegral(kappa, t), decayIntegral(2 * kappa, t)];
  return {
    psi: times(c, complex(once)),
    integral: times(c, complex((t - once) / kappa)),
    squareIntegral: times(times(c, c), complex((t - 2 * once + twice) / (kappa * kappa))),
  };
}

/** Written with the decaying exponential, so that the logarithm stays on its principal branch. */
function quadratic(a: number, b: Complex, c: Complex, t: number): RiccatiSolution {
  const root = sqrt(combine(1, times(b, b), -4 * a, c));
  const span =
    root.re === 0 && root.im === 0
      ? complex(t)
      : over(combine(1, ONE, -1, exp(-root.re * t, -root.im * t)), root);
  const gap = combine(0.5, b, -0.5, root);
  const divisor = combine(1, ONE, 1, times(gap, span));
  const psi = over(times(c, span), divisor);
  const integral = combine(t / a, gap, -1 / a, log(divisor));
  const squareIntegral = combine(1 / a, combine(1, psi, -t, c), 1 / a, times(b, integral));
  return { psi, integral, squareIntegral };
}

/** The logarithm of E[(S(t) / S(0))^u]. */
export function logMoment({ drift, factors }: AffineModel, u: Complex, t: number): Complex {
  let re = drift * t * u.re;
  let im = drift * t * u.im;
  for (const factor of factors) {
    const { phi, psi } = factorExponent(factor, u, t);
    re += phi.re + factor.start * psi.re;
    im += phi.im + factor.start * psi.im;
  }
  return complex(re, im);
}

/** A factor's part in the future that has `t` years left (their Proposition 2.1). */
export function futureExponent(factor: AffineFactor, t: number): Exponent<number> {
  const { phi, psi } = factorExponent(factor, ONE, t);
  return { phi: phi.re, psi: psi.re };
}

/** Infinite once a factor with a negative δ has made the mean explode. */
export function affineFuture(model: AffineModel, t: number): number {
  if (model.factors.some((factor) => t >= explosionTime(factor))) return Infinity;
  return model.spot * Math.exp(logMoment(model, ONE, t).re);
}

function explosionTime({ kappa, omega, alpha, rho, delta, sigma }: AffineFactor): number {
  const b = kappa - rho * sigma * omega * alpha;
  const discriminant = b * b + 2 * omega * omega * alpha * delta;
  const root = Math.sqrt(Math.abs(discriminant));
  if (discriminant < 0) return (2 * Math.atan2(root, -b)) / root;
  return -b > root ? (2 * Math.atanh(root / -b)) / root : Infinity;
}
