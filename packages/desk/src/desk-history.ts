import {
  Archive,
  dayOf,
  findArchive,
  openArchive,
  pastDaysStamp,
  readPastDays,
  sortPaths,
  standing,
} from '@vixd/archive';
import {
  commaList,
  describeReports,
  fileHintsSchema,
  type FileReport,
  type ReadOptions,
} from '@vixd/formats';
import { readHistoryFiles, readSettlements } from '@vixd/formats/files';
import {
  VX_FUTURE,
  type Calendar,
  type Close,
  type FutureQuote,
  type Instant,
  type Quote,
  type Settlement,
} from '@vixd/market';
import { historyOf, type History } from '@vixd/portfolio';
import { z } from 'zod';
import type { DeskContext } from './desk-context.ts';

export const historySettings = z.object({
  ...fileHintsSchema.pick({ decimal: true, dateOrder: true, encoding: true }).shape,
  /** Files, folders or archives of past days, of any kind, with commas between. */
  history: commaList.optional(),
  /** VX settlement files, a file or a folder. */
  settlements: z.string().optional(),
  /** The daemon's own archive, which may not have been made yet. */
  archive: z.string().optional(),
});
export type HistorySettings = z.infer<typeof historySettings>;

/** The user's past days, oldest first. Whoever uses them leaves out what is after market time. */
export interface DeskHistory {
  quotes: Quote[];
  /** The files' settlements, and all that an archive's quote store kept of each close. */
  closes: (Close | FutureQuote)[];
  reports: FileReport[];
  /** The `historyStamp` from just before it was read. */
  stamp: string;
  /** It comes from archives alone. */
  isGrowing: boolean;
}

export interface HistoryOptions extends ReadOptions {
  /** An archive's later days are not read. */
  until?: Instant;
  /** Later withdrawals are ignored, and so are an archive's later closes. */
  at?: Instant;
  /** Whether an archive that has only simulated days gives those. They never stand in for real ones. */
  allowsSimulated?: boolean;
}

/** Undefined if the settings name no files, and no archive that holds anything. */
export async function readHistory(
  settings: HistorySettings,
  calendar: Calendar,
  { until, at, allowsSimulated = false, ...hints }: HistoryOptions = {},
): Promise<DeskHistory | undefined> {
  const { history = [], settlements, decimal, dateOrder, encoding } = settings;
  const { files, archives } = await sourcesOf(settings, allowsSimulated);
  const stamp = await stampOf(archives);
  const options = { ...hints, decimal, dateOrder, encoding, calendar };
  const { quotes: filed, reports } = await readHistoryFiles(files, options);
  const onReport = (report: FileReport): void => void reports.push(report);
  const more = settlements ? await readSettlements(settlements, { ...options, onReport }) : [];
  const isVx = (quote: Quote): quote is Settlement =>
    quote.kind === 'settlement' && quote.symbol === VX_FUTURE.symbol;
  let quotes = filed.concat(more);
  let closes: DeskHistory['closes'] = quotes.filter(isVx);
  let withdrawals = filed.filter(({ kind, time }) => kind === 'withdrawal' && time <= (at ?? time));
  for (const archive of archives) {
    const past = await readPastDays(archive, until === undefined ? undefined : dayOf(until), at);
    withdrawals = withdrawals.concat(past.withdrawals);
    // On a tie the later quote wins, and the user's own files should.
    [quotes, closes] = [past.quotes.concat(quotes), past.closes.concat(closes)];
    reports.push(past.report);
    if (archive.market === 'simulated') past.report.notes.push('Its past days are simulated.');
    else if (past.quotes.length === 0 && history.includes(archive.root)) {
      past.report.notes.push('It holds no real past day.');
    }
  }
  if (quotes.length === 0 && history.length === 0 && settlements === undefined) return undefined;
  const isGrowing = files.length === 0 && settlements === undefined;
  const byTime = (a: Quote, b: Quote): number => a.time - b.time;
  const counts = standing(withdrawals);
  [quotes, closes] = [quotes.filter(counts), closes.filter(counts)];
  return { quotes: quotes.sort(byTime), closes: closes.sort(byTime), reports, stamp, isGrowing };
}

/** The one-day moves that value at risk samples. */
export function movesOf({ quotes, isGrowing }: DeskHistory, calendar: Calendar): History {
  return { ...historyOf(quotes, calendar), isGrowing };
}

/** Changes when an archive among the settings has more past days to give. */
export async function historyStamp(settings: HistorySettings): Promise<string> {
  return stampOf((await sourcesOf(settings, false)).archives);
}

async function stampOf(archives: Archive[]): Promise<string> {
  return (await Promise.all(archives.map(pastDaysStamp))).join(' ');
}

async function sourcesOf(
  { history = [], archive }: HistorySettings,
  allowsSimulated: boolean,
): Promise<{ files: string[]; archives: Archive[] }> {
  const { files, archives: named } = await sortPaths(history);
  const own = archive === undefined ? undefined : await findArchive(archive);
  const archives = new Map<string, Archive>();
  for (const path of [...named.values(), ...(own ? [own] : [])]) {
    const one = allowsSimulated
      ? await openArchive(path)
      : new Archive(path.root, path.market ?? 'real');
    archives.set(one.id, one);
  }
  return { files, archives: [...archives.values()] };
}

const readings = new WeakMap<Calendar, Map<string, Promise<DeskHistory | undefined>>>();

/** For a service. Those that share a process share one reading, and its warnings are logged once. */
export function loadHistory(
  { calendar, log }: DeskContext,
  settings: HistorySettings,
): Promise<DeskHistory | undefined> {
  const key = JSON.stringify(historySettings.parse(settings));
  const known = readings.get(calendar) ?? new Map<string, Promise<DeskHistory | undefined>>();
  const reading =
    known.get(key) ??
    readHistory(settings, calendar).then((history) => {
      for (const line of describeReports(history?.reports ?? [])) log.warn(line);
      return history;
    });
  readings.set(calendar, known.set(key, reading));
  return reading;
}
