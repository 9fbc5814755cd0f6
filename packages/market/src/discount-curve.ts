import { interpolate } from '@vixd/numerics';
import { yearsBetween, type Instant } from './time.ts';

export interface DiscountCurve {
  /** What a dollar that is paid at `at` is worth at the curve's own time. */
  discount(at: Instant): number;
}

/** One continuously compounded rate. */
export function flatCurve(asOf: Instant, rate: number): DiscountCurve {
  return { discount: (at) => Math.exp(-rate * yearsBetween(asOf, at)) };
}

/** Zero rates are linear between the points, and flat outside them. */
export function curveThrough(
  asOf: Instant,
  points: readonly { t: number; discount: number }[],
): DiscountCurve {
  const [times, rates] = [points.map(({ t }) => t), points.map(zeroRate)];
  return {
    discount(at) {
      const t = yearsBetween(asOf, at);
      return Math.exp(-interpolate(times, rates, t) * t);
    },
  };
}

/** The continuously compounded rate that gives this discount factor. */
export function zeroRate({ t, discount }: { t: number; discount: number }): number {
  return -Math.log(discount) / t;
}
