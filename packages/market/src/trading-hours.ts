import type { Calendar } from './calendar.ts';
import { addDays, HOUR_MS, MINUTE_MS, newYorkDate, newYorkTime, type Instant } from './time.ts';

/** VX futures; Cboe's indices and their options; products and their options. */
export type Venue = 'futures' | 'index' | 'stock';

export interface TradingTime {
  /** From 09:30 to the venue's close, when quotes come all the time. */
  regularMs: number;
  /** The rest of VX's session. The other venues' extended hours are too thin to expect a quote. */
  overnightMs: number;
}

type Span = readonly [from: Instant, to: Instant];
type Session = Record<Venue, Span> & { whole: Span; endOfDay: Instant };

const LATE_CLOSE_MS = 15 * MINUTE_MS;
const MAX_REMEMBERED_HOURS = 1000;
const sessionsByCalendar = new WeakMap<Calendar, Map<number, Session>>();

/** How long a venue was open between two times. Holidays count as closed, though VX trades on most. */
export function tradingTime(calendar: Calendar, venue: Venue, span: Span): TradingTime {
  let [regularMs, wholeMs] = [0, 0];
  for (let time = span[0]; time < span[1];) {
    const session = sessionFrom(calendar, time);
    regularMs += overlap(session[venue], span);
    wholeMs += overlap(session.whole, span);
    time = session.endOfDay;
  }
  return { regularMs, overnightMs: venue === 'futures' ? wholeMs - regularMs : 0 };
}

/** The session that a time belongs to. It changes only on the hour, and this runs on every tick. */
function sessionFrom(calendar: Calendar, time: Instant): Session {
  const byHour = sessionsByCalendar.get(calendar) ?? new Map<number, Session>();
  const hour = Math.floor(time / HOUR_MS);
  const known = byHour.get(hour);
  if (known) return known;

  const today = newYorkDate(time);
  const isToday = calendar.isTradingDay(today) && time < newYorkTime(today, 17);
  const date = isToday ? today : calendar.nextTradingDay(today);
  const isHalfDay = calendar.isHalfDay(date);
  const [open, close] = [newYorkTime(date, 9, 30), newYorkTime(date, isHalfDay ? 13 : 16)];
  const endOfDay = newYorkTime(date, 17);
  const session: Session = {
    futures: [open, calendar.closeTime(date)],
    index: [open, close + LATE_CLOSE_MS],
    stock: [open, close],
    whole: [newYorkTime(addDays(date, -1), 18), isHalfDay ? close + LATE_CLOSE_MS : endOfDay],
    endOfDay,
  };
  if (byHour.size >= MAX_REMEMBERED_HOURS) byHour.clear();
  sessionsByCalendar.set(calendar, byHour.set(hour, session));
  return session;
}

function overlap(a: Span, b: Span): number {
  return Math.max(0, Math.min(a[1], b[1]) - Math.max(a[0], b[0]));
}
