import { InputError } from '@vixd/market';
import { cleanCell, quoted } from '../cells/cell-text.ts';
import { describeSize, FILE_LIMITS } from '../limits.ts';
import { UnusableFile, type Source } from '../source.ts';
import type { TextOptions } from '../text/encoding.ts';
import { readLines, type Line } from '../text/lines.ts';
import { readHeader, type Columns, type Field } from './columns.ts';
import { splitCells, type Delimiter } from './records.ts';

/** A kind of table, known by its columns. */
export interface Layout {
  name: string;
  /** The fields that are read. The rest of a row may hold anything. */
  fields: readonly Field[];
  /** Column names to prefer to a field's usual ones. */
  names?: Partial<Record<Field, string>>;
  matches(has: (...anyOf: Field[]) => boolean): boolean;
  /** Rows may leave off empty cells at their end. */
  isRagged?: boolean;
  /** People type these, so a short last row with no line end is not a torn one. */
  isTyped?: boolean;
  /** Knows a later table's title, whose rows would pass for this table's. */
  startsAnotherTable?: (cells: string[]) => boolean;
  /** The columns of a file that has no header, and how to know its rows. */
  bare?: { fields: readonly Field[]; fits: (cells: string[]) => boolean };
}

export interface TableShape<L extends Layout> {
  layout: L;
  delimiter: Delimiter;
  columns: Columns;
  /** Absent from a bare table. */
  header?: string[];
  width: number;
  /** The rows above the table. */
  titles: string[];
  firstLine: number;
}

export interface Expectation<L extends Layout> {
  layouts: readonly L[];
  /** What a usable file would hold, for the message about one that does not. */
  advice: string;
}

const MARKS: Delimiter[] = [',', ';', '\t', '|'];
const MAX_HEADER_LENGTH = 20_000;
const BARE_TITLE_ROWS = 4;
const OVERSIZED_START = `its first line is longer than ${describeSize(FILE_LIMITS.lineCharacters)}`;

/** Finds a table's header, and with it the delimiter and the layout. */
export async function findShape<L extends Layout>(
  source: Source,
  options: TextOptions,
  { layouts, advice }: Expectation<L>,
): Promise<TableShape<L>> {
  const lines = await readTop(source, options);
  // Spaces come last, because a title's words could pass for column names.
  const shape =
    search(lines, MARKS, (cells) => matchHeader(source.name, cells, layouts)) ??
    search(lines, [' '], (cells) => matchHeader(source.name, cells, layouts)) ??
    layouts.map((layout) => findBare(lines.slice(0, BARE_TITLE_ROWS + 1), layout)).find(Boolean);
  if (shape) return shape;
  if (lines.length === 0) throw new UnusableFile(`${source.name} is empty.`);
  const [{ text }] = lines;
  const start = text === undefined ? OVERSIZED_START : `it starts ${quoted(text)}`;
  throw new UnusableFile(`${source.name} has no header that vixd knows; ${start}. ${advice}`);
}

async function readTop(source: Source, options: TextOptions): Promise<Line[]> {
  const top: Line[] = [];
  for await (const lines of readLines(source, options)) {
    top.push(
      ...lines.filter(({ text }) => text?.trim() !== '').slice(0, FILE_LIMITS.titleRows + 1),
    );
    if (top.length > FILE_LIMITS.titleRows) break;
  }
  return top.slice(0, FILE_LIMITS.titleRows + 1);
}

function cellsOf(text: string, delimiter: Delimiter): string[] {
  return text.length > MAX_HEADER_LENGTH ? [] : (splitCells(text, delimiter)?.map(cleanCell) ?? []);
}

type Match<L extends Layout> = Pick<TableShape<L>, 'layout' | 'columns' | 'header' | 'width'>;

function search<L extends Layout>(
  lines: Line[],
  delimiters: Delimiter[],
  match: (cells: string[]) => Match<L> | undefined,
): TableShape<L> | undefined {
  for (const [index, { text = '', number }] of lines.entries()) {
    for (const delimiter of delimiters) {
      const found = match(cellsOf(text, delimiter));
      if (!found) continue;
      const titles = lines.slice(0, index).map((line) => line.text ?? '');
      return { ...found, delimiter, titles, firstLine: number + 1 };
    }
  }
  return undefined;
}

function matchHeader<L extends Layout>(
  file: string,
  header: string[],
  layouts: readonly L[],
): Match<L> | undefined {
  for (const layout of layouts) {
    const { columns, repeated } = readHeader(header, layout.names);
    if (!layout.matches((...anyOf) => anyOf.some((field) => field in columns))) continue;
    const twice = repeated.find((field) => layout.fields.includes(field));
    if (twice) {
      const name = quoted(header[columns[twice] ?? 0]);
      throw new InputError(`${file} has two columns named ${name}. Rename or remove one.`);
    }
    const used = Object.entries(columns).filter(([field]) =>
      layout.fields.includes(field as Field),
    );
    return { layout, columns: Object.fromEntries(used), header, width: header.length };
  }
  return undefined;
}

/** The first row of the right width decides, so that an unknown header is not taken for a title. */
function findBare<L extends Layout>(lines: Line[], layout: L): TableShape<L> | undefined {
  if (!layout.bare) return undefined;
  const { fields, fits } = layout.bare;
  const columns = Object.fromEntries(fields.map((field, index) => [field, index]));
  for (const delimiter of [...MARKS, ' '] as const) {
    const rows = lines.map(({ text = '' }) => cellsOf(text, delimiter));
    const first = rows.findIndex((cells) => cells.findLastIndex(Boolean) + 1 === fields.length);
    if (first < 0 || !fits(rows[first])) continue;
    return {
      layout,
      columns,
      delimiter,
      width: fields.length,
      titles: [],
      firstLine: lines[first].number,
    };
  }
  return undefined;
}
