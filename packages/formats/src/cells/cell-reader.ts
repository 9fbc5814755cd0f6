import { EXCHANGE_ZONE, isoTime, type Calendar, type IsoDate } from '@vixd/market';
import { BadRow } from './bad-row.ts';
import { quoted } from './cell-text.ts';
import { readWrittenTime, type DateOrder, type WrittenTime } from './dates.ts';
import { numberReadings, type DecimalMark } from './numbers.ts';
import { instantIn } from './wall-clock.ts';

/** How one file writes what could be read in two ways. A field is absent where nothing tells. */
export interface Spelling {
  decimal?: DecimalMark;
  dateOrder?: DateOrder;
}

export interface CellOptions extends Spelling {
  timeZone?: string;
  calendar: Calendar;
  note(text: string): void;
}

export const ASK_DECIMAL =
  'could have a decimal mark or a thousands separator. Give --decimal point or --decimal comma';
export const ASK_DATE_ORDER =
  'could be month first or day first. Give --date-order mdy or --date-order dmy';

const PLAIN_NUMBER = /^\d{1,15}(?:\.\d+)?$/;
const COMMA_NUMBER = /^\d{1,15},\d+$/;
const WHOLE_NUMBER = /^\d{1,15}$/;
const MAX_REMEMBERED = 20_000;

/** Turns one file's cells into values. `field` names the cell in the reason for a bad row. */
export class CellReader {
  readonly #options: CellOptions;
  readonly #dates = new Map<string, IsoDate>();
  readonly #times = new Map<string, string>();

  constructor(options: CellOptions) {
    this.#options = options;
  }

  number(text: string, field: string): number {
    const { decimal } = this.#options;
    if ((decimal === 'point' ? PLAIN_NUMBER : WHOLE_NUMBER).test(text)) return Number(text);
    if (decimal === 'comma' && COMMA_NUMBER.test(text)) return Number(text.replace(',', '.'));
    const readings = numberReadings(text);
    const { point, comma } = readings;
    if (point !== undefined && comma !== undefined && point !== comma && !decimal) {
      throw new BadRow('bad-field', `${field} ${quoted(text)} ${ASK_DECIMAL}`);
    }
    const value = readings[decimal ?? 'point'] ?? point ?? comma;
    if (value !== undefined) return value;
    throw new BadRow('bad-field', `${field} must be a number, not ${quoted(text)}`);
  }

  date(text: string, field: string): IsoDate {
    return (
      this.#dates.get(text) ??
      remember(this.#dates, text, this.#pickDate(readWrittenTime(text), text, field))
    );
  }

  /** A quote time as an event's `ts`. With `isDate`, midnight stands for the whole day. */
  time(text: string, field: string, isDate = false): string {
    return (
      this.#times.get(text) ?? remember(this.#times, text, this.#readTime(text, field, isDate))
    );
  }

  #readTime(text: string, field: string, isDate: boolean): string {
    const { calendar, timeZone } = this.#options;
    const written = readWrittenTime(text);
    if (!written) throw new BadRow('bad-time', `${field} must be a time, not ${quoted(text)}`);
    const date = this.#pickDate(written, text, field);
    if (written.clockMs === undefined || (isDate && written.clockMs === 0)) {
      this.#options.note("A date with no time of day is read as that day's close.");
      return isoTime(calendar.closeTime(date));
    }
    if (written.zone === undefined && timeZone === undefined) {
      this.#options.note("Times with no zone are read as New York's; --time-zone names another.");
    }
    const time = instantIn(written.zone ?? timeZone ?? EXCHANGE_ZONE, date, written.clockMs);
    if (time !== undefined) return isoTime(time);
    throw new BadRow('bad-time', `${field} ${quoted(text)} has an unknown time zone`);
  }

  #pickDate(written: WrittenTime | undefined, text: string, field: string): IsoDate {
    const { dateOrder } = this.#options;
    const { mdy, dmy } = written?.date ?? {};
    if (!dateOrder && mdy && dmy && mdy !== dmy) {
      throw new BadRow('bad-field', `${field} ${quoted(text)} ${ASK_DATE_ORDER}`);
    }
    const date = dateOrder ? written?.date[dateOrder] : (mdy ?? dmy);
    if (date !== undefined) return date;
    const order = dateOrder === 'mdy' ? 'month first' : 'day first';
    const expected = (mdy ?? dmy) ? `a date with the ${order}` : 'a date';
    throw new BadRow('bad-field', `${field} must be ${expected}, not ${quoted(text)}`);
  }
}

/** Dates and times repeat down a file, and are slow to read. */
function remember(known: Map<string, string>, text: string, value: string): string {
  if (known.size >= MAX_REMEMBERED) known.clear();
  // A cell is a slice that keeps its whole chunk of the file alive, so the key is a copy.
  known.set(Buffer.from(text).toString(), value);
  return value;
}
