import { DAY_MS, isIsoDate, isoTime, type IsoDate } from '@vixd/market';
import { toAscii } from './cell-text.ts';
import { monthNumber } from './month-names.ts';
import type { Readings } from './numbers.ts';

export type DateOrder = 'mdy' | 'dmy';

/** A date as it was written, with its time of day and zone if it has them. */
export interface WrittenTime {
  date: Readings<DateOrder, IsoDate>;
  /** Since midnight. */
  clockMs?: number;
  /** A name that Luxon knows. */
  zone?: string;
}

const MAX_LENGTH = 80;

/** Spreadsheets count days from 1899-12-30. These bounds are 1980 and 2100. */
const SERIAL_DAYS = { atUnixEpoch: 25_569, first: 29_221, last: 73_051 };

/** People write EST all year round, so the American names follow their city's clocks. */
const ZONE_NAMES: [RegExp, string][] = [
  [/^(?:Z|UTC|GMT)$/i, 'UTC'],
  [/^E[SD]?T$/i, 'America/New_York'],
  [/^C[SD]?T$/i, 'America/Chicago'],
  [/^M[SD]?T$/i, 'America/Denver'],
  [/^P[SD]?T$/i, 'America/Los_Angeles'],
  [/^(?:CET|BST)$/i, 'UTC+1'],
  [/^CEST$/i, 'UTC+2'],
];

const CLOCK = new RegExp(
  String.raw`(?:T|[ ,_]+(?:at )?)(?<hour>\d\d?):(?<minute>\d\d)` +
    String.raw`(?::(?<second>\d\d)(?:[.,](?<fraction>\d+))?)?(?: ?(?<half>[ap])\.?m\.?)? ?` +
    String.raw`(?:(?:UTC|GMT)?(?<offset>[+-]\d\d?):?(?<offsetMinutes>\d\d)?|(?<zone>[A-Z][A-Z/_]*))?` +
    String.raw`(?: \([A-Z ]+\))?`,
  'i',
);
const COMPACT_TIME = /^((?:19|20)\d{6})[T _-]?(\d\d)(\d\d)(\d\d)(?!\d)/i;
const WEEKDAY = /^(?:mon|tue|wed|thu|fri|sat|sun)[a-z]*\.?,? /i;

/** Reads a date, with or without a time, in any common spelling. Undefined if it is neither. */
export function readWrittenTime(cell: string): WrittenTime | undefined {
  if (cell.length > MAX_LENGTH) return undefined;
  const text = toAscii(cell).replace(/\s+/g, ' ').trim().replace(COMPACT_TIME, '$1T$2:$3:$4');
  const counted = readCountedTime(text);
  if (counted) return counted;

  const clock = CLOCK.exec(text)?.groups;
  const date = readDate(text.replace(CLOCK, ' ').replace(WEEKDAY, '').trim());
  if (date.mdy === undefined && date.dmy === undefined) return undefined;
  if (!clock) return { date };
  const clockMs = readClock(clock);
  return clockMs === undefined ? undefined : { date, clockMs, zone: readZone(clock) };
}

/** A spreadsheet's day number, or Unix time in seconds or any thousandth of them. */
function readCountedTime(text: string): WrittenTime | undefined {
  const whole = /^(\d{5}|\d{9,19})(?:[.,]\d+)?$/.exec(text)?.[1];
  if (whole === undefined) return undefined;
  const count = Number(text.replace(',', '.'));
  if (whole.length > 5) {
    const thousandths = Math.ceil((whole.length - 10) / 3);
    return { ...splitWallClock(Math.round((1000 * count) / 1000 ** thousandths)), zone: 'UTC' };
  }
  if (count < SERIAL_DAYS.first || count > SERIAL_DAYS.last) return undefined;
  const seconds = Math.round(((count - SERIAL_DAYS.atUnixEpoch) * DAY_MS) / 1000);
  const written = splitWallClock(1000 * seconds);
  return written.clockMs === 0 ? { date: written.date } : written;
}

function splitWallClock(time: number): WrittenTime {
  const date = isoTime(time).slice(0, 10);
  return { date: { mdy: date, dmy: date }, clockMs: time % DAY_MS };
}

function readDate(text: string): WrittenTime['date'] {
  const spaced = text
    // A column of such dates with gaps comes out of pandas as decimals.
    .replace(/^(\d{4})(\d\d)(\d\d)(?:\.0+)?$/, '$1 $2 $3')
    .replace(/(?<=\d)(?:st|nd|rd|th)\b|\bof\b/gi, '');
  const parts = spaced.match(/[a-z]+|\d+/gi) ?? [];
  if (parts.length !== 3 || /[^\w ,./'-]/.test(spaced)) return {};

  const [first, second, third] = parts;
  const either = (date: IsoDate | undefined): WrittenTime['date'] => ({ mdy: date, dmy: date });
  if (/^\d{4}$/.test(first)) return either(dateOf(first, second, third));
  if (monthNumber(first)) return either(dateOf(third, first, second));
  if (monthNumber(second)) return either(dateOf(third, second, first));
  return { mdy: dateOf(third, first, second), dmy: dateOf(third, second, first) };
}

function dateOf(year: string, month: string, day: string): IsoDate | undefined {
  const century = year.length === 2 ? (year < '80' ? '20' : '19') : '';
  const monthDigits = String(monthNumber(month) ?? month).padStart(2, '0');
  const date = `${century}${year}-${monthDigits}-${day.padStart(2, '0')}`;
  return isIsoDate(date) ? date : undefined;
}

type ClockParts = Partial<Record<string, string>>;

function readClock({ hour, minute, second, fraction, half }: ClockParts): number | undefined {
  const [hours, minutes, seconds] = [Number(hour), Number(minute), Number(second ?? 0)];
  if (hours > (half ? 12 : 23) || minutes > 59 || seconds > 59) return undefined;
  const hoursOfDay = half ? (hours % 12) + (half.toLowerCase() === 'p' ? 12 : 0) : hours;
  const milliseconds = Number((fraction ?? '').slice(0, 3).padEnd(3, '0'));
  return 1000 * (60 * (60 * hoursOfDay + minutes) + seconds) + milliseconds;
}

function readZone({ offset, offsetMinutes = '00', zone }: ClockParts): string | undefined {
  if (offset !== undefined) return `UTC${offset}:${offsetMinutes}`;
  return zone && (zoneNamed(zone) ?? zone);
}

/** The zone that letters such as `CT` stand for. */
export function zoneNamed(letters: string): string | undefined {
  return ZONE_NAMES.find(([name]) => name.test(letters))?.[1];
}
