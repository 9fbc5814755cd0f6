import {
  EXCHANGE_ZONE,
  InputError,
  standardCalendar,
  type Calendar,
  type Instant,
  type IsoDate,
} from '@vixd/market';
import { readWrittenTime } from './cells/dates.ts';
import { instantIn } from './cells/wall-clock.ts';
import type { FileHints } from './read-options.ts';

export interface MomentOptions extends Pick<FileHints, 'dateOrder' | 'timeZone'> {
  calendar?: Calendar;
  /** The date of a time that has none. */
  day?: IsoDate;
}

export function lacksDate(text: string): boolean {
  return /^\s*\d\d?:\d\d/.test(text);
}

/** A time that a user typed, spelled as in any file. A date alone is its close. `label` names it in errors. */
export function readMoment(text: string, label: string, options: MomentOptions = {}): Instant {
  const { calendar = standardCalendar, timeZone = EXCHANGE_ZONE, dateOrder, day } = options;
  const refusal = (advice: string): InputError =>
    new InputError(`${label} is ${JSON.stringify(text.slice(0, 80))}: ${advice}`);
  const written = readWrittenTime(lacksDate(text) && day ? `${day} ${text}` : text);
  const { mdy, dmy } = written?.date ?? {};
  if (!dateOrder && mdy && dmy && mdy !== dmy) throw refusal('write its date as YYYY-MM-DD.');
  const date = dateOrder === 'dmy' ? (dmy ?? mdy) : (mdy ?? dmy);
  if (!written || !date || date < '1980' || date >= '2200') {
    throw refusal('it must be a time such as "2026-09-10 10:30" or 2026-09-10T14:30:00Z.');
  }
  if (written.clockMs === undefined) return calendar.closeTime(date);
  const time = instantIn(written.zone ?? timeZone, date, written.clockMs);
  if (time === undefined) throw refusal('its time zone is unknown.');
  return time;
}
