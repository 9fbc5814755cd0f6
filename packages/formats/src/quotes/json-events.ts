import { attemptRow } from '../cells/bad-row.ts';
import { CellReader } from '../cells/cell-reader.ts';
import type { Skip } from '../file-report.ts';
import type { Reading } from '../reading.ts';
import { readHeader, type Columns } from '../table/columns.ts';
import { Row } from '../table/row.ts';
import { surveySpelling, type SurveyedRow } from '../table/survey.ts';
import { readEventRow } from './event-rows.ts';
import type { RawEvent } from './quote-layout.ts';

const DATE_COLUMNS = { time: 0, date: 1, expiry: 2 };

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
export function looseEventReader(reading: Reading): (value: unknown) => RawEvent[] | Skip {
  const reader = new CellReader({ ...reading, decimal: reading.decimal ?? 'point' });
  let known: { keys: string; columns: Columns } = { keys: '', columns: {} };
  return (value) => {
    if (!isObject(value)) return { reason: 'malformed', detail: 'not a JSON object' };
    const keys = Object.keys(value);
    if (keys.join() !== known.keys)
      known = { keys: keys.join(), columns: readHeader(keys).columns };
    const row = new Row(Object.values(value).map(asCell), known.columns, reader);
    return attemptRow(() => [readEventRow(row, row.time())]);
  };
}

export function isObject(value: unknown): value is Record<string, unknown> {
  return typeof value === 'object' && value !== null && !Array.isArray(value);
}

function asCell(value: unknown): string {
  if (typeof value === 'object') return value === null ? '' : 'a list or an object';
  return typeof value === 'string' ? value : JSON.stringify(value);
}
