import { rowsOf } from './parquet-input.ts';
import { encode, GrowingFile } from './parquet-output.ts';
import type { LatestRows, Partition } from './partition.ts';
import type { Timed } from './tables.ts';
import type { NewFile } from './writing-lock.ts';

/** A file is written again whole each time that it grows, so it is kept small. */
const FILE_BYTES = 4 * 2 ** 20;

export interface Prepared<Row> {
  files: NewFile[];
  /** The rows of the checkpoint among them. */
  latest?: Row[];
  /** Call it once the files are committed. Until then, the next `prepare` gives them again. */
  confirm(): void;
}

/** Adds rows to a partition's last file, and ends that file with a checkpoint. */
export class PartitionWriter<Row extends Timed> {
  readonly partition: Partition<Row>;
  #incoming: Row[] = [];
  #taken: Row[] = [];
  #open: { part: number; file: GrowingFile<Row>; latest?: LatestRows<Row> } | undefined;
  #isWritten = true;

  constructor(partition: Partition<Row>) {
    this.partition = partition;
  }

  get hasIncoming(): boolean {
    return this.#incoming.length > 0;
  }

  add(row: Row): void {
    this.#incoming.push(row);
  }

  /** Chooses the rows of the next commit, at the same moment as its offsets. */
  cut(): void {
    this.#taken = this.#taken.concat(this.#incoming);
    this.#incoming = [];
  }

  async prepare(isEnding: boolean): Promise<Prepared<Row>> {
    const { table } = this.partition.place;
    const open = (this.#open ??= await this.#resume());
    for (const row of this.#taken) open.file.add(row);
    open.latest?.add(this.#taken);
    this.#isWritten &&= this.#taken.length === 0;
    this.#taken = [];

    const { part, file } = open;
    const path = this.partition.partPath(part);
    const files = this.#isWritten ? [] : [{ path, bytes: file.bytes() }];
    const isFull = file.rows >= table.fileRows || file.size >= FILE_BYTES;
    const ends = file.rows > 0 && (isEnding || isFull);
    const latest = ends ? open.latest?.rows : undefined;
    if (latest) {
      const newest = latest.reduce((most, { time }) => Math.max(most, time), 0);
      const bytes = encode(table, latest);
      files.push({ path: this.partition.checkpointPath(part, newest), bytes });
    }
    const confirm = (): void => {
      this.#isWritten = true;
      if (ends) this.#open = { ...open, part: part + 1, file: new GrowingFile(table) };
    };
    return { files, latest, confirm };
  }

  /** A last file that has no checkpoint is carried on, so that restarts leave no trail of small ones. */
  async #resume(): Promise<{ part: number; file: GrowingFile<Row>; latest?: LatestRows<Row> }> {
    const { partition } = this;
    const { table } = partition.place;
    const file = new GrowingFile(table);
    const last = (await partition.parts()).at(-1) ?? 0;
    if (!table.keyOf) return { part: last + 1, file };
    const covered = (await partition.checkpoints()).at(-1)?.part ?? 0;
    const latest = await partition.latest();
    if (last <= covered) return { part: covered + 1, file, latest };
    for await (const rows of rowsOf<Row>(partition.partPath(last))) {
      for (const row of rows) file.add(row);
    }
    return { part: last, file, latest };
  }
}
