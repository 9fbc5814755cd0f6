import { basename, dirname, resolve } from 'node:path';
import { InputError, type IsoDate } from '@vixd/market';
import { ArchivedQuotes } from './archived-quotes.ts';
import { ArchivedRecords } from './archived-records.ts';
import { dayInName, isArchive, MARKER, MARKETS, namesIn, type Market } from './layout.ts';
import { QUOTES } from './tables.ts';

/** A path that names an archive, one of its markets, or one day's quotes. */
export interface ArchivePath {
  root: string;
  market?: Market;
  day?: IsoDate;
}

/** One market of an archive, for reading. It is safe beside a running archiver, and holds nothing open. */
export class Archive {
  readonly root: string;
  readonly market: Market;
  readonly quotes: ArchivedQuotes;
  readonly records: ArchivedRecords;

  constructor(root: string, market: Market) {
    [this.root, this.market] = [root, market];
    this.quotes = new ArchivedQuotes(root, market);
    this.records = new ArchivedRecords(root, market);
  }

  /** The path that names this market of this archive, and no other. */
  get id(): string {
    return resolve(this.root, this.market);
  }
}

/** Undefined if the path is no archive's. */
export async function findArchive(path: string): Promise<ArchivePath | undefined> {
  if (path === '-') return undefined;
  // Whatever else is wrong with the path, its own reader says better.
  const isRoot = (folder: string): Promise<boolean> =>
    isArchive(folder).catch((error: unknown) => {
      if (error instanceof InputError) throw error;
      return false;
    });
  if (await isRoot(path)) return { root: path };
  const whole = resolve(path);
  const day = basename(dirname(whole)) === QUOTES.name ? dayInName(basename(whole)) : undefined;
  const folder = day ? dirname(dirname(whole)) : whole;
  const market = MARKETS.find((name) => name === basename(folder));
  const root = dirname(folder);
  return market && (await isRoot(root)) ? { root, market, day } : undefined;
}

/** Opens the market that the path names. Otherwise the real one, unless there is only a simulated one. */
export async function openArchive(path: string | ArchivePath): Promise<Archive> {
  const found = typeof path === 'string' ? await findArchive(path) : path;
  if (!found) throw new InputError(`${path as string} is not an archive: it has no ${MARKER}.`);
  const present = await marketsIn(found.root);
  return new Archive(found.root, found.market ?? present.at(0) ?? 'real');
}

/** The markets of which an archive has anything, the real one first. */
export async function marketsIn(root: string): Promise<Market[]> {
  const names = await namesIn(root);
  return MARKETS.filter((market) => names.includes(market));
}
