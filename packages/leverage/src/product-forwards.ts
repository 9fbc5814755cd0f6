import type { Product } from '@vixd/etp';
import type { Tenor } from '@vixd/market';
import { interpolate } from '@vixd/numerics';
import type { Slice } from '@vixd/records';

type Point = Pick<Slice, 't' | 'forward' | 'discount'>;

/** A short expiry's cost of borrowing is mostly noise, so it is spread over this long at least. */
const LEAST_CARRY_YEARS = 0.25;

/** A product's forward at any expiry: through those of its own options, or else its price less fees. */
export function productForwards(
  { fee, expenses }: Product,
  spot: number,
  known: readonly Point[],
): (tenor: Pick<Tenor, 't' | 'discount'>) => number {
  const points = [{ t: 0, forward: spot, discount: 1 }, ...known];
  const times = points.map(({ t }) => t);
  const costs = points.map(({ forward, discount }) => -Math.log((discount * forward) / spot));
  const [last, fees] = [times[times.length - 1], fee + expenses];
  const borrowing = (costs[costs.length - 1] - fees * last) / Math.max(last, LEAST_CARRY_YEARS);
  return ({ t, discount }) => {
    const cost = interpolate(times, costs, t) + (fees + borrowing) * Math.max(t - last, 0);
    return (spot * Math.exp(-cost)) / discount;
  };
}
