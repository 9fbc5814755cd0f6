import { InputError } from '@vixd/market';
import type { SchemaElement } from 'hyparquet';
import { FILE_LIMITS } from '../limits.ts';
import { csvLine } from '../text/csv-line.ts';
import type { OpenFile } from './open-file.ts';

const ROWS_PER_CHUNK = 1000;

/**
 * A Parquet file's rows as CSV, with one row group in memory at a time. `check` is given the bytes
 * that the file says it unpacks to.
 */
export async function* parquetAsCsv(
  source: OpenFile,
  check: (bytes: number) => void,
): AsyncGenerator<Uint8Array> {
  const [{ parquetMetadataAsync, parquetRead, parquetSchema }, { compressors }] = await Promise.all(
    [import('hyparquet'), import('hyparquet-compressors')],
  );
  const fail = (cause: unknown): never => {
    throw new InputError(`${source.name} is a damaged or unfinished Parquet file.`, { cause });
  };
  const file = {
    byteLength: source.size,
    async slice(start: number, end = source.size): Promise<ArrayBuffer> {
      const bytes = new Uint8Array(Math.min(end, source.size) - start);
      await source.handle.read(bytes, 0, bytes.length, start);
      return bytes.buffer;
    },
  };
  const metadata = await parquetMetadataAsync(file).catch(fail);
  const columns = parquetSchema(metadata).children.map(({ element }) => element);
  const spellers = columns.map(spellerOf);
  check(metadata.row_groups.reduce((sum, group) => sum + Number(group.total_byte_size), 0));
  yield Buffer.from(csvLine(columns.map(({ name }) => name)));

  let rowEnd = 0;
  for (const group of metadata.row_groups) {
    const rowStart = rowEnd;
    rowEnd += Number(group.num_rows);
    if ((rowEnd - rowStart) * columns.length > FILE_LIMITS.rowGroupCells) {
      throw new InputError(
        `${source.name} has a row group of more than ` +
          `${FILE_LIMITS.rowGroupCells.toLocaleString('en-US')} cells, which is the limit. ` +
          'Write it with smaller row groups, or as CSV.',
      );
    }
    let rows: unknown[][] = [];
    const onComplete = (found: unknown[][]): void => void (rows = found);
    await parquetRead({ file, metadata, compressors, rowStart, rowEnd, onComplete }).catch(fail);
    for (let at = 0; at < rows.length; at += ROWS_PER_CHUNK) {
      const lines = rows
        .slice(at, at + ROWS_PER_CHUNK)
        .map((row) => csvLine(row.map((value, column) => spellers[column](value))));
      yield Buffer.from(lines.join(''));
    }
  }
}

function spellerOf(column: SchemaElement): (value: unknown) => unknown {
  const { type, logical_type: logical, converted_type: converted } = column;
  const isInstant =
    logical?.type === 'TIMESTAMP' ? logical.isAdjustedToUTC : converted?.startsWith('TIMESTAMP');
  // A float's or a decimal's binary error would otherwise show as further digits.
  const digits = type === 'FLOAT' ? 7 : type === 'DOUBLE' ? undefined : 15;
  return (value) => {
    if (typeof value === 'number') return digits ? Number(value.toPrecision(digits)) : value;
    if (!(value instanceof Date)) return value;
    if (Number.isNaN(value.getTime())) return undefined;
    const text = value.toISOString();
    return isInstant ? text : text.slice(0, -1).replace('T00:00:00.000', '');
  };
}
