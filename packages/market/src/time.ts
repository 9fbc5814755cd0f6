import { DateTime } from 'luxon';

/** A calendar date, `YYYY-MM-DD`. Such strings sort in date order. */
export type IsoDate = string;

/** An instant, in milliseconds since the epoch. */
export type Instant = number;

export const EXCHANGE_ZONE = 'America/New_York';
export const MINUTE_MS = 60_000;
export const HOUR_MS = 3_600_000;
export const DAY_MS = 86_400_000;
export const YEAR_MS = 365 * DAY_MS;

const DATE = /^(\d{4})-(0[1-9]|1[0-2])-(0[1-9]|[12]\d|3[01])$/;

export function isIsoDate(value: unknown): value is IsoDate {
  if (typeof value !== 'string' || !DATE.test(value)) return false;
  return value.slice(8) <= '28' || utcDate(Date.parse(value)) === value;
}

/** Months and days beyond their range carry over, as in `Date.UTC`. January is 1. */
export function isoDate(year: number, month: number, day: number): IsoDate {
  return utcDate(Date.UTC(year, month - 1, day));
}

export function isoTime(time: Instant): string {
  return new Date(time).toISOString();
}

export function addDays(date: IsoDate, days: number): IsoDate {
  return utcDate(Date.parse(date) + days * DAY_MS);
}

export function daysBetween(from: IsoDate, to: IsoDate): number {
  return (Date.parse(to) - Date.parse(from)) / DAY_MS;
}

/** Sunday is 0. */
export function weekday(date: IsoDate): number {
  return new Date(date).getUTCDay();
}

/** Years of 365 days. */
export function yearsBetween(from: Instant, to: Instant): number {
  return (to - from) / YEAR_MS;
}

/** The instant at which New York's clocks show `hour:minute` on `date`. */
export function newYorkTime(date: IsoDate, hour: number, minute = 0): Instant {
  const wallClock = Date.parse(date) + hour * HOUR_MS + minute * MINUTE_MS;
  return wallClock - zoneOffsetMs(wallClock - zoneOffsetMs(wallClock));
}

/** The date in New York at an instant. */
export function newYorkDate(time: Instant): IsoDate {
  return utcDate(time + zoneOffsetMs(time));
}

function utcDate(time: Instant): IsoDate {
  return isoTime(time).slice(0, 10);
}

const MAX_REMEMBERED_HOURS = 50_000;
const offsetByHour = new Map<number, number>();
/** The clocks never change twice in so short a time. */
const SPAN_MS = 32 * DAY_MS;

/** Zone look-ups are slow, so a span that ends with the offset that it began with needs only two. */
function zoneOffsetMs(time: Instant): number {
  const start = Math.floor(time / SPAN_MS) * SPAN_MS;
  const offset = offsetOfHour(start);
  return offset === offsetOfHour(start + SPAN_MS) ? offset : offsetOfHour(time);
}

/** Clocks change only on the hour, so each hour's offset is kept. */
function offsetOfHour(time: Instant): number {
  const hour = Math.floor(time / HOUR_MS);
  let offset = offsetByHour.get(hour);
  if (offset === undefined) {
    if (offsetByHour.size >= MAX_REMEMBERED_HOURS) offsetByHour.clear();
    offset = DateTime.fromMillis(time, { zone: EXCHANGE_ZONE }).offset * MINUTE_MS;
    offsetByHour.set(hour, offset);
  }
  return offset;
}
