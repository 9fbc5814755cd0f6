import { combine, complex, type Complex } from '../complex.ts';
import { invertMoments, scaledInversion } from '../fourier.ts';
import { CORRELATION, scale, within, type Dynamics, type Search } from '../joint/dynamics.ts';
import { lawOfTransform, type VixLaw } from '../joint/vix-law.ts';
import type { ForwardVariance } from '../variance-curve.ts';
import { VIX_WINDOW } from '../vix-market.ts';
import { admissibleVariance } from './admissible-variance.ts';
import { hestonPaths } from './heston-paths.ts';
import { classicalKernel, roughKernel } from './kernels.ts';
import { ConvolutionRiccati, type Kernel } from './riccati.ts';

const ZERO = complex(0);

export const HESTON: Search = {
  ranges: { eta: scale(0.1, 1, 6), lambda: scale(0.2, 5, 40), rho: CORRELATION },
  dynamicsOf: ({ eta, lambda, rho }, curve) => ({
    ...affineDynamics(classicalKernel(eta, lambda), rho, curve),
    parameters: { eta, lambda, rho },
    futuresPaths: (request) => hestonPaths({ eta, lambda }, curve, request),
  }),
};

export const ROUGH_HESTON: Search = {
  ranges: { nu: scale(0.03, 0.3, 3), hurst: within(0.01, 0.1, 0.5), rho: CORRELATION },
  dynamicsOf: ({ nu, hurst, rho }, curve) => ({
    ...affineDynamics(roughKernel(nu, hurst), rho, curve),
    parameters: { nu, hurst, rho },
  }),
  remarks: [
    "Its futures depend on the variance's whole past, so they cannot be priced along each path.",
  ],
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

function vixLaw(kernel: Kernel, curve: ForwardVariance, t: number, isFine: boolean): VixLaw {
  const at = admissibleVariance(curve, kernel.decay, t);
  const variance = (from: number, to: number): number =>
    (at(from) + 4 * at((from + to) / 2) + at(to)) / 6;
  const grid = { t, cells: isFine ? 48 : 24, grading: isFine ? 15 : 13.5, variance };
  const riccati = new ConvolutionRiccati(kernel, grid);
  const mean = curve.mean(t, t + VIX_WINDOW);
  const logLaplace = (s: Complex): Complex =>
    combine(1, riccati.logMoment(ZERO, complex(-s.re, -s.im), 0), -mean, s);
  return lawOfTransform({ floor: 0, mean, logLaplace }, isFine);
}
