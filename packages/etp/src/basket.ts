import { rollAtClose, type Calendar, type IsoDate } from '@vixd/market';
import type { FuturesIndex } from '@vixd/records';

export interface Leg {
  expiry: IsoDate;
  /** A share of the contracts held, not of their value. */
  weight: number;
}

/** The futures that an index holds from one close to the next. */
export interface Basket {
  /** A contract that has been rolled out of is left out: it is about to expire. */
  legs: Leg[];
  /** The roll that this close took part in, and the share of all contracts that a day moves. */
  roll: { from: IsoDate; to: IsoDate; dailyShare: number };
}

/** The first and last month that each index holds, counted from zero. */
const MONTHS = { 'short-term': [0, 1], 'mid-term': [3, 6] };

/** The basket after the close of `date`, by S&P's VIX Futures Indices Methodology. */
export function basketAtClose(calendar: Calendar, index: FuturesIndex, date: IsoDate): Basket {
  const { expiries, frontWeight, periodDays } = rollAtClose(calendar, date);
  const [first, last] = MONTHS[index];
  const total = last - first;
  const contracts = (month: number): number => {
    if (month === first) return frontWeight;
    return month === last ? 1 - frontWeight : 1;
  };
  const legs = expiries
    .slice(first, last + 1)
    .map((expiry, offset) => ({ expiry, weight: contracts(first + offset) / total }))
    .filter(({ weight }) => weight > 0);
  const roll = { from: expiries[first], to: expiries[last], dailyShare: 1 / (periodDays * total) };
  return { legs, roll };
}
