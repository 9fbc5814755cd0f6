import {
  describeReports,
  describeUnusedMapping,
  fileHintsSchema,
  type FileHints,
  type FileReport,
  type ReadOptions,
} from '@vixd/formats';
import { readSettings } from '@vixd/service';
import { Option, type Command } from 'commander';
import { printNotes } from './output.ts';
import { progressBar } from './progress-bar.ts';

export type InputFlags = FileHints;

/** The hints that only a file of quotes has a use for. */
export const QUOTE_HINTS = ['asOf', 'spot', 'underlying', 'expiry', 'timeZone'] as const;

const HELP_GROUP = 'For files that do not say:';

/** Of every file that the command has read. One mapping serves them all, so it is judged last. */
const reported: FileReport[] = [];

export const collect = (value: string, earlier: string[] = []): string[] => [...earlier, value];

/** Adds the flags that settle what a quote file leaves out or leaves ambiguous. */
export function addInputOptions(command: Command): Command {
  const repeatable = (flags: string, description: string): Option =>
    new Option(flags, description).argParser(collect);
  const options = [
    new Option('--as-of <time>', 'the quote time, as "2023-10-27 16:15"; a date means its close'),
    repeatable('--spot <price>', "the underlying's price, as 21.27 or VXX=18.9"),
    repeatable('--underlying <ticker>', 'the underlying or option root; once, or once per file'),
    repeatable('--expiry <date>', "the options' expiry; once, or once per file"),
    new Option('--time-zone <zone>', 'the zone of times that name none (default: New York)'),
  ];
  for (const option of options) command.addOption(option.helpGroup(HELP_GROUP));
  return addSpellingOptions(command);
}

/** Adds only the flags for how dates, numbers and text are spelled, which any table may need. */
export function addSpellingOptions(command: Command): Command {
  const options = [
    new Option('--date-order <order>', 'how to read 01/02/2024').choices(['mdy', 'dmy']),
    new Option('--decimal <mark>', 'the decimal mark in 1,234').choices(['point', 'comma']),
    new Option('--encoding <name>', 'the code page, if not Unicode (default: windows-1252)'),
    new Option(
      '--mapping <header=field>',
      'what a column holds: Held=quantity, or Notes=ignore',
    ).argParser(collect),
  ];
  for (const option of options) command.addOption(option.helpGroup(HELP_GROUP));
  return command.hook('postAction', () => {
    const { mapping } = command.opts<InputFlags>();
    if (reported.length > 0) printNotes(describeUnusedMapping(mapping, reported));
  });
}

/** The readers' options from a command's flags, with a progress bar on a terminal. */
export function readOptionsOf(flags: InputFlags): ReadOptions {
  const hints = readSettings(fileHintsSchema, {}, flags);
  const { stderr } = process;
  return { ...hints, ...(stderr.isTTY && { onProgress: progressBar(stderr) }) };
}

/** Says on standard error what the reading assumed and what it skipped. */
export function printFileReports(reports: readonly FileReport[]): void {
  for (const report of reports) reported.push(report);
  printNotes(describeReports(reports));
}
