import { join } from 'node:path';
import type { Instant, IsoDate } from '@vixd/market';
import { dayFolder, namesIn, type Market } from './layout.ts';
import { rowsOf, type Selection } from './parquet-input.ts';
import type { Table, Timed } from './tables.ts';

export interface Place<Row extends Timed> {
  market: Market;
  table: Table<Row>;
  /** Absent for the closes, which are not split by day. */
  day?: IsoDate;
  /** What its files' names start with: a family of records, or else `part`. */
  stem?: string;
}

/** The last row of each key in a partition's files up to `part`. None of them is later than `time`. */
export interface Checkpoint {
  path: string;
  part: number;
  time: Instant;
}

export const CHECKPOINTS = 'checkpoints';

const PART = /^(.+)-(\d{6})\.parquet$/;
const CHECKPOINT = /^(.+)-(\d{6})-at-(\d+)\.parquet$/;

/** The newest row of each key. On a tie the later one wins, and they stay in the order they came. */
export class LatestRows<Row extends Timed> {
  readonly #table: Table<Row>;
  readonly #rows = new Map<string, Row>();

  constructor(table: Table<Row>) {
    this.#table = table;
  }

  get rows(): Row[] {
    return [...this.#rows.values()];
  }

  /** The row that is held under this one's key. */
  rivalOf(row: Row): Row | undefined {
    return this.#rows.get(this.#table.keyOf?.(row) ?? '');
  }

  add(rows: readonly Row[]): this {
    for (const row of rows) {
      const key = this.#table.keyOf?.(row) ?? '';
      const held = this.#rows.get(key);
      if (held && held.time > row.time) continue;
      this.#rows.delete(key);
      this.#rows.set(key, row);
    }
    return this;
  }
}

/** A run of numbered files of one table, in the order in which their rows arrived. */
export class Partition<Row extends Timed> {
  readonly place: Place<Row>;
  readonly #stem: string;
  readonly #folder: string;
  readonly #checkpointFolder: string;

  constructor(root: string, place: Place<Row>) {
    const { market, table, day, stem = 'part' } = place;
    this.place = place;
    // Hadoop and Windows refuse a colon in a file's name.
    this.#stem = stem.replaceAll(':', '_');
    this.#folder = join(root, market, table.name, dayFolder(day));
    this.#checkpointFolder = join(root, market, CHECKPOINTS, table.name, dayFolder(day));
  }

  partPath(part: number): string {
    return join(this.#folder, `${this.#numbered(part)}.parquet`);
  }

  checkpointPath(part: number, time: Instant): string {
    return join(this.#checkpointFolder, `${this.#numbered(part)}-at-${Math.floor(time)}.parquet`);
  }

  /** The stems of every partition of this table and day. */
  async stems(): Promise<string[]> {
    const names = await namesIn(this.#folder);
    return [...new Set(names.flatMap((name) => PART.exec(name)?.[1] ?? []))].sort();
  }

  async parts(): Promise<number[]> {
    return (await this.#list(this.#folder, PART)).map((match) => Number(match[2]));
  }

  async checkpoints(): Promise<Checkpoint[]> {
    return (await this.#list(this.#checkpointFolder, CHECKPOINT)).map(([name, , part, time]) => ({
      path: join(this.#checkpointFolder, name),
      part: Number(part),
      time: Number(time),
    }));
  }

  async *rows(selection?: Selection): AsyncGenerator<Row[]> {
    for (const part of await this.parts()) yield* rowsOf<Row>(this.partPath(part), selection);
  }

  /**
   * Each key's last row up to a time, from one checkpoint and the files after it. That holds in
   * whatever order the rows arrived, since a checkpoint with any later row is passed over.
   */
  async latest(to: Instant = Infinity): Promise<LatestRows<Row>> {
    const start = (await this.checkpoints()).findLast(({ time }) => time <= to);
    const later = (await this.parts()).filter((part) => part > (start?.part ?? 0));
    const latest = new LatestRows(this.place.table);
    for (const path of [...(start ? [start.path] : []), ...later.map((n) => this.partPath(n))]) {
      for await (const rows of rowsOf<Row>(path, { to })) latest.add(rows);
    }
    return latest;
  }

  #numbered(part: number): string {
    return `${this.#stem}-${String(part).padStart(6, '0')}`;
  }

  async #list(folder: string, pattern: RegExp): Promise<RegExpExecArray[]> {
    const matches = (await namesIn(folder)).sort().map((name) => pattern.exec(name));
    return matches.filter((match): match is RegExpExecArray => match?.[1] === this.#stem);
  }
}

/** One file with each future's last quote of every day, which stands in for a missing settlement. */
export function lastFuturesPath(root: string, market: Market): string {
  return join(root, market, CHECKPOINTS, 'futures.parquet');
}

export async function readWhole<Row>(path: string, selection?: Selection): Promise<Row[]> {
  const found: Row[][] = [];
  for await (const rows of rowsOf<Row>(path, selection)) found.push(rows);
  return found.flat();
}
