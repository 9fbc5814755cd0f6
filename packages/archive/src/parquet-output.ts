import { createRequire } from 'node:module';
import { gzipSync } from 'node:zlib';
import { DAY_MS } from '@vixd/market';
import type * as Parquet from 'hyparquet-writer';
import type { ColumnSource, ParquetWriter, SchemaElement } from 'hyparquet-writer';
import { FORMAT_VERSION } from './layout.ts';
import type { ColumnType, Table, Timed } from './tables.ts';

type Storage = Pick<SchemaElement, 'type' | 'converted_type' | 'logical_type'>;

const TEXT: Storage = {
  type: 'BYTE_ARRAY',
  converted_type: 'UTF8',
  logical_type: { type: 'STRING' },
};

const STORAGE: Record<ColumnType, Storage> = {
  time: {
    type: 'INT64',
    converted_type: 'TIMESTAMP_MILLIS',
    logical_type: { type: 'TIMESTAMP', isAdjustedToUTC: true, unit: 'MILLIS' },
  },
  date: { type: 'INT32', converted_type: 'DATE', logical_type: { type: 'DATE' } },
  text: TEXT,
  origin: TEXT,
  number: { type: 'DOUBLE' },
  integer: { type: 'INT64' },
  flag: { type: 'BOOLEAN' },
};

/** A row group is ended at the first weight, or at the second when the file is written out. */
const [FULL_GROUP, ENOUGH_FOR_A_GROUP] = [50_000, 15_000];
const MAGIC_BYTES = 4;

/** A Parquet file in memory that takes more rows after it was written. Only its tail is encoded again. */
export class GrowingFile<Row extends Timed> {
  rows = 0;
  readonly #table: Table<Row>;
  readonly #ended: ParquetWriter;
  #tail: Row[] = [];
  #tailWeight = 0;

  constructor(table: Table<Row>) {
    this.#table = table;
    this.#ended = writerOf(table);
  }

  /** Bytes, less the tail's. */
  get size(): number {
    return this.#ended.writer.offset;
  }

  add(row: Row): void {
    this.rows += 1;
    this.#tail.push(row);
    this.#tailWeight += this.#table.weigh?.(row) ?? 1;
    if (this.#tailWeight >= FULL_GROUP) this.#endGroup();
  }

  /** The whole file as it stands. */
  bytes(): Uint8Array {
    if (this.#tailWeight >= ENOUGH_FOR_A_GROUP) this.#endGroup();
    const whole = writerOf(this.#table);
    whole.writer.appendBytes(this.#ended.writer.getBytes().subarray(MAGIC_BYTES));
    whole.row_groups = [...this.#ended.row_groups];
    whole.num_rows = this.#ended.num_rows;
    this.#writeTail(whole);
    void whole.finish();
    return whole.writer.getBytes();
  }

  #endGroup(): void {
    this.#writeTail(this.#ended);
    [this.#tail, this.#tailWeight] = [[], 0];
  }

  #writeTail(file: ParquetWriter): void {
    const rows = this.#tail;
    if (rows.length === 0) return;
    const columnData = columnsOf(this.#table).map(([name, type]): ColumnSource => {
      const isTime = name === 'ts';
      const data = valuesOf(rows, isTime ? 'time' : name, type);
      const encoding = isTime ? 'DELTA_BINARY_PACKED' : undefined;
      return { name, data, encoding, offsetIndex: false, statistics: name !== 'record' };
    });
    void file.write({ columnData, rowGroupSize: rows.length });
  }
}

export function encode<Row extends Timed>(table: Table<Row>, rows: Iterable<Row>): Uint8Array {
  const file = new GrowingFile(table);
  for (const row of rows) file.add(row);
  return file.bytes();
}

function columnsOf<Row extends Timed>({ columns }: Table<Row>): [string, ColumnType][] {
  return [['ts', 'time'], ...Object.entries<ColumnType>(columns)];
}

function writerOf<Row extends Timed>(table: Table<Row>): ParquetWriter {
  const columns = columnsOf(table).map(([name, type]): SchemaElement => {
    return { name, ...STORAGE[type], repetition_type: name === 'ts' ? 'REQUIRED' : 'OPTIONAL' };
  });
  // Loaded only here, so that a command that writes no archive does not pay for it.
  const parquet = createRequire(import.meta.url)('hyparquet-writer') as typeof Parquet;
  return new parquet.ParquetWriter({
    writer: new parquet.ByteWriter(),
    schema: [{ name: table.name, num_children: columns.length }, ...columns],
    // The strongest codec that Node 20 has and that every reader takes.
    codec: 'GZIP',
    compressors: { GZIP: (bytes) => gzipSync(bytes) },
    kvMetadata: [{ key: 'vixd.archive.version', value: String(FORMAT_VERSION) }],
  });
}

function valuesOf(rows: readonly object[], field: string, type: ColumnType): unknown[] {
  const values = rows.map((row) => (row as Record<string, unknown>)[field] ?? null);
  if (type === 'origin') return values.map((value) => value ?? 'live');
  if (type === 'time' || type === 'integer') {
    return values.map((value) => (value === null ? null : BigInt(Math.floor(value as number))));
  }
  if (type !== 'date') return values;
  const days = new Map<unknown, number | null>([[null, null]]);
  for (const date of new Set(values)) {
    if (date !== null) days.set(date, Date.parse(date as string) / DAY_MS);
  }
  return values.map((date) => days.get(date));
}
