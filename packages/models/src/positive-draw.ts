import { normalCdf } from '@vixd/numerics';

/** Andersen's switch between his two laws, in squared variation over squared mean. */
export const QUADRATIC_LIMIT = 1.5;

/** A draw that is not negative, with this mean and variance, made from a standard normal. */
export function drawPositive(mean: number, variance: number, shock: number): number {
  const squared = mean * mean;
  if (variance <= QUADRATIC_LIMIT * squared) {
    const centre = Math.sqrt(squared - variance / 2);
    const root = Math.sqrt(centre) + Math.sqrt(Math.max(mean - centre, 0)) * shock;
    return root * root;
  }
  const positiveShare = (2 * squared) / (variance + squared);
  const draw = normalCdf(-shock);
  return draw >= positiveShare ? 0 : (mean / positiveShare) * Math.log(positiveShare / draw);
}
