import {
  addDays,
  daysBetween,
  InputError,
  weekday,
  type IsoDate,
  type RateQuote,
} from '@vixd/market';
import type { DatedValue } from '../carry.ts';
import { billReturn, describeRates, rateOn } from '../interest.ts';
import { performanceOf, type Performance } from './performance.ts';

/** Names the period that a date falls in. A portfolio is rebalanced at each period's last close. */
const PERIODS = {
  daily: (date: IsoDate) => date,
  weekly: (date: IsoDate) => addDays(date, -weekday(date)),
  monthly: (date: IsoDate) => date.slice(0, 7),
  quarterly: (date: IsoDate) => `${date.slice(0, 4)}Q${Math.ceil(Number(date.slice(5, 7)) / 3)}`,
  yearly: (date: IsoDate) => date.slice(0, 4),
  never: () => '',
};

export type RebalancePeriod = keyof typeof PERIODS;
export const REBALANCE_PERIODS = Object.keys(PERIODS) as RebalancePeriod[];

export interface BacktestHolding {
  /** A share of the portfolio's value; negative is short. Cash is the rest. */
  weight: number;
  /** Adjusted for splits, oldest first. */
  closes: readonly DatedValue[];
}

export interface BacktestInputs {
  holdings: readonly BacktestHolding[];
  rebalance: RebalancePeriod;
  /** What cash earns, and what borrowing it costs. With none, nothing. */
  rates?: readonly RateQuote[];
  /** A share of each dollar that a rebalancing trades. */
  tradingCost?: number;
  /** Per year, on the value that is short. */
  borrowFee?: number;
}

export interface Backtest extends Performance {
  /** What one dollar became, at each close that all the holdings share. */
  days: DatedValue[];
  notes: string[];
}

/** A portfolio of products and cash, reset to fixed weights each period (as in Gatheral 2019). */
export function runBacktest(inputs: BacktestInputs): Backtest {
  const { holdings, tradingCost = 0, borrowFee = 0 } = inputs;
  const rates = (inputs.rates ?? []).toSorted((a, b) => a.time - b.time);
  const periodOf = PERIODS[inputs.rebalance];
  const closes = sharedCloses(holdings);
  const account = new Account(holdings.map(({ weight }) => weight));
  const days = [{ date: closes[0].date, value: 1 }];
  let cashGrowth = 1;
  for (let day = 1; day < closes.length && account.value > 0; day++) {
    const [previous, { date, prices }] = [closes[day - 1], closes[day]];
    if (periodOf(previous.date) !== periodOf(date)) account.rebalance(tradingCost);
    const elapsed = daysBetween(previous.date, date);
    const interest = billReturn(rateOn(rates, previous.date) ?? 0, elapsed);
    account.accrue(interest, (borrowFee * elapsed) / 365);
    account.reprice(previous.prices, prices);
    cashGrowth *= 1 + interest;
    days.push({ date, value: Math.max(0, account.value) });
  }
  const last = days[days.length - 1];
  const notes = describeRates(rates, days[0].date, last.date);
  if (last.value === 0) notes.unshift(`The portfolio lost everything on ${last.date}.`);
  return { ...performanceOf(days, cashGrowth), days, notes };
}

/** Dollars in each holding and in cash, from one dollar in all. */
class Account {
  readonly #weights: number[];
  #positions: number[];
  #cash: number;

  constructor(weights: number[]) {
    this.#weights = weights;
    this.#positions = weights;
    this.#cash = 1 - sum(weights);
  }

  get value(): number {
    return this.#cash + sum(this.#positions);
  }

  rebalance(tradingCost: number): void {
    const { value } = this;
    const targets = this.#weights.map((weight) => weight * value);
    const traded = sum(targets.map((target, index) => Math.abs(target - this.#positions[index])));
    this.#positions = targets;
    this.#cash = value - sum(targets) - tradingCost * traded;
  }

  accrue(interest: number, borrowCost: number): void {
    const short = sum(this.#positions.map((position) => Math.max(0, -position)));
    this.#cash += this.#cash * interest - short * borrowCost;
  }

  /** Dollars meant for a product that has no value left stay idle. */
  reprice(before: number[], after: number[]): void {
    this.#positions = this.#positions.map((position, index) =>
      before[index] === 0 ? position : (position * after[index]) / before[index],
    );
  }
}

function sharedCloses(holdings: readonly BacktestHolding[]): { date: IsoDate; prices: number[] }[] {
  const series = holdings.map(({ closes }) => new Map(closes.map((day) => [day.date, day.value])));
  const shared = [...(series.at(0)?.keys() ?? [])].flatMap((date) => {
    const prices = series.flatMap((values) => values.get(date) ?? []);
    return prices.length === series.length ? [{ date, prices }] : [];
  });
  if (shared.length < 2)
    throw new InputError('The holdings share fewer than two closes in those dates.');
  return shared;
}

function sum(values: number[]): number {
  return values.reduce((total, value) => total + value, 0);
}
