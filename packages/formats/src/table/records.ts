import { parse } from 'csv-parse/sync';
import type { Skip } from '../file-report.ts';
import { FILE_LIMITS } from '../limits.ts';
import { OVERSIZED_LINE, TORN_LINE, type Line } from '../text/lines.ts';

/** A space stands for any run of white space. */
export type Delimiter = ',' | ';' | '\t' | '|' | ' ';

/** One row of a table as text, or why it could not be split. */
export type TableRecord = { line: number; isUnended: boolean } & (
  { cells: string[]; skip?: never } | { cells?: never; skip: Skip }
);

const UNCLOSED_QUOTE: Skip = { reason: 'malformed', detail: 'a quotation mark is never closed' };

/** A row with no data: only delimiters, a rule or a code fence, or a comment (but not `#N/A`). */
const FILLER = /^(?:[\s,;|"=:+_`-]*$|\s*#(?![A-Z/0]+[!?]?,))/;

export function isFiller(cells: string[]): boolean {
  return FILLER.test(cells[0]) && FILLER.test(cells.join(','));
}

/** The cells of one row, or undefined if it stops inside a quoted cell. */
export function splitCells(text: string, delimiter: Delimiter): string[] | undefined {
  if (text.includes('"')) return parseQuoted(text, delimiter)?.at(0);
  return delimiter === ' ' ? text.trim().split(/\s+/) : text.split(delimiter);
}

/**
 * Splits lines into rows. The CSV parser is handed whole rows and never the stream, because one
 * stray quotation mark would cost it every row that follows.
 */
export async function* readRecords(
  batches: AsyncIterable<Line[]>,
  delimiter: Delimiter,
): AsyncGenerator<TableRecord[]> {
  let unfinished: Line[] = [];
  for await (const batch of batches) {
    const lines = unfinished.concat(batch);
    // A quoted cell that starts in the last lines may close in the next batch.
    const { records, used } = splitLines(lines, delimiter, lines.length - FILE_LIMITS.linesPerRow);
    unfinished = lines.slice(used);
    yield records;
  }
  yield splitLines(unfinished, delimiter, unfinished.length).records;
}

/** The rows that start in the first `count` lines. */
function splitLines(
  lines: Line[],
  delimiter: Delimiter,
  count: number,
): { records: TableRecord[]; used: number } {
  const together = parseTogether(lines.slice(0, Math.max(count, 0)), delimiter);
  const records: TableRecord[] = [];
  let used = 0;
  while (used < count) {
    const { number: line, text, isUnended } = lines[used];
    const cells =
      text === undefined ? undefined : (together?.[used] ?? splitCells(text, delimiter));
    const row = cells ? { cells, span: 1 } : joinLines(lines, used, delimiter);
    const skip = text === undefined ? OVERSIZED_LINE : isUnended ? TORN_LINE : UNCLOSED_QUOTE;
    records.push(row ? { line, isUnended, cells: row.cells } : { line, isUnended, skip });
    used += row?.span ?? 1;
  }
  return { records, used };
}

/** Where a file quotes every row, one call to the parser is far quicker than one for each. */
function parseTogether(lines: Line[], delimiter: Delimiter): string[][] | undefined {
  if (!lines.every(({ text }) => text?.includes('"'))) return undefined;
  const rows = parseQuoted(lines.map(({ text }) => text).join('\n'), delimiter);
  return rows?.length === lines.length ? rows : undefined;
}

/** A row with a line break inside a quoted cell. */
function joinLines(
  lines: Line[],
  start: number,
  delimiter: Delimiter,
): { cells: string[]; span: number } | undefined {
  let text = '';
  for (const [index, line] of lines.slice(start, start + FILE_LIMITS.linesPerRow).entries()) {
    if (line.text === undefined) return undefined;
    text += `${line.text}\n`;
    // Only a line with an odd number of marks can close the cell.
    if (index === 0 || line.text.split('"').length % 2 === 1) continue;
    const rows = parseQuoted(text, delimiter, 'strict');
    return rows?.length === 1 ? { cells: rows[0], span: index + 1 } : undefined;
  }
  return undefined;
}

function parseQuoted(text: string, delimiter: Delimiter, mode?: 'strict'): string[][] | undefined {
  try {
    return parse(text, {
      delimiter,
      record_delimiter: '\n',
      trim: delimiter !== '\t' && delimiter !== ' ',
      relax_column_count: true,
      relax_quotes: mode !== 'strict',
    });
  } catch {
    return undefined;
  }
}
