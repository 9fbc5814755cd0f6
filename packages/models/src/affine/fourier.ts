import { invertMoments, type Inversion } from '../fourier.ts';
import { logMoment, type AffineModel } from './transform.ts';

const PRECISE: Inversion = { cutoff: 1e-9, period: 24 };

/** Their Proposition 2.2. */
export function fourierTimeValues(
  model: AffineModel,
  t: number,
  moneyness: readonly number[],
  inversion: Inversion = PRECISE,
): number[] {
  return invertMoments(
    (u) => logMoment(model, u, t),
    moneyness,
    () => inversion,
  );
}
