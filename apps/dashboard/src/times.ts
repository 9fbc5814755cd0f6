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
