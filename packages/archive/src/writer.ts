import { isMarketQuote, type IsoDate, type MarketQuote, type Quote } from '@vixd/market';
import { dayOf, ignoreMissing, marketOf, MARKETS, type Market } from './layout.ts';
import { encode } from './parquet-output.ts';
import { lastFuturesPath, LatestRows, Partition, readWhole, type Place } from './partition.ts';
import { PartitionWriter } from './partition-writer.ts';
import { CLOSES, FIGURES, QUOTES, type LastingEvent, type Timed } from './tables.ts';
import { WritingLock, type NewFile } from './writing-lock.ts';

/** How far each source has been read, by any name and in any spelling that its reader likes. */
export type Offsets = Record<string, string>;

interface WriterState {
  offsets: Offsets;
  /** The days whose last files still lack their checkpoints. */
  unended: { market: Market; table: string; day?: IsoDate; stem?: string }[];
}

interface Open {
  writer: PartitionWriter<Timed>;
  /** The number of the last flush that had rows for it. */
  usedIn: number;
}

/** Another day's files are ended once this many flushes have brought it nothing. */
const IDLE_FLUSHES = 12;
/** A replay may pass hundreds of days between two flushes. */
const MOST_OPEN_DAYS = 4;

/** Takes rows, and at each flush stores them together with the offsets that they were read up to. */
export class ArchiveWriter {
  readonly root: string;
  /** Set these as rows are added. */
  readonly offsets: Offsets;
  /** Rows that no flush has stored yet. A large record counts as many. */
  pending = 0;
  readonly #lock: WritingLock<WriterState>;
  readonly #open = new Map<string, Open>();
  #flushes = 0;
  #flushing: Promise<unknown> = Promise.resolve();
  #market: Market = 'real';
  #day: IsoDate | undefined;

  private constructor(root: string, lock: WritingLock<WriterState>) {
    [this.root, this.#lock, this.offsets] = [root, lock, { ...lock.state?.offsets }];
    for (const { table: name, ...place } of lock.state?.unended ?? []) {
      const table = [QUOTES, FIGURES].find((one) => one.name === name);
      if (table) this.#openOf({ ...place, table });
    }
  }

  /** Makes the archive if there is none. Rejects with `ArchiveInUse` while another writer has it. */
  static async open(root: string): Promise<ArchiveWriter> {
    return new ArchiveWriter(root, await WritingLock.take<WriterState>(root));
  }

  addQuotes(quotes: readonly Quote[]): void {
    for (const quote of quotes) {
      // A withdrawal is neither real nor simulated, so it joins the market that it came among.
      if (quote.kind !== 'withdrawal') this.#market = marketOf(quote.origin);
      const market = this.#market;
      if (isMarketQuote(quote)) this.add({ market, table: QUOTES, day: dayOf(quote.time) }, quote);
      else this.add({ market, table: CLOSES }, quote);
    }
  }

  add<Row extends Timed>(place: Place<Row>, row: Row): void {
    const open = this.#openOf(place);
    open.writer.add(row);
    open.usedIn = this.#flushes;
    this.#day = place.day ?? this.#day;
    this.pending += place.table.weigh?.(row) ?? 1;
  }

  /** Adds those of these real events that the stored closes do not already stand for. */
  async addMissing(events: readonly LastingEvent[]): Promise<void> {
    const place = { market: 'real', table: CLOSES } as const;
    await this.#lock.finishMoves();
    const stored = await new Partition(this.root, place).latest();
    for (const event of events) {
      if (event.time <= (stored.rivalOf(event)?.time ?? -Infinity)) continue;
      stored.add([event]);
      this.add(place, event);
    }
  }

  /** Gives the bytes written. After a failure, such as a full disk, the next flush tries the same rows. */
  flush(): Promise<number> {
    return this.#inTurn(false);
  }

  /** Tells a writer that wants the archive that this one still runs. */
  keepAlive(): Promise<void> {
    return this.#lock.keepAlive();
  }

  /** The days that are being written. */
  openDays(): IsoDate[] {
    return [...this.#open.values()].flatMap(({ writer }) => writer.partition.place.day ?? []);
  }

  /** Writes what is pending, and frees the archive. */
  async close(): Promise<void> {
    await this.#inTurn(true)
      .then(() => this.#lock.finishMoves())
      .finally(() => this.#lock.release());
  }

  #inTurn(isLast: boolean): Promise<number> {
    const flush = (): Promise<number> => this.#flush(isLast);
    const flushing = this.#flushing.then(flush, flush);
    this.#flushing = flushing;
    return flushing;
  }

  #openOf(place: Place<Timed>): Open {
    const key = `${place.market}/${place.table.name}/${place.day}/${place.stem}`;
    let open = this.#open.get(key);
    if (!open) {
      open = { writer: new PartitionWriter(new Partition(this.root, place)), usedIn: 0 };
      this.#open.set(key, open);
    }
    return open;
  }

  async #flush(isLast: boolean): Promise<number> {
    await this.#lock.finishMoves();
    const [open, offsets, pending] = [[...this.#open], { ...this.offsets }, this.pending];
    for (const [, { writer }] of open) writer.cut();
    const isCrowded = new Set(this.openDays()).size > MOST_OPEN_DAYS;
    const [flush, today] = [this.#flushes++, this.#day];

    const [files, unended]: [NewFile[], WriterState['unended']] = [[], []];
    const futures: Record<Market, MarketQuote[]> = { real: [], simulated: [] };
    const confirmations: (() => void)[] = [];
    for (const [key, { writer, usedIn }] of open) {
      const { table, ...place } = writer.partition.place;
      const isOver = place.day !== today && (isCrowded || flush - usedIn >= IDLE_FLUSHES);
      const isEnding = place.day !== undefined && (isLast || isOver);
      const prepared = await writer.prepare(isEnding);
      files.push(...prepared.files);
      if (place.day && table.keyOf && !isEnding) unended.push({ ...place, table: table.name });
      for (const quote of table.name === QUOTES.name ? (prepared.latest ?? []) : []) {
        if ((quote as MarketQuote).kind === 'future')
          futures[place.market].push(quote as MarketQuote);
      }
      confirmations.push(() => {
        prepared.confirm();
        if (isEnding && !writer.hasIncoming) this.#open.delete(key);
      });
    }
    for (const market of MARKETS) {
      if (futures[market].length > 0) files.push(await this.#lastFutures(market, futures[market]));
    }

    const state = { offsets, unended };
    if (files.length > 0 || JSON.stringify(state) !== JSON.stringify(this.#lock.state)) {
      await this.#lock.commit(files, state);
    }
    for (const confirm of confirmations) confirm();
    this.pending = Math.max(0, this.pending - pending);
    return files.reduce((sum, { bytes }) => sum + bytes.length, 0);
  }

  async #lastFutures(market: Market, quotes: MarketQuote[]): Promise<NewFile> {
    const path = lastFuturesPath(this.root, market);
    const stored = (await readWhole<MarketQuote>(path).catch(ignoreMissing)) ?? [];
    return { path, bytes: encode(QUOTES, new LatestRows(QUOTES).add(stored).add(quotes).rows) };
  }
}
