import type { VarianceOptions } from '@vixd/records';
import { varianceOptionPrice } from '../rough-bergomi/formulas.ts';
import type { SpxMarket } from '../spx-market.ts';
import { nearestInTime } from '../vix-market.ts';

const MONTHS = [1, 2, 3, 6, 12];
/** As multiples of the variance swap's volatility. */
const STRIKES = [0.8, 1, 1.25, 1.5];

/** By Gatheral's lognormal formula, at the listed expiries that are nearest to round tenors. */
export function varianceOptionsOf({ swaps }: Pick<SpxMarket, 'swaps'>): VarianceOptions[] {
  // A volatility swap above the variance swap fits no law.
  const terms = swaps
    .filter(({ varianceSwap, volatilitySwap }) => volatilitySwap < varianceSwap)
    .map((swap) => ({ ...swap, t: swap.slice.t }));
  if (terms.length === 0) return [];
  const chosen = new Set(MONTHS.map((months) => nearestInTime(terms, months / 12)));
  return [...chosen].map(({ t, slice: { expiry, discount }, varianceSwap, volatilitySwap }) => {
    const law = { varianceSwap: varianceSwap ** 2, volatilitySwap };
    const options = STRIKES.map((multiple) => {
      const strike = multiple * varianceSwap;
      const price = (right: 'C' | 'P'): number =>
        discount * varianceOptionPrice({ ...law, strike: strike ** 2, right });
      return { strike, call: price('C'), put: price('P') };
    });
    return { expiry, t, varianceSwap, volatilitySwap, options };
  });
}
