import type { IsoDate } from '@vixd/market';
import type { FuturesIndex } from '@vixd/records';

export interface Split {
  /** The first day of trading in the new shares. */
  date: IsoDate;
  /** Old shares per new share: 4 for a 1-for-4 reverse split, 0.5 for a 2-for-1 split. */
  ratio: number;
}

export interface LeverageChange {
  /** The first day whose return has the new leverage. */
  date: IsoDate;
  leverage: number;
}

/** How far the formula strays from a product's real closes, as shares of its value. */
export interface Tracking {
  /** The error of one close, which does not add up. */
  noise: number;
  /** What the formula gains on it in a year. */
  drift: number;
}

/** What a product, or an index, does with the daily return of a basket of VX futures. */
export interface Product {
  symbol: string;
  index: FuturesIndex;
  /** Before the first change. */
  leverage: number;
  /** Oldest first. */
  leverageChanges: readonly LeverageChange[];
  /** Per year. */
  fee: number;
  /** A fund's running costs beyond its fee, per year. */
  expenses: number;
  /** How much of the bill rate it earns: none for an excess-return index, and part for some funds. */
  interestShare: number;
  tracking: Tracking;
  splits: readonly Split[];
  /** The share of its previous close at which the issuer may call it. */
  accelerationLevel?: number;
  /** The last day on which it is valued. */
  ended?: IsoDate;
  /** What is approximate in these terms. */
  notes: readonly string[];
}

/** Products by symbol. */
export type ProductTable = ReadonlyMap<string, Product>;

/** What happens between one close and the next. */
export interface Accrual {
  excessReturn: number;
  /** The bill's return over those days. */
  interest: number;
  /** Calendar days of fee. */
  feeDays: number;
}

/** The leverage that applies to the return of `date`. */
export function leverageOn(product: Product, date: IsoDate): number {
  const change = product.leverageChanges.findLast((change) => change.date <= date);
  return change?.leverage ?? product.leverage;
}

/** How many shares of the day `from` make one share of the later day `to`. */
export function splitFactor(product: Product, from: IsoDate, to: IsoDate): number {
  let factor = 1;
  for (const { date, ratio } of product.splits) {
    if (from < date && date <= to) factor *= ratio;
  }
  return factor;
}

/** New shares for old, as issuers announce it: a ratio of 4 is "1-for-4". */
export function describeSplit(ratio: number): string {
  return ratio >= 1 ? `1-for-${ratio}` : `${Number((1 / ratio).toFixed(4))}-for-1`;
}

/** The value on `date` over the previous close, before splits. A holder loses no more than all. */
export function growth(product: Product, date: IsoDate, accrual: Accrual): number {
  const interest = product.interestShare * accrual.interest;
  const beforeFee = 1 + interest + leverageOn(product, date) * accrual.excessReturn;
  return Math.max(0, beforeFee) * feeFactor(product, accrual.feeDays);
}

export function feeFactor({ fee, expenses }: Product, days: number): number {
  return (1 - (fee + expenses) / 365) ** days;
}

/** Whether a day's growth lets the issuer call the note. */
export function accelerates({ accelerationLevel }: Product, dayGrowth: number): boolean {
  return accelerationLevel !== undefined && dayGrowth <= accelerationLevel;
}
