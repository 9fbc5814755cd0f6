import { attemptRow } from '../cells/bad-row.ts';
import { CellReader } from '../cells/cell-reader.ts';
import type { Skip } from '../file-report.ts';
import type { Reading } from '../reading.ts';
import { Row } from '../table/row.ts';
import { surveySpelling, type SurveyedRow } from '../table/survey.ts';
import { isObject } from '../text/json-rows.ts';
import { EVENT_TABLE, readEventRow } from './event-rows.ts';
import { askFor } from './hints.ts';
import type { QuoteReading, RawEvent } from './quote-layout.ts';

const NAMES = EVENT_TABLE.fields.map((field) => (field === 'time' ? 'ts' : field));
const [EXACT_NAMES, FOLDED_NAMES] = [new Set<string>(NAMES), new Set(NAMES.map(foldCase))];
const COLUMNS = Object.fromEntries(EVENT_TABLE.fields.map((field, index) => [field, index]));
const DATE_COLUMNS = { time: 0, date: 1, expiry: 2 };
const NO_KIND: Skip = {
  reason: 'unknown-kind',
  detail: 'it has no kind, so it is no quote event',
};

/** An event's dates as a row for the survey of their order. */
export function datesOf(line: number, value: unknown): SurveyedRow {
  const fields = isObject(value) ? [value.ts, value.date, value.expiry] : [];
  return { line, cells: fields.map((field) => (typeof field === 'string' ? field : '')) };
}

/** The reading, with the date order that its events' dates show. */
export async function withDateOrder<R extends Reading>(
  reading: R,
  dates: AsyncIterable<SurveyedRow[]> | SurveyedRow[][],
): Promise<R> {
  const options = { ...reading, columns: DATE_COLUMNS, delimiter: ',' } as const;
  return { ...reading, dateOrder: (await surveySpelling(dates, options)).dateOrder };
}

/** Reads an event that is not spelled as a producer must spell it, as a table's row would be read. */
export function looseEventReader(reading: QuoteReading): (value: unknown) => RawEvent[] | Skip {
  const reader = new CellReader({ ...reading, decimal: reading.decimal ?? 'point' });
  let givenTime: string | undefined;
  return (value) => {
    if (!isObject(value)) return { reason: 'malformed', detail: 'not a JSON object' };
    const fields = new Map(Object.entries(value).map(([key, field]) => [foldCase(key), field]));
    const cells = NAMES.map((name) => asCell(value[name] ?? fields.get(foldCase(name))));
    const row = new Row(cells, COLUMNS, reader);
    if (!row.text('kind')) return NO_KIND;
    if (row.text('time')) return attemptRow(() => [readEventRow(row, row.time())]);
    givenTime ??= reading.hints.offer(reading, 'time');
    const ts = givenTime;
    if (ts === undefined) return { reason: 'bad-time', detail: askFor('time') };
    reading.note('Events with no ts are dated by --as-of.');
    return attemptRow(() => [readEventRow(row, ts)]);
  };
}

/** Whether validation would pass over a slip, such as `Bid` for `bid` or `VX.` for `VX`. */
export function isMisspelt(event: RawEvent): boolean {
  for (const key in event)
    if (!EXACT_NAMES.has(key) && FOLDED_NAMES.has(foldCase(key))) return true;
  return typeof event.symbol === 'string' && event.symbol.endsWith('.');
}

function foldCase(key: string): string {
  return key.trim().toLowerCase();
}

function asCell(value: unknown): string {
  if (value === undefined || value === null) return '';
  if (typeof value === 'object') return 'a list or an object';
  return typeof value === 'string' ? value : JSON.stringify(value);
}
