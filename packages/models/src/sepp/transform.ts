/**
 * Sepp's model (2008), as Gatheral gives it: Heston's, with exponential jumps in the variance.
 *
 *   dS / S = σ(t) √v dZ,    dv = -κ (v - 1) dt + ε √v dW + J dN,    dZ dW = ρ dt
 *
 * N has intensity γ, and J has mean η.
 */
import { combine, complex, exp, log, over, sqrt, times, type Complex } from '../complex.ts';

export type Sepp = Record<'v0' | 'kappa' | 'epsilon' | 'eta' | 'gamma' | 'rho', number>;

/** A moment is exp(phi + psi v). */
export interface Exponent {
  phi: Complex;
  psi: Complex;
}

const [ZERO, ONE] = [complex(0), complex(1)];

/** The mean of v at `t`. */
export function meanOfV({ v0, kappa, eta, gamma }: Sepp, t: number): number {
  const level = 1 + (gamma * eta) / kappa;
  return level + (v0 - level) * Math.exp(-kappa * t);
}

/** The logarithm of E[(S / F)^u], where σ is constant over each of the pieces in turn. */
export function logMoment(
  model: Sepp,
  pieces: readonly { years: number; sigma: number }[],
  u: Complex,
): Complex {
  const { v0, kappa, epsilon, rho } = model;
  const convexity = combine(0.5, times(u, u), -0.5, u);
  const { phi, psi } = pieces.reduceRight(
    (later: Exponent, { years, sigma }) => {
      const b = combine(kappa, ONE, -rho * epsilon * sigma, u);
      return stepBack(model, later, { b, c: times(convexity, complex(sigma * sigma)), years });
    },
    { phi: ZERO, psi: ZERO },
  );
  return combine(1, phi, v0, psi);
}

/** Of E[exp(z v)], `years` ahead. */
export function varianceExponent(model: Sepp, z: Complex, years: number): Exponent {
  return stepBack(model, { phi: ZERO, psi: z }, { b: complex(model.kappa), c: ZERO, years });
}

/** Solves ψ' = aψ² - bψ + c and φ' = κψ + γηψ / (1 - ηψ), about the root r that ψ tends to. */
function stepBack(
  { kappa, epsilon, eta, gamma }: Sepp,
  { phi, psi }: Exponent,
  { b, c, years }: { b: Complex; c: Complex; years: number },
): Exponent {
  const a = (epsilon * epsilon) / 2;
  const speed = sqrt(combine(1, times(b, b), -4 * a, c));
  const root = over(c, combine(0.5, b, 0.5, speed));
  const kept = exp(-speed.re * years, -speed.im * years);
  const gap = combine(1, psi, -1, root);
  const reach = over(times(gap, combine(1, ONE, -1, kept)), speed);
  const divisor = combine(1, ONE, -a, reach);
  const next = combine(1, root, 1, over(times(gap, kept), divisor));
  const logDivisor = log(divisor);
  const integral = combine(years, root, -1 / a, logDivisor);

  const rest = combine(1, ONE, -eta, root);
  const before = combine(1, ONE, -eta, psi);
  const pole = combine(eta, speed, -a, rest);
  // The logarithm is taken in two parts, of which neither leaves its principal branch.
  const logRatio = combine(1, logDivisor, 1, log(over(combine(1, ONE, -eta, next), before)));
  const isRemovable = Math.abs(pole.re) + Math.abs(pole.im) < 1e-7;
  const transient = isRemovable ? over(reach, before) : over(logRatio, pole);
  const jumps = over(combine(years, root, 1, transient), rest);
  return { phi: combine(1, phi, 1, combine(kappa, integral, gamma * eta, jumps)), psi: next };
}
