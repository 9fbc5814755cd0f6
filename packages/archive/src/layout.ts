import { readdir, readFile } from 'node:fs/promises';
import { join } from 'node:path';
import {
  HOUR_MS,
  InputError,
  newYorkTime,
  standardCalendar,
  type Instant,
  type IsoDate,
  type Origin,
} from '@vixd/market';

/** Raise it only with a reader for every earlier version. A new table or column needs no new one. */
export const FORMAT_VERSION = 1;

/** The file that makes a folder an archive. */
export const MARKER = 'vixd-archive.json';

/** Each has its own folder of tables. Live and replayed quotes are both real. */
export const MARKETS = ['real', 'simulated'] as const;
export type Market = (typeof MARKETS)[number];

export function marketOf(origin: Origin | undefined): Market {
  return origin === 'simulated' ? origin : 'real';
}

const SESSION_OPENS_AT = 18;
const DAY_FOLDER = /^day=(\d{4}-\d\d-\d\d)$/;

/** The first and the last instant of a trading day, which opens on the evening before. */
export function spanOf(day: IsoDate): { from: Instant; to: Instant } {
  const from = newYorkTime(standardCalendar.previousTradingDay(day), SESSION_OPENS_AT);
  return { from, to: newYorkTime(day, SESSION_OPENS_AT) - 1 };
}

let latest = { day: '', from: 0, to: -1 };

/** The standard calendar's trade date, so that folders never depend on configuration. */
export function dayOf(time: Instant): IsoDate {
  if (time < latest.from || time > latest.to) {
    const day = standardCalendar.tradeDate(time);
    latest = { day, ...spanOf(day) };
  }
  return latest.day;
}

export function dayFolder(day: IsoDate | undefined): string {
  return day === undefined ? '' : `day=${day}`;
}

export function dayInName(name: string): IsoDate | undefined {
  return DAY_FOLDER.exec(name)?.[1];
}

/** The days under a table's folder, oldest first. */
export async function daysIn(folder: string): Promise<IsoDate[]> {
  return (await namesIn(folder)).flatMap((name) => dayInName(name) ?? []).sort();
}

export async function namesIn(folder: string): Promise<string[]> {
  return (await readdir(folder).catch(ignoreMissing)) ?? [];
}

export function ignoreMissing(error: NodeJS.ErrnoException): undefined {
  if (error.code === 'ENOENT' || error.code === 'ENOTDIR') return undefined;
  throw error;
}

/** Whether a folder is an archive. It refuses one that a later vixd wrote in another format. */
export async function isArchive(root: string): Promise<boolean> {
  const path = join(root, MARKER);
  const text = await readFile(path, 'utf8').catch(ignoreMissing);
  if (text === undefined) return false;
  const version = /"version"\s*:\s*(\d+)/.exec(text)?.[1];
  if (version === undefined) throw new InputError(`${path} is damaged: it names no version.`);
  if (Number(version) === FORMAT_VERSION) return true;
  throw new InputError(
    `${root} is an archive of version ${version}, and this vixd reads version ${FORMAT_VERSION}. Upgrade vixd.`,
  );
}

/** A figure from midday is no close, and some files stamp theirs late. */
export const [EARLIEST_CLOSE_MS, LATEST_CLOSE_MS] = [HOUR_MS, 4 * HOUR_MS];

export function isNearClose(time: Instant, close: Instant): boolean {
  return time >= close - EARLIEST_CLOSE_MS && time <= close + LATEST_CLOSE_MS;
}
