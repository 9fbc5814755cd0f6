import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { onTestFinished } from 'vitest';
import { ArchiveWriter, RecordKeeper } from '../src/index.ts';

export function scratchFolder() {
  const folder = mkdtempSync(join(tmpdir(), 'vixd-archive-'));
  onTestFinished(() => rmSync(folder, { recursive: true, force: true }));
  return folder;
}

/** A New York time in September 2026, as `10 10:30`. */
export const at = (text) => Date.parse(`2026-09-${text.replace(' ', 'T')}-04:00`);

export const future = (time, last, expiry = '2026-10-21') => ({
  kind: 'future',
  symbol: 'VX',
  time,
  expiry,
  last,
});

export const published = (time, fields = {}) => ({
  seq: time * 1000,
  asOf: new Date(time).toISOString(),
  publishedAt: new Date(time).toISOString(),
  snapshot: 'ab',
  origin: 'live',
  status: 'ok',
  reasons: [],
  notes: [],
  ...fields,
});

/** One run of an archiver, to its clean stop. */
export async function record(root, work, since = 1) {
  const writer = await ArchiveWriter.open(root);
  const keeper = new RecordKeeper(writer, since);
  await work({ writer, keeper });
  keeper.drain();
  await writer.close();
}
