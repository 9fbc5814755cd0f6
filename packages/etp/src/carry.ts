import type { IsoDate } from '@vixd/market';
import type { Gap, IndexHistory } from './index-history.ts';
import { accelerates, growth, splitFactor, type Product } from './terms.ts';

export interface DatedValue {
  date: IsoDate;
  value: number;
}

export interface Carried {
  /** The start, then each close after it. */
  days: DatedValue[];
  /** What stopped it short. */
  gap?: Gap;
  /** The closes at which a last price stood in for a settlement. */
  unsettled: IsoDate[];
  /** The first close low enough for the issuer to call the note. */
  acceleratedOn?: IsoDate;
}

/** A product's closing values from a known one up to `to`, each in the shares of its own day. */
export function carry(
  product: Product,
  history: IndexHistory,
  { start, to }: { start: DatedValue; to: IsoDate },
): Carried {
  const { calendar } = history;
  const carried: Carried = { days: [start], unsettled: [] };
  let last = start;
  for (let date = calendar.nextTradingDay(last.date); date <= to;) {
    const day = history.day(date);
    if ('missing' in day) return { ...carried, gap: day };
    const dayGrowth = growth(product, date, day);
    if (accelerates(product, dayGrowth)) carried.acceleratedOn ??= date;
    last = { date, value: last.value * dayGrowth * splitFactor(product, last.date, date) };
    carried.days.push(last);
    carried.unsettled.push(...day.unsettled);
    date = calendar.nextTradingDay(date);
  }
  return carried;
}
