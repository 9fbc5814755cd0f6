import { Readable } from 'node:stream';
import { InputError } from '@vixd/market';
import { cleanCell, looseName, quoted } from '../cells/cell-text.ts';
import { isNumber } from '../cells/numbers.ts';
import { POSITION_COLUMNS, type PositionField } from '../layouts/positions.ts';
import { FILE_LIMITS } from '../limits.ts';
import { mappedColumns } from '../read-options.ts';
import type { Reading } from '../reading.ts';
import { readRecords, splitCells, type Delimiter, type TableRecord } from '../table/records.ts';
import { findShape } from '../table/shape.ts';
import { readLines, type Line } from '../text/lines.ts';

export type Places = Partial<Record<PositionField, number>>;

/** One of a file's tables. */
export interface Section {
  header: string[];
  places: Places;
  delimiter: Delimiter;
  records: TableRecord[];
}

const NAMES = Object.entries(POSITION_COLUMNS).map(
  ([field, names]) => [field as PositionField, names.split(',').map(looseName)] as const,
);
const ADVICE =
  'A position file needs the columns symbol and quantity, and may have book and price. ' +
  'Name others with --mapping, as in --mapping Units=quantity.';
const HEADER_SEARCH_LINES = 5000;

export const nameOf = (header: string): string => looseName(header.replace(/\(USD\)$/i, ''));

export const holdsPositions = ({ symbol, contract, quantity }: Places): boolean =>
  (symbol ?? contract) !== undefined && quantity !== undefined;

function placesOf(header: string[], { mapping }: Reading): Places {
  const names = header.map(nameOf);
  const places: Places = {};
  for (const [name, field] of mappedColumns(mapping)) {
    const at = names.indexOf(nameOf(name));
    if (at < 0) continue;
    names[at] = '';
    if (Object.hasOwn(POSITION_COLUMNS, field)) places[field as PositionField] = at;
  }
  for (const [field, synonyms] of NAMES) {
    const name = synonyms.find((one) => names.includes(one));
    if (name !== undefined) places[field] ??= names.indexOf(name);
  }
  return places;
}

export async function readSections(reading: Reading): Promise<Section[]> {
  const lines: Line[] = [];
  let length = 0;
  for await (const batch of readLines(reading.source, reading)) {
    for (const line of batch) length += lines[lines.push(line) - 1].text?.length ?? 0;
    if (lines.length > 2 * FILE_LIMITS.positions || length > FILE_LIMITS.documentCharacters)
      throw tooMany(reading.file);
  }
  const list = jsonSection(lines, reading);
  if (list) return [list];
  const start = findHeader(lines, reading) ?? (await findBare(reading));
  const { delimiter, from } = start;
  const sections: Section[] = [];
  const open = (header: string[]): void =>
    void sections.push({ header, places: placesOf(header, reading), delimiter, records: [] });
  if (start.isBare) open(['symbol', 'quantity']);
  const body = Readable.from([lines.filter(({ number }) => number >= from)]);
  for await (const records of readRecords(body, delimiter)) {
    for (const record of records) {
      const cells = record.cells?.map(cleanCell);
      if (cells && isHeader(cells, reading)) open(cells);
      else sections.at(-1)?.records.push(cells ? { ...record, cells, skip: undefined } : record);
    }
  }
  return sections;
}

export function tooMany(file: string): InputError {
  const limit = FILE_LIMITS.positions.toLocaleString('en-US');
  return new InputError(`${file} has more than ${limit} positions, which is the limit.`);
}

/** Any table's header, since it ends the table above. */
function isHeader(cells: string[], reading: Reading): boolean {
  if (cells[1] === 'Header') return true;
  if (cells[0].startsWith('#') || cells.some((cell) => /^[-+(]?\d+$/.test(cell))) return false;
  const places = placesOf(cells, reading);
  return holdsPositions(places) || (Object.keys(places).length > 1 && !cells.some(isNumber));
}

interface Start {
  delimiter: Delimiter;
  from: number;
  isBare?: boolean;
}

function findHeader(lines: Line[], reading: Reading): Start | undefined {
  // Spaces come last, because a title's words could pass for column names.
  for (const delimiters of [[',', ';', '\t', '|'], [' ']] as const) {
    for (const { text = '', number } of lines.slice(0, HEADER_SEARCH_LINES)) {
      const delimiter = delimiters.find((mark) => {
        const cells = text.includes(mark) ? splitCells(text, mark)?.map(cleanCell) : undefined;
        return cells && isHeader(cells, reading) && holdsPositions(placesOf(cells, reading));
      });
      if (delimiter) return { delimiter, from: number };
    }
  }
  return undefined;
}

async function findBare(reading: Reading): Promise<Start> {
  const fits = ([symbol, quantity]: string[]): boolean =>
    /V[IX]|UX/i.test(symbol) && isNumber(quantity);
  const bare = { fields: ['symbol', 'quantity'] as const, fits };
  const layouts = [{ name: 'positions', fields: bare.fields, matches: () => false, bare }];
  const shape = await findShape(reading.source, reading, { layouts, advice: ADVICE });
  reading.note('There is no header, so the columns are symbol and quantity.');
  return { delimiter: shape.delimiter, from: shape.firstLine, isBare: true };
}

/** A JSON list of rows. An item's number stands for its line. */
function jsonSection(lines: Line[], reading: Reading): Section | undefined {
  if (!/^\s*\[\s*(?:[{\]]|$)/.test(lines.at(0)?.text ?? '')) return undefined;
  let items: Record<string, unknown>[];
  try {
    const list = JSON.parse(lines.map(({ text }) => text).join('\n')) as unknown[];
    items = list.map((item) => Object(item) as Record<string, unknown>);
  } catch (error) {
    throw new InputError(`${reading.file} is not a JSON list: ${(error as Error).message}`);
  }
  const keys = [...new Set(items.flatMap((item) => Object.keys(item)))];
  const header = items.length > 0 ? keys : ['symbol', 'quantity'];
  const places = placesOf(header, reading);
  if (!holdsPositions(places))
    throw new InputError(`${reading.file} has the keys ${quoted(keys.join())}. ${ADVICE}`);
  const cell = (value: unknown): string =>
    typeof value === 'string' ? cleanCell(value) : JSON.stringify(value ?? null);
  const records = items.map((item, index) => {
    return { line: index + 1, isUnended: false, cells: header.map((key) => cell(item[key])) };
  });
  return { header, places, delimiter: ',', records };
}
