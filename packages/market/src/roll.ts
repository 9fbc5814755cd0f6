import type { Calendar } from './calendar.ts';
import { addDays, type IsoDate } from './time.ts';

/** Where the futures indices stand in their monthly roll at a day's close. */
export interface Roll {
  /** The next seven monthly expiries. The short-term index holds the first two. */
  expiries: IsoDate[];
  /** The share of the short-term index's contracts, by number, that is in the first expiry. */
  frontWeight: number;
  /** Business days in the roll period; each close moves one such share. */
  periodDays: number;
}

/** The roll at the close of `date`: dr/dt in S&P's VIX Futures Indices Methodology. */
export function rollAtClose(calendar: Calendar, date: IsoDate): Roll {
  const expiries = calendar.monthlyExpiriesAfter(date, 7);
  const periodDays = calendar.countBusinessDays(calendar.previousMonthlyExpiry(date), expiries[0]);
  const remainingDays = calendar.countBusinessDays(addDays(date, 1), expiries[0]);
  return { expiries, frontWeight: remainingDays / periodDays, periodDays };
}
