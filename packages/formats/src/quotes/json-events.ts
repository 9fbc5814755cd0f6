import { attemptRow } from '../cells/bad-row.ts';
import { CellReader } from '../cells/cell-reader.ts';
import type { Skip } from '../file-report.ts';
import type { Reading } from '../reading.ts';
import { readHeader, type Columns } from '../table/columns.ts';
import { Row } from '../table/row.ts';
import { readEventRow } from './event-rows.ts';
import type { RawEvent } from './quote-layout.ts';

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
