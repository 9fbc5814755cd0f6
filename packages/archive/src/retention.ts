import { rm } from 'node:fs/promises';
import { join } from 'node:path';
import type { IsoDate } from '@vixd/market';
import { dayFolder, daysIn, type Market } from './layout.ts';
import { CHECKPOINTS, Partition } from './partition.ts';
import { ALERTS, FIGURES, POSITIONS, QUOTES, RECORDS } from './tables.ts';

const BULKY = [QUOTES.name, RECORDS.name];
const CHECKPOINTED = [QUOTES.name, FIGURES.name].map((table) => join(CHECKPOINTS, table));
const EVERY_TABLE = [...BULKY, FIGURES.name, POSITIONS.name, ALERTS.name, ...CHECKPOINTED];

/**
 * Keeps a market's newest days, and gives the days that it thinned. An older real day loses its
 * quotes, apart from the last ones, and its whole records. An older simulated day goes altogether.
 */
export async function applyRetention(
  root: string,
  market: Market,
  { days: kept, spare }: { days: number; spare: readonly IsoDate[] },
): Promise<IsoDate[]> {
  const listed = await Promise.all(BULKY.map((table) => daysIn(join(root, market, table))));
  const days = [...new Set(listed.flat())].sort();
  const expired = days.slice(0, -kept).filter((day) => !spare.includes(day));
  for (const day of expired) {
    const quotes = new Partition(root, { market, table: QUOTES, day });
    for (const { path } of (await quotes.checkpoints()).slice(0, -1)) await rm(path);
    for (const table of market === 'real' ? BULKY : EVERY_TABLE.toReversed()) {
      await rm(join(root, market, table, dayFolder(day)), { recursive: true, force: true });
    }
  }
  return expired;
}
