import { open, type FileHandle } from 'node:fs/promises';
import { gunzipSync } from 'node:zlib';
import { DAY_MS, InputError, isoTime, type Instant } from '@vixd/market';
import type { AsyncBuffer, FileMetaData } from 'hyparquet';

/** Both ends are included. */
export interface Span {
  from?: Instant;
  to?: Instant;
}

export interface RowGroup extends Required<Span> {
  firstRow: number;
  rows: number;
}

export interface Selection extends Span {
  /** Beside `ts`. All of them by default. */
  columns?: string[];
  /** Values that a row must have. */
  where?: Record<string, string>;
}

const FOOTER_BYTES = 16 * 1024;
const compressors = { GZIP: (bytes: Uint8Array) => new Uint8Array(gunzipSync(bytes)) };
const dates = new Map<number, string>();
const parsers = {
  timestampFromMilliseconds: Number,
  dateFromDays(days: number): string {
    const date = dates.get(days) ?? isoTime(days * DAY_MS).slice(0, 10);
    dates.set(days, date);
    return date;
  },
};

/** One of the archive's files. It stays as it was opened, even if the archiver replaces it. */
export class ParquetFile {
  readonly groups: RowGroup[] = [];
  readonly #path: string;
  readonly #handle: FileHandle;
  readonly #file: AsyncBuffer;
  readonly #metadata: FileMetaData;

  private constructor(path: string, handle: FileHandle, file: AsyncBuffer, metadata: FileMetaData) {
    [this.#path, this.#handle, this.#file, this.#metadata] = [path, handle, file, metadata];
    let firstRow = 0;
    for (const { columns, num_rows: rows } of metadata.row_groups) {
      const ts = columns.find(({ meta_data: meta }) => meta?.path_in_schema[0] === 'ts');
      const { min_value: from = -Infinity, max_value: to = Infinity } =
        ts?.meta_data?.statistics ?? {};
      this.groups.push({ from: Number(from), to: Number(to), firstRow, rows: Number(rows) });
      firstRow += Number(rows);
    }
  }

  static async open(path: string): Promise<ParquetFile> {
    // Loaded only here, so that a command that reads no archive does not pay for it.
    const { parquetMetadataAsync } = await import('hyparquet');
    const handle = await open(path);
    try {
      const { size } = await handle.stat();
      const slice = async (start: number, end = size): Promise<ArrayBuffer> => {
        const bytes = new Uint8Array(Math.min(end, size) - start);
        await handle.read(bytes, 0, bytes.length, start);
        return bytes.buffer;
      };
      const file = { byteLength: size, slice };
      const options = { parsers, initialFetchSize: FOOTER_BYTES };
      return new ParquetFile(path, handle, file, await parquetMetadataAsync(file, options));
    } catch (cause) {
      await handle.close();
      throw damaged(path, cause);
    }
  }

  /** A row has no field where its column is null, and `ts` is its `time`. */
  async read<Row>(group: RowGroup, selection: Selection = {}): Promise<Row[]> {
    const { from = -Infinity, to = Infinity, columns, where = {} } = selection;
    if (group.to < from || group.from > to) return [];
    const { ts, ...others } = await this.#columns(group, columns && ['ts', ...columns]);
    const [fields, wanted] = [Object.entries(others), Object.entries(where)];
    const rows: Row[] = [];
    for (let index = 0; index < group.rows; index++) {
      const time = ts[index] as Instant;
      if (time < from || time > to) continue;
      if (wanted.some(([name, value]) => others[name][index] !== value)) continue;
      const row: Record<string, unknown> = { time };
      for (const [name, values] of fields) {
        const value = values[index] ?? undefined;
        if (value === undefined || (name === 'origin' && value === 'live')) continue;
        row[name] = typeof value === 'bigint' ? Number(value) : value;
      }
      rows.push(row as Row);
    }
    return rows;
  }

  close(): Promise<void> {
    return this.#handle.close();
  }

  async #columns(group: RowGroup, columns?: string[]): Promise<Record<string, unknown[]>> {
    const found: Record<string, unknown[]> = {};
    const { parquetRead } = await import('hyparquet');
    await parquetRead({
      ...{ file: this.#file, metadata: this.#metadata, compressors, parsers, columns },
      rowStart: group.firstRow,
      rowEnd: group.firstRow + group.rows,
      onChunk({ columnName, columnData, rowStart }) {
        const values = (found[columnName] ??= new Array<unknown>(group.rows));
        const offset = rowStart - group.firstRow;
        for (let index = 0; index < columnData.length; index++) {
          values[offset + index] = columnData[index];
        }
      },
    }).catch((cause: unknown) => {
      throw damaged(this.#path, cause);
    });
    return found;
  }
}

/** A file's chosen rows in the order written, one row group at a time. */
export async function* rowsOf<Row>(path: string, selection?: Selection): AsyncGenerator<Row[]> {
  const file = await ParquetFile.open(path);
  try {
    for (const group of file.groups) {
      const rows = await file.read<Row>(group, selection);
      if (rows.length > 0) yield rows;
    }
  } finally {
    await file.close();
  }
}

function damaged(path: string, cause: unknown): InputError {
  const advice = 'Restore it from a backup, or move it away to read the rest.';
  return new InputError(`${path} is damaged. ${advice}`, { cause });
}
