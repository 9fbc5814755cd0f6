import { daysBetween, InputError } from '@vixd/market';
import { ASK_DATE_ORDER, ASK_DECIMAL, type Spelling } from '../cells/cell-reader.ts';
import { quoted } from '../cells/cell-text.ts';
import { readWrittenTime, type DateOrder } from '../cells/dates.ts';
import { numberReadings, type DecimalMark } from '../cells/numbers.ts';
import { readOption } from '../symbol.ts';
import type { Columns, Field } from './columns.ts';
import type { Delimiter } from './records.ts';
import { Poll, type Cell } from './poll.ts';
import { cellText } from './row.ts';

export interface SurveyOptions extends Spelling {
  file: string;
  columns: Columns;
  delimiter: Delimiter;
  /** The vendor's own date order, for when the dates do not tell. */
  usualOrder?: DateOrder;
  note(text: string): void;
}

export interface SurveyedRow {
  line: number;
  cells?: string[];
}

const DATE_FIELDS: Field[] = ['time', 'date', 'expiry'];
const NUMBER_FIELDS: Field[] = [
  ...(['strike', 'bid', 'ask', 'last', 'spot', 'callBid', 'callAsk', 'putBid', 'putAsk'] as const),
  ...(['close', 'series', 'settle', 'percentRate', 'rate', 'nav', 'quantity', 'price'] as const),
];

/** Rows that are always looked at. The survey goes further only while a question is open. */
export const SAMPLE_ROWS = 1000;

/** Learns a table's date order and decimal mark from the cells that can be read only one way. */
export async function surveySpelling(
  batches: AsyncIterable<SurveyedRow[]> | Iterable<SurveyedRow[]>,
  options: SurveyOptions,
): Promise<Spelling> {
  const { columns, delimiter } = options;
  const dates = new Poll<DateOrder>(['mdy', 'dmy'], options.dateOrder);
  const numbers = new Poll<DecimalMark>(['point', 'comma'], options.decimal);
  // Where commas part the cells, they are seldom the decimal mark.
  const usualMark = delimiter === ',' ? 'point' : undefined;
  let rows = 0;
  for await (const records of batches) {
    for (const { cells, line } of records) {
      if (!cells) continue;
      rows += 1;
      if (rows <= SAMPLE_ROWS || dates.isOpen) pollDates(dates, cells, columns, line);
      if (rows <= SAMPLE_ROWS || numbers.isOpen) pollNumbers(numbers, cells, columns, line);
    }
    if (rows >= SAMPLE_ROWS && !dates.isOpen && (usualMark ?? !numbers.isOpen)) break;
  }

  const isDotted = /^\d+\.\d+\.\d+/.test(dates.ambiguity?.text ?? '');
  const dateOrder = dates.result ?? (isDotted ? 'dmy' : options.usualOrder);
  const decimal = numbers.result ?? usualMark;
  if (dates.ambiguity && dates.isCommon && !dateOrder)
    throw question(options.file, dates.ambiguity, ASK_DATE_ORDER);
  if (numbers.ambiguity && !decimal) throw question(options.file, numbers.ambiguity, ASK_DECIMAL);
  if (dates.ambiguity && dateOrder && !options.dateOrder) {
    const order = dateOrder === 'mdy' ? 'month/day/year' : 'day/month/year';
    options.note(`Dates are read as ${order}; --date-order overrides that.`);
  }
  if (numbers.isOpen && numbers.ambiguity?.text.includes(',')) {
    options.note(
      `The comma in ${numbers.ambiguity.text} is read as marking thousands; see --decimal.`,
    );
  }
  return { dateOrder, decimal };
}

function pollDates(poll: Poll<DateOrder>, cells: string[], columns: Columns, line: number): void {
  for (const field of DATE_FIELDS) {
    const text = cellText(cells, columns[field]);
    const readings = text === '' ? undefined : readWrittenTime(text)?.date;
    if (!readings) continue;
    poll.add(readings, { line, text });
    if (field !== 'expiry' || readings.mdy === readings.dmy) continue;
    // An option's symbol holds its expiry too, give or take a weekend.
    const symbol = cellText(cells, columns.contract ?? columns.call ?? columns.symbol);
    const expiry = readOption(symbol.toUpperCase())?.expiry;
    const near = (date?: string): string | undefined =>
      date && expiry && Math.abs(daysBetween(date, expiry)) <= 3 ? date : undefined;
    poll.add({ mdy: near(readings.mdy), dmy: near(readings.dmy) }, { line, text });
  }
}

function pollNumbers(
  poll: Poll<DecimalMark>,
  cells: string[],
  columns: Columns,
  line: number,
): void {
  for (const field of NUMBER_FIELDS) {
    const text = cellText(cells, columns[field]);
    if (/[.,]/.test(text)) poll.add(numberReadings(text), { line, text });
  }
}

function question(file: string, { line, text }: Cell, asking: string): InputError {
  return new InputError(`${file}, line ${line}: ${quoted(text)} ${asking}.`);
}
