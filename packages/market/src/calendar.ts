import { halfDaysOf, holidaysOf, nthWeekday, UNSCHEDULED_CLOSURES } from './holidays.ts';
import { addDays, newYorkDate, newYorkTime, weekday, type Instant, type IsoDate } from './time.ts';

/** What users may add to the exchange's own calendar. Plain data, so it crosses threads. */
export interface CalendarChanges {
  /** Further unscheduled closures. */
  closures?: readonly IsoDate[];
  /** VX expiries that moved: the date by rule, and the real one. */
  expiryOverrides?: Readonly<Record<IsoDate, IsoDate>>;
  /** On the variance clock, what a weekend day or a holiday adds, in trading days. */
  closedDayWeight?: number;
  events?: readonly ScheduledEvent[];
}

/** A moment that is known beforehand to move the market, such as a central bank's statement. */
export interface ScheduledEvent {
  name: string;
  date: IsoDate;
  /** As HH:MM in New York. */
  time: string;
  /** The variance that it adds, in trading days. */
  weight: number;
}

export interface Expiry {
  expiry: IsoDate;
  monthly: boolean;
}

const [WEDNESDAY, FRIDAY] = [3, 5];
const FIRST_CLOSE_AT_FOUR: IsoDate = '2020-10-26';

/** The Cboe Futures Exchange's business days, closes and VX expiries. All times are New York's. */
export class Calendar {
  readonly changes: CalendarChanges;
  readonly #closures: Set<IsoDate>;
  readonly #overrides: Readonly<Record<IsoDate, IsoDate>>;
  readonly #holidays = new Map<number, Set<IsoDate>>();
  readonly #halfDays = new Map<number, IsoDate[]>();
  readonly #monthlyExpiries = new Map<number, IsoDate>();

  constructor(changes: CalendarChanges = {}) {
    this.changes = changes;
    this.#closures = new Set([...UNSCHEDULED_CLOSURES, ...(changes.closures ?? [])]);
    this.#overrides = changes.expiryOverrides ?? {};
  }

  isHoliday(date: IsoDate): boolean {
    const year = yearOf(date);
    const holidays = this.#holidays.get(year) ?? new Set(holidaysOf(year));
    this.#holidays.set(year, holidays);
    return holidays.has(date);
  }

  isClosure(date: IsoDate): boolean {
    return this.#closures.has(date);
  }

  /** A day that was scheduled to open. An unscheduled closure is one, and counts in the roll. */
  isBusinessDay(date: IsoDate): boolean {
    return weekday(date) % 6 !== 0 && !this.isHoliday(date);
  }

  /** A day that really opened, and so has settlements. */
  isTradingDay(date: IsoDate): boolean {
    return this.isBusinessDay(date) && !this.isClosure(date);
  }

  nextTradingDay(date: IsoDate): IsoDate {
    return stepUntil(date, 1, (day) => this.isTradingDay(day));
  }

  previousTradingDay(date: IsoDate): IsoDate {
    return stepUntil(date, -1, (day) => this.isTradingDay(day));
  }

  /** Business days from `from` up to but not including `to`. */
  countBusinessDays(from: IsoDate, to: IsoDate): number {
    let count = 0;
    for (let date = from; date < to; date = addDays(date, 1)) {
      if (this.isBusinessDay(date)) count += 1;
    }
    return count;
  }

  isHalfDay(date: IsoDate): boolean {
    const year = yearOf(date);
    const halfDays = this.#halfDays.get(year) ?? halfDaysOf(year);
    this.#halfDays.set(year, halfDays);
    return halfDays.includes(date) && this.isBusinessDay(date);
  }

  /** The time of a day's futures settlement. */
  closeTime(date: IsoDate): Instant {
    const minute = date < FIRST_CLOSE_AT_FOUR ? 15 : 0;
    return newYorkTime(date, this.isHalfDay(date) ? 13 : 16, minute);
  }

  /** The first trading day whose close is at or after `time`. */
  closingDate(time: Instant): IsoDate {
    const date = newYorkDate(time);
    const isOpen = this.isTradingDay(date) && time <= this.closeTime(date);
    return isOpen ? date : this.nextTradingDay(date);
  }

  /** The session that a quote belongs to. A session opens at 18:00 on the evening before. */
  tradeDate(time: Instant): IsoDate {
    const date = newYorkDate(time);
    const isOpen = this.isTradingDay(date) && time < newYorkTime(date, 18);
    return isOpen ? date : this.nextTradingDay(date);
  }

  /** The final settlement date of a month's VX future. January is 1; later months carry over. */
  monthlyExpiry(year: number, month: number): IsoDate {
    const key = 12 * year + month;
    const expiry =
      this.#monthlyExpiries.get(key) ?? this.weeklyExpiry(monthlyWednesday(year, month));
    this.#monthlyExpiries.set(key, expiry);
    return expiry;
  }

  /** A contract settles a business day early if its Wednesday, or the Friday 30 days on, is a holiday. */
  weeklyExpiry(wednesday: IsoDate): IsoDate {
    const moves = this.isHoliday(wednesday) || this.isHoliday(addDays(wednesday, 30));
    const byRule = moves ? stepUntil(wednesday, -1, (day) => this.isBusinessDay(day)) : wednesday;
    return this.#overrides[byRule] ?? byRule;
  }

  isMonthlyExpiry(date: IsoDate): boolean {
    return this.monthlyExpiry(yearOf(date), monthOf(date)) === date;
  }

  /** The next `count` monthly expiries strictly after `date`. */
  monthlyExpiriesAfter(date: IsoDate, count: number): IsoDate[] {
    const [year, first] = this.#frontMonth(date);
    return Array.from({ length: count }, (_, index) => this.monthlyExpiry(year, first + index));
  }

  /** The last monthly expiry on or before `date`. */
  previousMonthlyExpiry(date: IsoDate): IsoDate {
    const [year, first] = this.#frontMonth(date);
    return this.monthlyExpiry(year, first - 1);
  }

  /** Each week's VX expiry from `from` to `to`, both included. */
  expiries(from: IsoDate, to: IsoDate): Expiry[] {
    const expiries: Expiry[] = [];
    const [first, last] = [addDays(from, WEDNESDAY - weekday(from) - 7), addDays(to, 7)];
    for (let wednesday = first; wednesday <= last; wednesday = addDays(wednesday, 7)) {
      const expiry = this.weeklyExpiry(wednesday);
      if (expiry < from || expiry > to) continue;
      expiries.push({ expiry, monthly: this.isMonthlyExpiry(expiry) });
    }
    return expiries;
  }

  #frontMonth(date: IsoDate): [year: number, month: number] {
    const [year, month] = [yearOf(date), monthOf(date)];
    return [year, this.monthlyExpiry(year, month) > date ? month : month + 1];
  }
}

/** The exchange's calendar with no user's changes. */
export const standardCalendar = new Calendar();

function monthlyWednesday(year: number, month: number): IsoDate {
  return addDays(nthWeekday(year, month + 1, FRIDAY, 3), -30);
}

function stepUntil(date: IsoDate, step: number, accepts: (date: IsoDate) => boolean): IsoDate {
  let day = addDays(date, step);
  while (!accepts(day)) day = addDays(day, step);
  return day;
}

function yearOf(date: IsoDate): number {
  return Number(date.slice(0, 4));
}

function monthOf(date: IsoDate): number {
  return Number(date.slice(5, 7));
}
