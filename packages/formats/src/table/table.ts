import { InputError } from '@vixd/market';
import { CellReader } from '../cells/cell-reader.ts';
import { cleanCell } from '../cells/cell-text.ts';
import type { Skip } from '../file-report.ts';
import type { Reading } from '../reading.ts';
import { readLines, TORN_LINE, type Line } from '../text/lines.ts';
import { zoneInName, type Field } from './columns.ts';
import { isFiller, readRecords, type TableRecord } from './records.ts';
import { cellText, Row } from './row.ts';
import { Sample } from './sample.ts';
import { findShape, matchHeader, type Expectation, type Layout, type TableShape } from './shape.ts';
import { SAMPLE_ROWS, surveySpelling } from './survey.ts';
import { watchUnread, type RowWatch } from './unread.ts';

export type TableRow = { line: number } & (
  { row: Row; skip?: never } | { row?: never; skip: Skip }
);

export interface Table<L extends Layout> extends TableShape<L> {
  cells: CellReader;
  /** For checks of the table as a whole. They come again among the rows. */
  firstRows: Row[];
  rows: AsyncIterable<TableRow[]>;
}

/** Opens a delimited table of one of the expected layouts. */
export async function openTable<L extends Layout>(
  reading: Reading,
  expectation: Expectation<L>,
): Promise<Table<L>> {
  const named = await findShape(reading.source, reading, expectation);
  const records = (): AsyncIterable<TableRecord[]> =>
    readRecords(bodyLines(reading, named.firstLine), named.delimiter);
  const top = await readTop(records(), named);
  const shape = withInferred(reading.file, named, top, expectation);
  const { vendor, layout, header = [], columns } = shape;
  reading.report.layout = vendor ? `${vendor.name} ${layout.name}` : layout.name;
  if (shape.header) {
    const fields = Object.entries(columns);
    reading.report.columns = header.map((name, column) => {
      const takenFor = fields.find(([, place]) => place === column)?.[0];
      return { header: name, ...(takenFor && { takenFor }) };
    });
  }
  const usualOrder = vendor?.dateOrder;
  const spelling = await surveySpelling(records(), { ...reading, ...shape, usualOrder });
  const timeZone = zoneInName(header[columns.time ?? columns.date ?? -1] ?? '') ?? reading.timeZone;
  const cells = new CellReader({ ...reading, ...spelling, timeZone });
  const watch = layout.isTyped
    ? undefined
    : watchUnread(reading.file, new Sample(header, columns, top), unreadColumns(shape));
  const firstRows = top.map((row) => new Row(row, columns, cells));
  return {
    ...shape,
    cells,
    firstRows,
    rows: readRows(reading.file, records(), shape, cells, watch),
  };
}

async function readTop(
  batches: AsyncIterable<TableRecord[]>,
  { header, width }: TableShape<Layout>,
): Promise<string[][]> {
  const top: string[][] = [];
  let seen = 0;
  for await (const records of batches) {
    for (const { cells } of records) {
      const isData = cells && !isFiller(cells) && !repeatsHeader(cells, header);
      if (isData && cells.length > width / 2) top.push(cells);
    }
    if ((seen += records.length) >= SAMPLE_ROWS) break;
  }
  return top.slice(0, SAMPLE_ROWS);
}

export function unreadColumns({ header = [], columns, meanings }: TableShape<Layout>): number[] {
  const read = Object.values(columns);
  return [...header.keys()].filter(
    (column) => header[column] !== '' && !read.includes(column) && !meanings.has(column),
  );
}

/** The shape once the values have had their say. What the user has mapped stands. */
function withInferred<L extends Layout>(
  file: string,
  shape: TableShape<L>,
  top: string[][],
  { layouts, infer }: Expectation<L>,
): TableShape<L> {
  const { header, known, mapped } = shape;
  if (!header || !infer) return shape;
  const named = Object.values(known);
  const unknown = unreadColumns(shape).filter((column) => !named.includes(column));
  const inferred = infer(new Sample(header, known, top, mapped), unknown);
  if (inferred.size === 0) return shape;
  const meanings = new Map([...shape.meanings, ...inferred]);
  return { ...shape, ...matchHeader(file, header, layouts, { ...shape, meanings }) };
}

async function* bodyLines(reading: Reading, firstLine: number): AsyncGenerator<Line[]> {
  for await (const lines of readLines(reading.source, reading)) {
    yield lines.filter(({ number }) => number >= firstLine);
  }
}

async function* readRows(
  file: string,
  batches: AsyncIterable<TableRecord[]>,
  shape: TableShape<Layout>,
  reader: CellReader,
  watch: RowWatch | undefined,
): AsyncGenerator<TableRow[]> {
  const { rewrite = {}, footer } = shape.vendor ?? {};
  const rewrites = Object.entries(rewrite).flatMap(([field, respell]) => {
    const column = shape.columns[field as Field];
    return column === undefined ? [] : { column, respell };
  });
  const checkWidth = widthCheck(shape);
  for await (const records of batches) {
    const rows: TableRow[] = [];
    for (const { line, cells, skip, isUnended } of records) {
      if (!cells) {
        rows.push({ line, skip });
      } else if (shape.layout.startsAnotherTable?.(cells)) {
        throw new InputError(
          `${file}, line ${line}: a second table starts, with its own time. Save each as a file.`,
        );
      } else if (
        !isFiller(cells) &&
        !repeatsHeader(cells, shape.header) &&
        !footer?.test(cells[0])
      ) {
        const misfit = checkWidth(cells, isUnended);
        if (misfit) {
          rows.push({ line, skip: misfit });
          continue;
        }
        for (const { column, respell } of rewrites)
          cells[column] = respell(cellText(cells, column));
        watch?.(cells, line);
        rows.push({ line, row: new Row(cells, shape.columns, reader) });
      }
    }
    yield rows;
  }
}

/** Files that were joined end to end keep their headers. */
function repeatsHeader(cells: string[], header: string[] | undefined): boolean {
  return header?.every((name, index) => cleanCell(cells[index] ?? '') === name) ?? false;
}

/** A row with too many or too few cells has them under the wrong names, or has lost some. */
function widthCheck({
  layout,
  columns,
  width,
  header,
}: TableShape<Layout>): (cells: string[], isUnended: boolean) => Skip | undefined {
  const needed = Math.max(...Object.values(columns)) + 1;
  const named = header ? header.findLastIndex((name) => name !== '') + 1 : width;
  let narrowest = Infinity;
  return (cells, isUnended) => {
    const { length } = cells;
    if (isUnended && length < Math.min(narrowest, named) && !layout.isTyped) return TORN_LINE;
    const isLong = length > width && cells.slice(width).some((cell) => cell.trim() !== '');
    if (isLong || (length < needed && !layout.isRagged)) {
      return { reason: 'malformed', detail: `the row has ${length} cells, not ${named}` };
    }
    narrowest = Math.min(narrowest, length);
    return undefined;
  };
}
