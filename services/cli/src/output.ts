import { toCsv } from '@vixd/formats';
import { Option, type Command } from 'commander';

export interface OutputFlags {
  json?: boolean;
  csv?: boolean;
}

/** One result in each of its forms. Only the form that was asked for is built. */
export interface Result {
  json: unknown;
  rows: () => readonly Record<string, unknown>[];
  /** The table's first columns, so that a result with no rows still has a header. */
  header?: readonly string[];
  /** Lines for a person to read. */
  report: () => readonly string[];
}

export function addOutputOptions(command: Command): Command {
  return command
    .addOption(new Option('--json', 'print one JSON value').conflicts('csv'))
    .option('--csv', 'print a table for a spreadsheet');
}

export function printResult(flags: OutputFlags, { json, rows, header, report }: Result): void {
  if (flags.json) process.stdout.write(`${JSON.stringify(json)}\n`);
  else if (flags.csv) process.stdout.write(toCsv(rows(), header));
  else process.stdout.write(`${report().map(printable).join('\n')}\n`);
}

/** On standard error, so that they stay out of a result that is piped on. */
export function printNotes(notes: readonly string[]): void {
  for (const note of notes) process.stderr.write(`${printable(note)}\n`);
}

/** Text from a user's file must not steer the terminal. */
export function printable(line: string): string {
  return line.replace(/[^\P{Cc}\n\t]/gu, '\uFFFD');
}
