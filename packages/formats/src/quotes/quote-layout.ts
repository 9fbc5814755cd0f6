import type { IsoDate } from '@vixd/market';
import type { Skip } from '../file-report.ts';
import type { Reading } from '../reading.ts';
import type { Row } from '../table/row.ts';
import type { Layout } from '../table/shape.ts';
import type { Table } from '../table/table.ts';
import type { Hints } from './hints.ts';

/** A quote event that has yet to be validated. */
export type RawEvent = Record<string, unknown>;

/** Gives a row's events, or why it is left out. It may also throw `BadRow`. */
export type RowReader = (row: Row) => RawEvent[] | Skip;

export interface QuoteReading extends Reading {
  hints: Hints;
}

/** A kind of table that holds quotes. */
export interface QuoteLayout extends Layout {
  /** Throws `InputError` if the table lacks something that no hint supplies. */
  prepare(table: Table<Layout>, reading: QuoteReading): RowReader;
}

export function dateOf(ts: string): IsoDate {
  return ts.slice(0, 10);
}
