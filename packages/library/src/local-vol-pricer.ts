import { VolSurface } from '@vixd/local-vol';
import type { Published } from '@vixd/records';
import { numberOf, rightOf } from './arguments.ts';

/** `t` is in years of 365 days from the record's `asOf`. */
export interface LocalVolPricer {
  forward(t: number): number;
  /** A European option's price, which is undiscounted unless `discount` is given. */
  price(option: { strike: number; t: number; right: 'C' | 'P'; discount?: number }): number;
}

/** Prices any strike and expiry under a published surface. Undefined if the record holds none. */
export function localVolPricer(
  record: Published<`local-vol:${string}`>,
): LocalVolPricer | undefined {
  if (record.slabs.length === 0) return undefined;
  const surface = new VolSurface(record);
  return {
    forward: (t) => surface.forwardAt(numberOf('t', t, 'any')),
    price: ({ strike, t, right, discount = 1 }) => {
      const option = {
        strike: numberOf('strike', strike, 'notNegative'),
        t: numberOf('t', t, 'any'),
        right: rightOf(right),
      };
      return numberOf('discount', discount, 'positive') * surface.price(option);
    },
  };
}
