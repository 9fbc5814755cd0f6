import { emptyReport, type FileReport, type ReadOptions } from '@vixd/formats';
import { readQuoteFiles, type QuoteFiles } from '@vixd/formats/files';
import { InputError, type Instant, type IsoDate, type Quote } from '@vixd/market';
import { findArchive, marketsIn, openArchive, type Archive, type ArchivePath } from './archive.ts';
import { standing } from './archived-quotes.ts';
import { dayOf, spanOf } from './layout.ts';

export interface PathOptions extends ReadOptions {
  /** Later quotes are left out, of files too. */
  at?: Instant;
  /** An archive's day, in place of its newest. */
  day?: IsoDate;
  /**
   * What an archive gives: the quote store of a moment; a day's opening store and all its events;
   * or those if they are few enough to read at once, and otherwise the store.
   */
  take: 'store' | 'day' | 'short-day';
  maxQuoteAgeMs?: number;
}

const MOST_QUOTES_IN_A_SHORT_DAY = 2_000_000;

/** Sorts paths into archives and everything else. */
export async function sortPaths(
  paths: readonly string[],
): Promise<{ files: string[]; archives: Map<string, ArchivePath> }> {
  const archives = new Map<string, ArchivePath>();
  for (const path of paths) {
    const found = await findArchive(path);
    if (found) archives.set(path, found);
  }
  return { files: paths.filter((path) => !archives.has(path)), archives };
}

/** As `readQuoteFiles`, for paths of which any may be an archive. */
export function readQuotePaths(paths: readonly string[], options: PathOptions): QuoteFiles {
  const { at, day } = options;
  const reports: FileReport[] = [];
  async function* batches(): AsyncGenerator<Quote[]> {
    const { files, archives } = await sortPaths(paths);
    if (day !== undefined && archives.size === 0) {
      throw new InputError(`A day can be chosen only from an archive, and ${paths[0]} is none.`);
    }
    for (const [name, path] of archives) {
      const report = { ...emptyReport(name), layout: 'vixd archive' };
      reports.push(report);
      for await (const quotes of readArchive({ day, ...path }, options, report.notes)) {
        report.accepted += quotes.length;
        yield quotes;
      }
    }
    if (files.length === 0) return;
    const read = readQuoteFiles(files, options);
    for await (const quotes of read.batches) {
      yield at === undefined ? quotes : quotes.filter(({ time }) => time <= at);
    }
    reports.push(...read.reports);
  }
  return { batches: batches(), reports };
}

/** Says which market was taken, where the path left a choice or the choice could surprise. */
export async function marketNotes(path: ArchivePath, { root, market }: Archive): Promise<string[]> {
  if (path.market) return [];
  if (market === 'simulated') return ['It holds only simulated days.'];
  const hasBoth = (await marketsIn(root)).length > 1;
  return hasBoth ? [`Its real days are read. For its simulated ones, name ${root}/simulated.`] : [];
}

async function* readArchive(
  path: ArchivePath,
  { at, take, maxQuoteAgeMs }: PathOptions,
  notes: string[],
): AsyncGenerator<Quote[]> {
  const archive = await openArchive(path);
  const { quotes } = archive;
  notes.push(...(await marketNotes(path, archive)));
  const days = await quotes.days();
  const held = days.length === 0 ? 'It has none' : `It has ${days[0]} to ${days.at(-1)}`;
  const missing = `The archive in ${archive.root} has no quotes of ${path.day ?? 'any day'}.`;
  if (path.day ? !days.includes(path.day) : take === 'day' && days.length === 0) {
    throw new InputError(path.day ? `${missing} ${held}.` : missing);
  }
  const to = Math.min(at ?? Infinity, path.day ? spanOf(path.day).to : Infinity);
  const day = (await quotes.closingDays()).findLast((one) => to === Infinity || one <= dayOf(to));
  const count = take === 'store' || !day ? 0 : (await quotes.extentOf(day)).quotes;
  const isLong = take === 'short-day' && count > MOST_QUOTES_IN_A_SHORT_DAY;
  if (isLong) {
    notes.push(
      `${day} has too many quotes to go through, so a barrier that was touched earlier that day is not seen.`,
    );
  }
  if (!day || count === 0 || isLong) {
    yield await quotes.storeAt(to, maxQuoteAgeMs);
    return;
  }
  if (take === 'day' && !path.day && days.length > 1) {
    notes.push(`Its newest day, ${day}, is replayed. ${held}; --replay-day chooses one.`);
  }
  const counts = standing(await quotes.closes(to));
  yield (await quotes.storeAt(spanOf(day).from - 1, maxQuoteAgeMs)).filter(counts);
  for await (const events of quotes.ofDay(day, to)) yield events.filter(counts);
}
