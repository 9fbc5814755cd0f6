import { standardCalendar, type Calendar } from '@vixd/market';
import { addNote, describeSkipped, emptyReport, type FileReport } from './file-report.ts';
import type { ReadOptions } from './read-options.ts';
import { UnusableFile, type Source } from './source.ts';

/** One file being read: its bytes, the user's hints, and the report so far. */
export interface Reading extends ReadOptions {
  source: Source;
  file: string;
  calendar: Calendar;
  report: FileReport;
  note: (text: string) => void;
}

export function startReading(source: Source, options: ReadOptions): Reading {
  const report = emptyReport(source.name);
  const calendar = options.calendar ?? standardCalendar;
  const note = (text: string): void => addNote(report, text);
  return { ...options, source, file: source.name, calendar, report, note };
}

/** The refusal of a file that gave none of `things`, with its commonest fault. */
export function nothingUsable({ file, skipped }: FileReport, things: string): UnusableFile {
  const commonest = skipped.toSorted((a, b) => b.count - a.count).at(0);
  const cause = commonest ? `: ${describeSkipped(commonest)}` : '';
  return new UnusableFile(`${file} has no usable ${things}${cause}.`);
}
