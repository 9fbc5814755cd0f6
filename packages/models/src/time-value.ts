import { blackImpliedVol, blackPrice } from '@vixd/numerics';

const outOfTheMoney = (moneyness: number): 'C' | 'P' => (moneyness < 1 ? 'P' : 'C');

/** The time value of a lognormal underlying whose logarithm has this variance. */
export function lognormalTimeValue(moneyness: number, variance: number): number {
  const right = outOfTheMoney(moneyness);
  return blackPrice({ forward: 1, strike: moneyness, t: 1, vol: Math.sqrt(variance), right });
}

/** Numerical methods do not resolve a time value below this. */
export const LEAST_TIME_VALUE = 1e-7;

export function volOfTimeValue(timeValue: number, moneyness: number, t: number): number | null {
  if (timeValue < LEAST_TIME_VALUE) return null;
  const right = outOfTheMoney(moneyness);
  return blackImpliedVol({ price: timeValue, forward: 1, strike: moneyness, t, right }).vol;
}
