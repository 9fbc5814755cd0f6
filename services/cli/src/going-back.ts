import { openArchive, readQuotePaths, sortPaths } from '@vixd/archive';
import { historySettings } from '@vixd/desk';
import { lacksDate, readMoment, type ReadOptions } from '@vixd/formats';
import { describeDuration, InputError, MINUTE_MS, newYorkDate, type Instant } from '@vixd/market';
import { readSettings } from '@vixd/service';
import type { Command } from 'commander';
import { newestOf } from './newest-snapshot.ts';
import { printNotes } from './output.ts';
import { marketClock } from './reports/history.ts';

export interface MomentFlags {
  at?: string;
  archive?: string;
}

/** Where a command's quotes and past days are, and the moment that it works at. */
export interface Sources {
  paths: string[];
  at: Instant | undefined;
  /** The archives among the paths, whose earlier days serve as history. */
  archives: string[];
  /** One that is named for its past days alone. */
  own: string | undefined;
}

const NOTABLE_GAP_MS = 5 * MINUTE_MS;

export function addMomentOptions(command: Command): Command {
  return command
    .option('--at <time>', 'ignore quotes after this time, as "2026-09-10 10:30" or 10:30')
    .option('--archive <dir>', 'an archive: its past days, and its quotes if no file is named');
}

export async function sourcesOf(
  files: string[],
  flags: MomentFlags,
  options: ReadOptions,
): Promise<Sources> {
  const schema = historySettings.pick({ archive: true });
  const { archive } = readSettings(schema, process.env, { archive: flags.archive });
  // A variable may name an archive that the daemon has yet to make. A flag must be right.
  if (archive !== undefined && (flags.archive || files.length === 0)) await openArchive(archive);
  const paths = files.length > 0 || archive === undefined ? files : [archive];
  if (paths.length === 0) throw new InputError('Name some quote files, or an archive.');

  const quoted = await Promise.all(
    [...(await sortPaths(paths)).archives.values()].map(openArchive),
  );
  const archives = quoted.map(({ id }) => id);
  const own = files.length > 0 ? archive : undefined;
  if (flags.at === undefined) return { paths, at: undefined, archives, own };
  const day = lacksDate(flags.at) ? await lastDayOf(paths, options) : undefined;
  return { paths, at: readMoment(flags.at, '--at', { ...options, day }), archives, own };
}

/** Says so if the quotes end well before the moment that was asked for. */
export function noteGap(at: Instant | undefined, marketTime: Instant): void {
  if (at === undefined || at - marketTime <= NOTABLE_GAP_MS) return;
  const gap = describeDuration(at - marketTime);
  printNotes([`The last quotes are of ${marketClock(marketTime)} New York, ${gap} before --at.`]);
}

async function lastDayOf(paths: string[], options: ReadOptions): Promise<string | undefined> {
  if (paths.includes('-')) throw new InputError('With standard input, --at needs a date too.');
  // Market time, since a misdated quote would put the moment after the whole day.
  const snapshot = await newestOf(readQuotePaths(paths, { ...options, take: 'store' }).batches);
  return snapshot && newYorkDate(snapshot.marketTime);
}
