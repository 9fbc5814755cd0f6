import { InputError } from '@vixd/market';
import { cleanCell, looseName, quoted } from '../cells/cell-text.ts';
import type { DateOrder } from '../cells/dates.ts';
import { describeSize, FILE_LIMITS } from '../limits.ts';
import { IGNORE, mappedColumns } from '../read-options.ts';
import { UnusableFile, type Source } from '../source.ts';
import type { TextOptions } from '../text/encoding.ts';
import { readLines, type Line } from '../text/lines.ts';
import { readHeader, type Columns, type Field, type Meanings } from './columns.ts';
import { splitCells, type Delimiter } from './records.ts';
import type { Sample } from './sample.ts';
import { joinStackedHeader } from './stacked-header.ts';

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

/** One vendor's departures from the usual names and spellings. */
export interface Vendor {
  name: string;
  /** Column names that together are this vendor's alone. */
  signature: readonly string[];
  /** The columns whose names say nothing, or mislead. */
  columns?: Readonly<Record<string, Field | typeof IGNORE>>;
  /** Puts a field's cells into a usual spelling. */
  rewrite?: Partial<Record<Field, (text: string) => string>>;
  /** For dates that could be read either way. */
  dateOrder?: DateOrder;
  /** The start of a row that holds no data. */
  footer?: RegExp;
}

export interface TableShape<L extends Layout> {
  layout: L;
  vendor?: Vendor;
  /** What the vendor, the user or the values say of some columns. */
  meanings: Meanings;
  /** The columns that the user's mapping names. */
  mapped: number[];
  /** The columns that have a known name, whether or not the layout reads them. */
  known: Columns;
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
  vendors?: readonly Vendor[];
  /** Gives meanings to columns by the values in them. */
  infer?: (sample: Sample, unread: number[]) => Meanings;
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
  options: TextOptions & { mapping?: string[] },
  expectation: Expectation<L>,
): Promise<TableShape<L>> {
  const { layouts, advice } = expectation;
  const lines = await readTop(source, options);
  const match = (header: string[]): Match<L> | undefined =>
    matchHeader(source.name, header, layouts, givenMeanings(header, expectation, options.mapping));
  // Spaces come last, because a title's words could pass for column names.
  const shape =
    findStacked(lines, match) ??
    search(lines, MARKS, match) ??
    search(lines, [' '], match) ??
    layouts.map((layout) => findBare(lines.slice(0, BARE_TITLE_ROWS + 1), layout)).find(Boolean);
  if (shape) return shape;
  if (lines.length === 0) throw new UnusableFile(`${source.name} is empty.`);
  const [{ text }] = lines;
  const start = text === undefined ? OVERSIZED_START : `it starts ${quoted(text)}`;
  throw new UnusableFile(
    `${source.name} has no header that vixd knows; ${start}. ${advice} ` +
      'A column of another name can be given its meaning with --mapping HEADER=FIELD.',
  );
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

type Match<L extends Layout> = Omit<TableShape<L>, 'delimiter' | 'titles' | 'firstLine'>;
type Given = Pick<TableShape<Layout>, 'vendor' | 'meanings' | 'mapped'>;

/** One mapping serves all of a command's files, so a pair that is for another is passed over. */
function givenMeanings(
  header: string[],
  { layouts, vendors = [] }: Expectation<Layout>,
  mapping: string[] | undefined,
): Given {
  const names = header.map(looseName);
  const placesOf = (name: string): number[] => {
    const wanted = looseName(name);
    return names.flatMap((other, column) => (other === wanted ? column : []));
  };
  const vendor = vendors.find(({ signature }) => signature.every((name) => placesOf(name).length));
  const meanings: Meanings = new Map();
  for (const [name, field] of Object.entries(vendor?.columns ?? {})) {
    for (const column of placesOf(name)) meanings.set(column, field);
  }
  const fields = [IGNORE, ...layouts.flatMap((layout) => layout.fields)] as const;
  const mapped = [];
  for (const [name, meaning] of mappedColumns(mapping)) {
    const field = fields.find((known) => looseName(known) === looseName(meaning));
    const columns = placesOf(name);
    // In a mapping, `price` is a position's. A settlement's is `settle`.
    if (field === undefined || field === 'price' || columns.length === 0) continue;
    for (const [column, held] of meanings)
      if (held === field && held !== IGNORE) meanings.delete(column);
    for (const column of columns) meanings.set(column, field);
    mapped.push(...columns);
  }
  return { vendor, meanings, mapped };
}

function findStacked<L extends Layout>(
  lines: Line[],
  match: (cells: string[]) => Match<L> | undefined,
): TableShape<L> | undefined {
  const header = joinStackedHeader(lines.slice(0, 3).map(({ text = '' }) => cellsOf(text, ',')));
  const found = header && match(header);
  return found && { ...found, delimiter: ',', titles: [], firstLine: lines[2].number + 1 };
}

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

/** The first layout that a header fits. */
export function matchHeader<L extends Layout>(
  file: string,
  header: string[],
  layouts: readonly L[],
  { vendor, meanings, mapped }: Given,
): Match<L> | undefined {
  for (const layout of layouts) {
    const { columns, repeated } = readHeader(header, layout.names, meanings);
    if (!layout.matches((...anyOf) => anyOf.some((field) => field in columns))) continue;
    const twice = repeated.find((field) => layout.fields.includes(field));
    if (twice) {
      const name = quoted(header[columns[twice] ?? 0]);
      throw new InputError(`${file} has two columns named ${name}. Rename or remove one.`);
    }
    const used = Object.entries(columns).filter(([field]) =>
      layout.fields.includes(field as Field),
    );
    const given = { vendor, meanings, mapped, known: columns };
    return { ...given, layout, columns: Object.fromEntries(used), header, width: header.length };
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
      known: columns,
      meanings: new Map(),
      mapped: [],
      delimiter,
      width: fields.length,
      titles: [],
      firstLine: lines[first].number,
    };
  }
  return undefined;
}
