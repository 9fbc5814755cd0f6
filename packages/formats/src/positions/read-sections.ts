import { Readable } from 'node:stream';
import { InputError } from '@vixd/market';
import { cleanCell } from '../cells/cell-text.ts';
import { isNumber } from '../cells/numbers.ts';
import { FILE_LIMITS } from '../limits.ts';
import type { Reading } from '../reading.ts';
import { readRecords, splitCells, type Delimiter } from '../table/records.ts';
import { findShape } from '../table/shape.ts';
import { readWholeText } from '../text/encoding.ts';
import { cutLines, type Line } from '../text/lines.ts';
import { hasQuantity, holdsPositions, placesOf, type Places } from './columns.ts';
import { contractOf } from './contracts.ts';
import { documentSection } from './documents.ts';
import { ADVICE, type Section } from './section.ts';

const HEADER_SEARCH_LINES = 5000;

export async function readSections(reading: Reading): Promise<Section[]> {
  const { source, file } = reading;
  const limit = { characters: FILE_LIMITS.documentCharacters, refusal: tooMany(file).message };
  const text = await readWholeText(source, reading, limit);
  const document = documentSection(text, reading);
  if (document) return [document];
  const lines: Line[] = [];
  for await (const batch of cutLines(file, Readable.from([text]), source.firstLine)) {
    if (lines.length + batch.length > 2 * FILE_LIMITS.positions) throw tooMany(file);
    for (const line of batch) lines.push(line);
  }
  const { delimiter, from, isBare } = findHeader(lines, reading) ?? (await findBare(reading));
  const sections: Section[] = [];
  const open = (header: string[]): void => void sections.push({ header, delimiter, records: [] });
  open([]);
  // Apart, so that a stray quotation mark in a title cannot swallow the header.
  const parts = [true, false].map((isAbove) =>
    lines.filter(({ number }) => number < from === isAbove),
  );
  for (const part of parts)
    for await (const records of readRecords(Readable.from([part]), delimiter)) {
      for (const record of records) {
        const cells = record.cells?.map(cleanCell);
        if (isBare && record.line === from) open(['symbol', 'quantity']);
        const isFirst = !isBare && record.line === from;
        if (cells && (isFirst || isHeader(cells, reading))) open(cells);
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
  if (cells[1] === 'Header' || cells[0] === 'HEADER') return true;
  if (/^#./.test(cells[0]) || cells.some(isNumber)) return false;
  const places = placesOf(cells, reading);
  // A row whose quantity is lost may have words such as `Option` and `Short`.
  const hasContract = (): boolean =>
    cells.some((cell) => 'expiry' in (contractOf(cell, reading.calendar) ?? {}));
  return Object.keys(places).length > 1 && !hasContract();
}

interface Start {
  delimiter: Delimiter;
  from: number;
  isBare?: boolean;
}

const MARKS = [',', ';', '\t', '|'] as const;

/** Spaces come late, because a title's words could pass for column names. */
const SEARCHES = [
  { delimiters: MARKS, fits: holdsPositions },
  {
    delimiters: [' '],
    fits: ({ symbol, quantity }) => symbol !== undefined && quantity !== undefined,
  },
  // The column of symbols may yet be known by its values.
  { delimiters: MARKS, fits: hasQuantity },
] satisfies { delimiters: readonly Delimiter[]; fits: (places: Places) => boolean }[];

function findHeader(lines: Line[], reading: Reading): Start | undefined {
  for (const { delimiters, fits } of SEARCHES) {
    for (const { text = '', number } of lines.slice(0, HEADER_SEARCH_LINES)) {
      const delimiter = delimiters.find((mark) => {
        const cells = text.includes(mark) ? splitCells(text, mark)?.map(cleanCell) : undefined;
        return (
          cells && !/^#./.test(cells[0]) && !cells.some(isNumber) && fits(placesOf(cells, reading))
        );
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
