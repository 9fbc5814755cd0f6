import { basketAtClose, growth, productTable, splitFactor, type Product } from '@vixd/etp';
import {
  DAY_MS,
  daysBetween,
  VX_FUTURE,
  type Calendar,
  type Instant,
  type IsoDate,
  type Nav,
} from '@vixd/market';
import type { FactorPath } from './factor-path.ts';

/** Each product's first closing value and its shares, of about their real sizes. */
const OPENING: Record<string, { nav: number; shares: number }> = {
  VXX: { nav: 31.5, shares: 14_500_000 },
  VXZ: { nav: 54.2, shares: 700_000 },
  VIXY: { nav: 27.8, shares: 7_200_000 },
  VIXM: { nav: 15.6, shares: 2_900_000 },
  UVXY: { nav: 22.4, shares: 19_000_000 },
  SVXY: { nav: 51.3, shares: 4_600_000 },
  UVIX: { nav: 18.7, shares: 16_000_000 },
  SVIX: { nav: 24.9, shares: 10_500_000 },
};

/** A fund that has lost everything would close. Here it keeps a cent, so that it can be quoted. */
const LEAST_VALUE = 0.01;

/** One exchange-traded product, valued from its last close by its issuer's formula. */
export class SimulatedProduct {
  readonly terms: Product;
  readonly #calendar: Calendar;
  readonly #billRate: number;
  #close: Anchor;

  constructor(terms: Product, market: Closing & { calendar: Calendar; billRate: number }) {
    this.terms = terms;
    this.#calendar = market.calendar;
    this.#billRate = market.billRate;
    this.#close = this.#anchor(OPENING[terms.symbol].nav, market);
  }

  get nav(): Nav {
    const { symbol } = this.terms;
    const { date, time, nav } = this.#close;
    const sharesOutstanding = OPENING[symbol].shares;
    return { kind: 'nav', time, symbol, date, last: nav, sharesOutstanding, origin: 'simulated' };
  }

  fairValue(path: FactorPath, tradeDate: IsoDate): number {
    const days = (path.time - this.#close.time) / DAY_MS;
    return this.#value(({ settlesAt }) => path.forward(settlesAt), tradeDate, days);
  }

  close(closing: Closing): void {
    const days = daysBetween(this.#close.date, closing.date);
    const nav = this.#value(({ expiry }) => closing.settle(expiry), closing.date, days);
    this.#close = this.#anchor(Number(nav.toFixed(4)), closing);
  }

  #value(priceOf: (leg: HeldFuture) => number, date: IsoDate, days: number): number {
    const { nav, legs, cost } = this.#close;
    const excessReturn = legs.reduce((sum, leg) => sum + leg.weight * priceOf(leg), 0) / cost - 1;
    const interest = (1 - (this.#billRate * 91) / 360) ** (-days / 91) - 1;
    const grown = nav * growth(this.terms, date, { excessReturn, interest, feeDays: days });
    return Math.max(grown * splitFactor(this.terms, this.#close.date, date), LEAST_VALUE);
  }

  #anchor(nav: number, { date, settle }: Closing): Anchor {
    const legs = heldFutures(this.#calendar, this.terms, date);
    const cost = legs.reduce((sum, { weight, expiry }) => sum + weight * settle(expiry), 0);
    return { date, time: this.#calendar.closeTime(date), nav, legs, cost };
  }
}

/** A day's close, with the settlement price of any expiry. */
export interface Closing {
  date: IsoDate;
  settle: (expiry: IsoDate) => number;
}

export interface HeldFuture {
  expiry: IsoDate;
  settlesAt: Instant;
  /** A share of the contracts held. */
  weight: number;
}

interface Anchor {
  date: IsoDate;
  time: Instant;
  nav: number;
  legs: HeldFuture[];
  /** The basket at that day's settlement prices. */
  cost: number;
}

export function heldFutures(calendar: Calendar, { index }: Product, date: IsoDate): HeldFuture[] {
  return basketAtClose(calendar, index, date).legs.map((leg) => ({
    ...leg,
    settlesAt: VX_FUTURE.settlesAt(leg.expiry),
  }));
}

/** VXX comes first. */
export function listedProducts(): Product[] {
  const table = productTable();
  return Object.keys(OPENING).flatMap((symbol) => table.get(symbol) ?? []);
}
