import { InputError } from '@vixd/market';
import { CellReader } from '../cells/cell-reader.ts';
import { cleanCell } from '../cells/cell-text.ts';
import type { Skip } from '../file-report.ts';
import type { Reading } from '../reading.ts';
import { readLines, TORN_LINE, type Line } from '../text/lines.ts';
import { isNamedUtc } from './columns.ts';
import { readRecords, type TableRecord } from './records.ts';
import { Row } from './row.ts';
import { findShape, type Expectation, type Layout, type TableShape } from './shape.ts';
import { surveySpelling } from './survey.ts';

export type TableRow = { line: number } & (
  { row: Row; skip?: never } | { row?: never; skip: Skip }
);

export interface Table<L extends Layout> extends TableShape<L> {
  cells: CellReader;
  rows: AsyncIterable<TableRow[]>;
}

/** A row with no data: only delimiters, a rule or a code fence, or a comment (but not `#N/A`). */
const FILLER = /^(?:[\s,;|"=:+_`-]*$|\s*#(?![A-Z/0]+[!?]?,))/;

/** Opens a delimited table of one of the expected layouts. */
export async function openTable<L extends Layout>(
  reading: Reading,
  expectation: Expectation<L>,
): Promise<Table<L>> {
  const shape = await findShape(reading.source, reading, expectation);
  reading.report.layout = shape.layout.name;
  const records = (): AsyncIterable<TableRecord[]> =>
    readRecords(bodyLines(reading, shape.firstLine), shape.delimiter);
  const spelling = await surveySpelling(records(), { ...reading, ...shape, file: reading.file });
  const timeName = shape.header?.[shape.columns.time ?? -1] ?? '';
  const timeZone = isNamedUtc(timeName) ? 'UTC' : reading.timeZone;
  const cells = new CellReader({ ...reading, ...spelling, timeZone });
  return { ...shape, cells, rows: readRows(reading.file, records(), shape, cells) };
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
): AsyncGenerator<TableRow[]> {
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
      } else if (!isFiller(cells) && !repeatsHeader(cells, shape.header)) {
        const misfit = checkWidth(cells, isUnended);
        rows.push(
          misfit ? { line, skip: misfit } : { line, row: new Row(cells, shape.columns, reader) },
        );
      }
    }
    yield rows;
  }
}

function isFiller(cells: string[]): boolean {
  return FILLER.test(cells[0]) && FILLER.test(cells.join(','));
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
