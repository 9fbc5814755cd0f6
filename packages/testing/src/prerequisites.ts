import { existsSync, readFileSync } from 'node:fs';
import { delimiter, join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { parseEventText, type Quote } from '@vixd/market';

/** The checkout's top folder. This file runs from its source, or bundled into dist/. */
export const PROJECT_ROOT = fileURLToPath(
  new URL(import.meta.url.endsWith('.ts') ? '../../..' : '..', import.meta.url),
);

/**
 * For `describe.skipIf`: says why a suite is skipped. With VIXD_TEST_NO_SKIPS set, as in CI,
 * a missing prerequisite fails the suite instead.
 */
export function lacks(what: string, isPresent: boolean): boolean {
  if (isPresent) return false;
  if (process.env.VIXD_TEST_NO_SKIPS) throw new Error(`This suite needs ${what}.`);
  return skip(what);
}

function skip(what: string): true {
  process.stderr.write(`Skipped: a suite needs ${what}.\n`);
  return true;
}

export function findCommand(name: string): string | undefined {
  const folders = (process.env.PATH ?? '').split(delimiter);
  return folders.map((folder) => join(folder, name)).find((path) => existsSync(path));
}

export function lacksCommand(...names: string[]): boolean {
  return names.some((name) => lacks(`${name} on the PATH`, findCommand(name) !== undefined));
}

/** Real market data cannot be shipped, so suites that use it need VIXD_TEST_DATA to point at it. */
export function lacksRealData(): boolean {
  const folder = process.env.VIXD_TEST_DATA;
  const what = 'real market data in VIXD_TEST_DATA';
  return folder === undefined ? skip(what) : lacks(what, existsSync(folder));
}

/** A file of the real data, such as `quotes/joint-2026-09-10.jsonl`. */
export function realData(path: string): string {
  return join(process.env.VIXD_TEST_DATA ?? '', path);
}

/** One of the days printed in the papers, which ship with the project. */
export function paperDay(date: '2011-07-05' | '2012-09-06' | '2019-11-07'): string {
  return join(PROJECT_ROOT, 'data/papers', `${date}.jsonl`);
}

/** The valid events of a JSON Lines file. */
export function readEvents(path: string): Quote[] {
  const lines = readFileSync(path, 'utf8').split('\n');
  return lines.flatMap((line) => parseEventText(line).quote ?? []);
}
