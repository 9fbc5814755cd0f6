import { standardCalendar } from './calendar.ts';
import { instrumentId, type Quote } from './quote.ts';
import type { Instant, IsoDate } from './time.ts';

/**
 * Where a quote is kept. The newest quote in a slot wins, and an instrument has one slot for each
 * close-to-close day. So a misdated event displaces nothing, and the last price before each close
 * survives the evening's trading.
 */
export function slotOf(quote: Quote): string {
  const id = instrumentId(quote);
  return 'date' in quote ? id : `${id}@${slotDate(quote.time)}`;
}

let day = { date: '', after: 0, until: 0 };

/** The standard calendar's closing date, so that slots never depend on configuration. */
export function slotDate(time: Instant): IsoDate {
  if (time <= day.after || time > day.until) {
    const date = standardCalendar.closingDate(time);
    const after = standardCalendar.closeTime(standardCalendar.previousTradingDay(date));
    day = { date, after, until: standardCalendar.closeTime(date) };
  }
  return day.date;
}
