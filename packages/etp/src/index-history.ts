import { daysBetween, markPrice, type Calendar, type Closes, type IsoDate } from '@vixd/market';
import type { FuturesIndex } from '@vixd/records';
import { basketAtClose, type Basket, type Leg } from './basket.ts';
import { billReturn, rateOn } from './interest.ts';
import type { Accrual } from './terms.ts';

export const TRADING_DAYS_A_YEAR = 252;

export interface HistorySource {
  calendar: Calendar;
  closes: Omit<Closes, 'navs'>;
  /** Applies if the closes hold no rate. */
  rate: number;
}

/** The futures that have no price at a close. */
export interface Gap {
  date: IsoDate;
  missing: IsoDate[];
}

/** A basket at one close's prices. */
export interface ClosingLevel {
  level: number;
  /** Whether the last price before the close stood in for any settlement. */
  isUnsettled: boolean;
}

/** The index's move into a close from the one before. */
export interface IndexDay extends Accrual {
  previous: IsoDate;
  /** The closes, of these two, at which a last price stood in for a settlement. */
  unsettled: IsoDate[];
}

/** One futures index from close to close. The daemon and the rebuilt histories both use it. */
export class IndexHistory {
  readonly index: FuturesIndex;
  readonly calendar: Calendar;
  readonly #source: HistorySource;
  readonly #baskets = new Map<IsoDate, Basket>();
  readonly #days = new Map<IsoDate, IndexDay | Gap>();

  constructor(index: FuturesIndex, source: HistorySource) {
    this.index = index;
    this.calendar = source.calendar;
    this.#source = source;
  }

  basket(date: IsoDate): Basket {
    const basket = this.#baskets.get(date) ?? basketAtClose(this.calendar, this.index, date);
    this.#baskets.set(date, basket);
    return basket;
  }

  day(date: IsoDate): IndexDay | Gap {
    const day = this.#days.get(date) ?? this.#computeDay(date);
    this.#days.set(date, day);
    return day;
  }

  settlement(date: IsoDate, expiry: IsoDate): number | undefined {
    return this.#source.closes.settlements[date]?.[expiry]?.last;
  }

  /** The settlement, or else the future's last price of that session before the close. */
  closingPrice(date: IsoDate, expiry: IsoDate): number | undefined {
    const settlement = this.settlement(date, expiry);
    if (settlement !== undefined) return settlement;
    const quote = this.#source.closes.lastFutures[date]?.[expiry];
    return quote && this.calendar.tradeDate(quote.time) === date ? markPrice(quote) : undefined;
  }

  level(legs: Leg[], date: IsoDate): ClosingLevel | Gap {
    const missing: IsoDate[] = [];
    let level = 0;
    for (const { expiry, weight } of legs) {
      const price = this.closingPrice(date, expiry);
      if (price === undefined) missing.push(expiry);
      else level += weight * price;
    }
    if (missing.length > 0) return { date, missing };
    const isUnsettled = legs.some(({ expiry }) => this.settlement(date, expiry) === undefined);
    return { level, isUnsettled };
  }

  interest(from: IsoDate, to: IsoDate): number {
    const { closes, rate } = this.#source;
    return billReturn(rateOn(closes.rates, from) ?? rate, daysBetween(from, to));
  }

  #computeDay(date: IsoDate): IndexDay | Gap {
    const previous = this.calendar.previousTradingDay(date);
    const { legs } = this.basket(previous);
    const [before, after] = [this.level(legs, previous), this.level(legs, date)];
    if ('missing' in before) return before;
    if ('missing' in after) return after;
    return {
      previous,
      excessReturn: after.level / before.level - 1,
      interest: this.interest(previous, date),
      feeDays: daysBetween(previous, date),
      unsettled: [...(before.isUnsettled ? [previous] : []), ...(after.isUnsettled ? [date] : [])],
    };
  }
}

export function describeGap({ date, missing }: Gap): string {
  return `The close of ${date} has no price for VX ${missing.join(', ')}`;
}
