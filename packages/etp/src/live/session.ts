import { HOUR_MS, newYorkDate, type Calendar, type Instant, type IsoDate } from '@vixd/market';
import type { IndexHistory } from '../index-history.ts';

/** Settlements do not move market time, so they count if the last quote is this near the close. */
const NEAR_CLOSE_MS = HOUR_MS;

/** Where market time falls in the exchange's day. It changes only on the minute. */
export interface Session {
  tradeDate: IsoDate;
  /** New York's date. The products trade by it, so a split takes effect at its midnight. */
  today: IsoDate;
  phase: 'open' | 'near-close' | 'closed';
}

export function sessionAt(calendar: Calendar, time: Instant): Session {
  const tradeDate = calendar.tradeDate(time);
  const untilClose = calendar.closeTime(tradeDate) - time;
  const openPhase = untilClose <= NEAR_CLOSE_MS ? 'near-close' : 'open';
  return { tradeDate, today: newYorkDate(time), phase: untilClose <= 0 ? 'closed' : openPhase };
}

export function isSameSession(a: Session, b: Session): boolean {
  return a.tradeDate === b.tradeDate && a.today === b.today && a.phase === b.phase;
}

/** The close that values start from: today's once it is fully settled, and otherwise the one before. */
export function lastCloseOf(history: IndexHistory, { tradeDate, phase }: Session): IsoDate {
  const previous = history.calendar.previousTradingDay(tradeDate);
  if (phase === 'open') return previous;
  const legs = [...history.basket(previous).legs, ...history.basket(tradeDate).legs];
  const isSettled = legs.every(({ expiry }) => history.settlement(tradeDate, expiry) !== undefined);
  return isSettled ? tradeDate : previous;
}
