import type { RejectReason } from '@vixd/market';
import { looseName } from './cells/cell-text.ts';
import { mappedColumns } from './read-options.ts';

export type SkipReason = RejectReason | 'torn' | 'other-underlying';

/** Why one row was left out. */
export interface Skip {
  reason: SkipReason;
  /** Names the field and the value. */
  detail: string;
}

/** The rows left out for one reason, with the first one's detail. */
export interface SkippedRows extends Skip {
  count: number;
  /** The first few. */
  lines: number[];
}

/** What one column of a table was taken for. */
export interface ColumnUse {
  /** As the file has it. */
  header: string;
  /** A field's name. Absent from a column that was ignored. */
  takenFor?: string;
}

/** What came of reading one file. */
export interface FileReport {
  file: string;
  layout: string;
  /** A table's columns, in the file's order. */
  columns?: ColumnUse[];
  /** Quotes or positions read. */
  accepted: number;
  skipped: SkippedRows[];
  /** Each assumption that the reading made. */
  notes: string[];
  /** Why a file in a folder or a zip gave nothing, as a sentence that names it. */
  passedOver?: string;
}

const LINES_KEPT = 5;

export function emptyReport(file: string): FileReport {
  return { file, layout: 'unknown', accepted: 0, skipped: [], notes: [] };
}

export function countSkip(report: FileReport, line: number, { reason, detail }: Skip): void {
  let rows = report.skipped.find((entry) => entry.reason === reason);
  if (!rows) report.skipped.push((rows = { reason, detail, count: 0, lines: [] }));
  rows.count += 1;
  if (rows.lines.length < LINES_KEPT && rows.lines.at(-1) !== line) rows.lines.push(line);
}

export function addNote(report: FileReport, note: string): void {
  if (!report.notes.includes(note)) report.notes.push(note);
}

/** For example `2 rows skipped as crossed (lines 4, 9): bid 2.4 is above ask 2.3`. */
export function describeSkipped({ reason, detail, count, lines }: SkippedRows): string {
  const rows = count === 1 ? '1 row' : `${count.toLocaleString('en-US')} rows`;
  const more = count > lines.length && lines.length === LINES_KEPT ? ', ...' : '';
  const where = `${lines.length === 1 ? 'line' : 'lines'} ${lines.join(', ')}${more}`;
  return `${rows} skipped as ${reason} (${where}): ${detail}`;
}

/** Reports as lines for a person. A note that several files share is given once. */
export function describeReports(reports: readonly FileReport[]): string[] {
  const filesByNote = new Map<string, string[]>();
  for (const { file, notes } of reports) {
    for (const note of notes) filesByNote.set(note, [...(filesByNote.get(note) ?? []), file]);
  }
  const notes = [...filesByNote].map(([note, [first, ...others]]) => {
    return `${first}${others.length > 0 ? ` and ${others.length} more` : ''}: ${note}`;
  });
  const skips = reports.flatMap(({ file, skipped }) =>
    skipped.map((rows) => `${file}: ${describeSkipped(rows)}`),
  );
  const passes = reports.flatMap(({ passedOver }) =>
    passedOver ? `Passed over: ${passedOver}` : [],
  );
  return [...notes, ...skips, ...passes];
}

/** A line for each pair of a mapping that names a column of none of these files. */
export function describeUnusedMapping(
  mapping: readonly string[] | undefined,
  reports: readonly FileReport[],
): string[] {
  const headers = reports.flatMap(({ columns = [] }) => columns.map(({ header }) => header));
  const names = new Set(headers.map(looseName));
  return mappedColumns(mapping)
    .filter(([header]) => !names.has(looseName(header)))
    .map(
      ([header, field]) => `The mapping ${header}=${field} is not used: there is no such column.`,
    );
}
