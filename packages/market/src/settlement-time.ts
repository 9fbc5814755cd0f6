import { standardCalendar } from './calendar.ts';
import { newYorkTime, weekday, type Instant, type IsoDate } from './time.ts';

const SATURDAY = 6;

/**
 * When a contract settles: at the 09:30 opening auction for VX futures, VIX options and SPX's
 * standard root, and at 16:00 for everything else.
 */
export function settlementTime(symbol: string, expiry: IsoDate, root: string = symbol): Instant {
  // Old files date options by the Saturday after their last trading day.
  const date = weekday(expiry) === SATURDAY ? standardCalendar.previousTradingDay(expiry) : expiry;
  const atOpen = symbol === 'VIX' || symbol === 'VX' || root === 'SPX';
  return atOpen ? newYorkTime(date, 9, 30) : newYorkTime(date, 16);
}
