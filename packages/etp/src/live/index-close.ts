import type { Instant, IsoDate } from '@vixd/market';
import type { Basket, Leg } from '../basket.ts';
import type { IndexHistory } from '../index-history.ts';
import type { Session } from './session.ts';

/** An index as its last close left it. */
export interface IndexClose {
  history: IndexHistory;
  session: Session;
  closeDate: IsoDate;
  closeTime: Instant;
  legs: (Leg & { previousClose: number | null })[];
  /** The legs at that close's prices. Null if one has none. */
  level: number | null;
  nextCloseDate: IsoDate;
  nextBasket: Basket;
}

export function indexCloseOf(
  history: IndexHistory,
  session: Session,
  closeDate: IsoDate,
): IndexClose {
  const { legs } = history.basket(closeDate);
  const closing = history.level(legs, closeDate);
  const nextCloseDate = history.calendar.nextTradingDay(closeDate);
  return {
    history,
    session,
    closeDate,
    closeTime: history.calendar.closeTime(closeDate),
    legs: legs.map((leg) => ({
      ...leg,
      previousClose: history.closingPrice(closeDate, leg.expiry) ?? null,
    })),
    level: 'missing' in closing ? null : closing.level,
    nextCloseDate,
    nextBasket: history.basket(nextCloseDate),
  };
}
