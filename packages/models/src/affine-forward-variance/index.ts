import { combine, complex, type Complex } from '../complex.ts';
import { invertMoments, scaledInversion } from '../fourier.ts';
import { CORRELATION, scale, within, type Dynamics, type Search } from '../joint/dynamics.ts';
import { lawOfTransform, type VixLaw } from '../joint/vix-law.ts';
import type { ForwardVariance } from '../variance-curve.ts';
import { VIX_WINDOW } from '../vix-market.ts';
import { classicalKernel, roughKernel } from './kernels.ts';
import { ConvolutionRiccati, type Kernel } from './riccati.ts';

const ZERO = complex(0);
const WEEK = 7 / 365;
const HIGH_RATE = 3000;

export const HESTON: Search = {
  ranges: { eta: scale(0.1, 1, 6), lambda: scale(0.2, 5, 40), rho: CORRELATION },
  dynamicsOf: ({ eta, lambda, rho }, curve) => ({
    ...affineDynamics(classicalKernel(eta, lambda), rho, curve),
    parameters: { eta, lambda, rho },
  }),
};

export const ROUGH_HESTON: Search = {
  ranges: { nu: scale(0.03, 0.3, 3), hurst: within(0.01, 0.1, 0.5), rho: CORRELATION },
  dynamicsOf: ({ nu, hurst, rho }, curve) => ({
    ...affineDynamics(roughKernel(nu, hurst), rho, curve),
    parameters: { nu, hurst, rho },
  }),
};

/** Gatheral and Keller-Ressel's affine forward variance model, with any kernel. */
export function affineDynamics(
  kernel: Kernel,
  rho: number,
  curve: ForwardVariance,
): Omit<Dynamics, 'parameters'> {
  return {
    curve,
    vixLaws: (times, { isFine }) => times.map((t) => vixLaw(kernel, curve, t, isFine)),
    spxSmiles: (smiles, { isFine }) =>
      smiles.map(({ t, moneyness }) => {
        const variance = (from: number, to: number): number => curve.mean(from, to);
        const grid = { t, cells: isFine ? 40 : 12, grading: 4, variance };
        const riccati = new ConvolutionRiccati(kernel, grid);
        const moment = (u: Complex): Complex => riccati.logMoment(u, ZERO, rho);
        return invertMoments(moment, moneyness, scaledInversion(isFine));
      }),
  };
}

/**
 * The variance stays positive only on a curve that falls no faster than the kernel does. SPX's curve
 * drops at every weekend, so the variance of variance is taken from its mean over a week. If VIX²
 * could still fall below zero, it is scaled down until it cannot.
 */
function vixLaw(kernel: Kernel, curve: ForwardVariance, t: number, isFine: boolean): VixLaw {
  const variance = (from: number, to: number): number => {
    const margin = Math.max(WEEK - (to - from), 0) / 2;
    return curve.mean(Math.max(from - margin, 0), to + margin);
  };
  const grid = { t, cells: isFine ? 48 : 24, grading: isFine ? 15 : 13.5, variance };
  const riccati = new ConvolutionRiccati(kernel, grid);
  const mean = curve.mean(t, t + VIX_WINDOW);
  const centred = (s: Complex): Complex => riccati.logMoment(ZERO, complex(-s.re, -s.im), 0);
  // At a high rate the transform sees only the lowest outcomes.
  const deepestFall = centred(complex(HIGH_RATE / mean)).re / HIGH_RATE;
  const share = Math.min(1, 1 / deepestFall);
  const logLaplace = (s: Complex): Complex => combine(share, centred(s), -mean, s);
  return lawOfTransform({ floor: 0, mean, logLaplace }, isFine);
}
