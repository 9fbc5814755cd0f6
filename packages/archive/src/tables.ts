import {
  isClose,
  slotDate,
  slotOf,
  type Instant,
  type MarketQuote,
  type Origin,
  type Quote,
} from '@vixd/market';
import type { Alert, RecordName, Status } from '@vixd/records';

/** `origin` is text that is written as `live` where an event has none. Any column may hold nulls. */
export type ColumnType = 'time' | 'date' | 'text' | 'number' | 'integer' | 'flag' | 'origin';

/** Every row has a market time, which is written as the column `ts`. */
export interface Timed {
  time: Instant;
}

/** The fields of any member of a union, so that a new field of an event needs a column to compile. */
type FieldOf<Row> = Row extends unknown ? Exclude<keyof Row, 'time'> & string : never;

export interface Table<Row extends Timed> {
  name: string;
  /** Released columns keep their names, types and meanings for good. */
  columns: Record<FieldOf<Row>, ColumnType>;
  /** A file takes no more rows once it has this many. */
  fileRows: number;
  /** In a table with checkpoints: what a later row replaces an earlier one by. */
  keyOf?(row: Row): string;
  /** How many plain rows this one counts as, in memory and in a row group. */
  weigh?(row: Row): number;
}

/** A settlement, a closing value, a rate, a yield or a withdrawal: what never ages out. */
export type LastingEvent = Exclude<Quote, MarketQuote>;

export interface RecordRow extends Timed {
  name: RecordName;
  status?: Status;
  origin?: Origin;
  publishedAt?: Instant;
  seq?: number;
  /** The step of market time at which the record was being sampled. */
  everySeconds: number;
  /** When the archiver started or last lost one. It saw every publication between two rows that share this. */
  recordingSince: Instant;
  /** JSON. Absent from the time when the record was deleted. */
  record?: string;
}

export interface FigureRow extends Timed {
  name: RecordName;
  figure: string;
  value?: number;
  status: Status;
}

export interface PositionRow extends Timed {
  book: string;
  symbol: string;
  /** Zero from the time when the position went. */
  quantity: number;
}

export type AlertRow = Timed & Omit<Alert, 'at' | 'asOf' | 'origin'> & { at: Instant };

const EVENT = { kind: 'text', symbol: 'text', expiry: 'date' } as const;
const PROVENANCE = { delaySeconds: 'number', origin: 'origin' } as const;
const JSON_BYTES_PER_ROW = 16;

export const QUOTES: Table<MarketQuote> = {
  name: 'quotes',
  columns: {
    ...EVENT,
    root: 'text',
    strike: 'number',
    right: 'text',
    bid: 'number',
    ask: 'number',
    last: 'number',
    ...PROVENANCE,
  },
  fileRows: 500_000,
  keyOf: slotOf,
};

export const CLOSES: Table<LastingEvent> = {
  name: 'closes',
  columns: {
    ...EVENT,
    date: 'date',
    days: 'number',
    last: 'number',
    sharesOutstanding: 'number',
    of: 'text',
    undo: 'flag',
    ...PROVENANCE,
  },
  fileRows: 50_000,
  // Each value of a close is kept, since the newest may be withdrawn.
  keyOf: (event) => (isClose(event) ? `${slotOf(event)}=${event.last}` : slotOf(event)),
};

export const RECORDS: Table<RecordRow> = {
  name: 'records',
  columns: {
    name: 'text',
    status: 'text',
    origin: 'origin',
    publishedAt: 'time',
    seq: 'integer',
    everySeconds: 'number',
    recordingSince: 'time',
    record: 'text',
  },
  fileRows: 20_000,
  weigh: ({ record = '' }) => 1 + record.length / JSON_BYTES_PER_ROW,
};

export const FIGURES: Table<FigureRow> = {
  name: 'figures',
  columns: { name: 'text', figure: 'text', value: 'number', status: 'text' },
  fileRows: 200_000,
  keyOf: ({ name, figure, time, status }) =>
    `${name} ${figure}@${slotDate(time)}${isCurrent(status) ? '' : ' stale'}`,
};

export const POSITIONS: Table<PositionRow> = {
  name: 'positions',
  columns: { book: 'text', symbol: 'text', quantity: 'number' },
  fileRows: 500_000,
};

export const ALERTS: Table<AlertRow> = {
  name: 'alerts',
  columns: {
    at: 'time',
    id: 'text',
    state: 'text',
    limit: 'text',
    figure: 'text',
    subject: 'text',
    value: 'number',
    min: 'number',
    max: 'number',
    message: 'text',
  },
  fileRows: 50_000,
};

export function isCurrent(status: Status | undefined): boolean {
  return status === 'ok' || status === 'degraded';
}
