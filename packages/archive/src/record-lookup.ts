import { stat } from 'node:fs/promises';
import { describeDuration, MINUTE_MS, type Instant } from '@vixd/market';
import { markStale, type Published, type RecordName } from '@vixd/records';
import { ParquetFile } from './parquet-input.ts';
import type { Partition } from './partition.ts';
import type { RecordRow } from './tables.ts';

const INDEXED = ['name', 'everySeconds', 'recordingSince'] as const;

/** A row without its JSON, and where that is. */
type Entry = Pick<RecordRow, 'time' | (typeof INDEXED)[number]> & { path: string; row: number };

/** A record this much older than its sampling explains may have had a successor that was missed. */
const LONGEST_QUIET_MS = 5 * MINUTE_MS;
const MOST_CACHED_FILES = 1000;

/** Finds records in one family's files of one day. It reads the JSON of the chosen rows only. */
export class RecordLookup {
  readonly #indexes = new Map<string, { size: number; entries: Entry[] }>();

  /** Each name's last value up to a time. A record that was deleted by then is null. */
  async at(
    partition: Partition<RecordRow>,
    time: Instant,
    wants: (name: RecordName) => boolean,
  ): Promise<Map<RecordName, Published | null>> {
    const entries: Entry[] = [];
    for (const part of await partition.parts()) {
      for (const entry of await this.#indexOf(partition.partPath(part))) entries.push(entry);
    }
    const chosen = new Map<RecordName, Entry>();
    for (const entry of entries) {
      const isLater = entry.time >= (chosen.get(entry.name)?.time ?? -Infinity);
      if (entry.time <= time && isLater && wants(entry.name)) chosen.set(entry.name, entry);
    }
    const texts = await textsOf([...chosen.values()]);
    const records = new Map<RecordName, Published | null>();
    for (const [name, entry] of chosen) {
      const record = JSON.parse(texts.get(entry) ?? 'null') as Published | null;
      const isFollowed = entries.some(
        (one) => one.time > time && one.recordingSince === entry.recordingSince,
      );
      const gapMs = time - entry.time;
      const isVouchedFor = isFollowed || gapMs <= 1000 * entry.everySeconds + LONGEST_QUIET_MS;
      const reason = `The archive has nothing of this record for the ${describeDuration(gapMs)} before the time asked for.`;
      records.set(name, record && (isVouchedFor ? record : markStale(record, reason)));
    }
    return records;
  }

  /** A file only ever grows, so its size tells whether its index still holds. */
  async #indexOf(path: string): Promise<Entry[]> {
    const { size } = await stat(path);
    const known = this.#indexes.get(path);
    if (known?.size === size) return known.entries;
    const entries: Entry[] = [];
    const file = await ParquetFile.open(path);
    try {
      for (const group of file.groups) {
        const rows = await file.read<Entry>(group, { columns: [...INDEXED] });
        for (const [at, row] of rows.entries())
          entries.push({ ...row, path, row: group.firstRow + at });
      }
    } finally {
      await file.close();
    }
    if (this.#indexes.size >= MOST_CACHED_FILES) this.#indexes.clear();
    this.#indexes.set(path, { size, entries });
    return entries;
  }
}

async function textsOf(entries: Entry[]): Promise<Map<Entry, string | undefined>> {
  const texts = new Map<Entry, string | undefined>();
  for (const path of new Set(entries.map((entry) => entry.path))) {
    const file = await ParquetFile.open(path);
    try {
      for (const group of file.groups) {
        const { firstRow, rows: count } = group;
        const inside = entries.filter(
          (one) => one.path === path && one.row >= firstRow && one.row < firstRow + count,
        );
        if (inside.length === 0) continue;
        const rows = await file.read<RecordRow>(group, { columns: ['record'] });
        for (const entry of inside) texts.set(entry, rows[entry.row - firstRow].record);
      }
    } finally {
      await file.close();
    }
  }
  return texts;
}
