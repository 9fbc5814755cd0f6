/** Every time on the page is the exchange's, wherever the browser is. */
const timeZone = 'America/New_York';

const CLOCK = new Intl.DateTimeFormat('en-GB', { timeZone, timeStyle: 'medium' });
const DAY = new Intl.DateTimeFormat('en-US', {
  timeZone,
  weekday: 'short',
  day: 'numeric',
  month: 'short',
  year: 'numeric',
});
const DATE = new Intl.DateTimeFormat('sv-SE', { timeZone, dateStyle: 'short' });
const HOUR_MS = 3_600_000;
const MOMENT = /^(\d{4}-\d\d-\d\d)(?:[T ](\d\d:\d\d(?::\d\d(?:\.\d+)?)?)(Z|[+ -]\d\d:\d\d)?)?$/;
const MONTHS = 'Jan Feb Mar Apr May Jun Jul Aug Sep Oct Nov Dec'.split(' ');

export const DAYS_A_YEAR = 365;

/** 14:05:09 */
export function clockOf(time: string | number): string {
  return CLOCK.format(new Date(time));
}

/** Mon, Apr 26, 2021 */
export function dayOf(time: string | number): string {
  return DAY.format(new Date(time));
}

/** 2021-04-26 */
export function newYorkDateOf(time: string | number): string {
  return DATE.format(new Date(time));
}

/** A day's trading opens at 18:00 on the evening before. It may be a date on which nothing trades. */
export function tradingDateOf(time: number): string {
  return newYorkDateOf(time + 6 * HOUR_MS);
}

/** 2021-04-26T18:05:09Z */
export function isoSeconds(time: number): string {
  return new Date(time).toISOString().replace('.000', '');
}

/** NaN unless it is an ISO time. One without a zone is New York's, and a date alone is its 16:00. */
export function instantOf(text: string): number {
  const [, date = '', clock = '16:00', zone] = MOMENT.exec(text) ?? [];
  const wall = Date.parse(`${date}T${clock}Z`);
  if (Number.isNaN(wall) || !isoSeconds(wall).startsWith(date)) return NaN;
  // An address turns a plus sign into a space.
  if (zone) return Date.parse(`${date}T${clock}${zone.replace(' ', '+')}`);
  const summer = wall + 4 * HOUR_MS;
  return clockOf(summer).startsWith(clock.slice(0, 5)) ? summer : summer + HOUR_MS;
}

/** May */
export function monthOf(date: string): string {
  return MONTHS[Number(date.slice(5, 7)) - 1];
}

/** May 19 */
export function shortDate(date: string): string {
  return `${monthOf(date)} ${date.slice(8)}`;
}

/** May 19 ’21 */
export function longDate(date: string): string {
  return `${shortDate(date)} ’${date.slice(2, 4)}`;
}

export function daysAway(years: number): string {
  const days = years * DAYS_A_YEAR;
  return `${days.toFixed(days < 2 ? 1 : 0)} days`;
}

export function ageOf(elapsedMs: number): string {
  const seconds = Math.max(0, Math.floor(elapsedMs / 1000));
  if (seconds < 100) return `${seconds}s`;
  if (seconds < 6000) return `${Math.floor(seconds / 60)}m`;
  return seconds < 172_800 ? `${Math.floor(seconds / 3600)}h` : `${Math.floor(seconds / 86_400)}d`;
}

/** A record's sentences give times in UTC, for programs. */
export function withNewYorkTimes(sentence: string): string {
  return sentence.replace(/\d{4}-\d\d-\d\dT[\d:.]+Z/g, (time) =>
    Number.isNaN(Date.parse(time)) ? time : `${clockOf(time)} New York, ${dayOf(time)}`,
  );
}
