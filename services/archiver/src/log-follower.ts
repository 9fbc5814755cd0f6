import { randomBytes } from 'node:crypto';
import { setTimeout as sleep } from 'node:timers/promises';
import type { ArchiveWriter, LastingEvent } from '@vixd/archive';
import { isMarketQuote, type Quote } from '@vixd/market';
import {
  kafkaSource,
  readMessages,
  type EventBatch,
  type Extent,
  type QuoteSource,
} from '@vixd/quote-log';
import { Lane, type ServiceContext } from '@vixd/service';
import type { ArchiverSettings } from './settings.ts';

export interface LogReader {
  writer: ArchiveWriter;
  /** Whether the writer has room for more, once it has been given a chance to make some. */
  makeRoom(): Promise<boolean>;
  take(quotes: readonly Quote[]): void;
  lose(count: number, cause: string): void;
}

const SURVEY_INTERVAL_MS = 2000;
const RETRY_PAUSE_MS = 500;

/** Reads Kafka from the offsets that the archive stored with its files. */
export class LogFollower {
  readonly #context: ServiceContext;
  readonly #settings: ArchiverSettings;
  readonly #reader: LogReader;
  readonly #source: QuoteSource;
  // The source reports a failed survey among its problems.
  readonly #surveys = new Lane({ run: () => this.#survey(), onError: () => undefined });
  readonly #timer = setInterval(() => this.#surveys.request(), SURVEY_INTERVAL_MS);
  /** The topic of closes is read from its start in every run, so its offsets are never stored. */
  readonly #unstored: Record<string, string> = {};
  #extents = new Map<string, Extent>();
  /** From the topic of closes, which repeats the quote topic and outlives it. */
  #copies: LastingEvent[] = [];
  /** Copies whose originals, if Kafka still has them, lie before these ends. */
  #waiting: { copies: LastingEvent[]; extents: Map<string, Extent> } | undefined;

  private constructor(
    context: ServiceContext,
    settings: ArchiverSettings,
    reader: LogReader,
    source: QuoteSource,
  ) {
    [this.#context, this.#settings, this.#reader, this.#source] = [
      context,
      settings,
      reader,
      source,
    ];
    this.#surveys.request();
  }

  /** It needs every partition and commits nothing, so each run is a group of its own. */
  static async start(
    context: ServiceContext,
    settings: ArchiverSettings,
    reader: LogReader,
  ): Promise<LogFollower> {
    const kafkaGroup = `vixd-archiver-${randomBytes(6).toString('hex')}`;
    const source = await kafkaSource(context, { ...settings, kafkaGroup });
    return new LogFollower(context, settings, reader, source);
  }

  /** Events in Kafka that it has yet to read. */
  get lag(): number {
    return this.#lagBehind(this.#extents);
  }

  problems(): string[] {
    return this.#source.problems().map((problem) => problem.replace(/^Ingest/, 'The archiver'));
  }

  /** Gives the copies that cannot be followed by their originals any more. Store all that was read first. */
  takeCopies(): LastingEvent[] {
    if (!this.#waiting || this.#lagBehind(this.#waiting.extents) > 0) return [];
    const { copies } = this.#waiting;
    this.#waiting = undefined;
    return copies;
  }

  async stop(): Promise<void> {
    clearInterval(this.#timer);
    await Promise.all([this.#source.stop(), this.#surveys.stop()]);
  }

  async #survey(): Promise<void> {
    const copied = this.#copies.length;
    const before = new Map([...this.#extents].map(([name]) => [name, this.#offsetOf(name)]));
    const extents = await this.#source.survey();
    this.#extents = extents;
    for (const [partition, { start, end }] of extents) {
      const offset = this.#offsetOf(partition);
      // Where topics have no ids, one made anew shows only by ending before what was read.
      const isShorter = offset !== undefined && (before.get(partition) ?? offset) > end;
      if (offset !== undefined && offset >= start && !isShorter) continue;
      if (offset !== undefined && offset < start) {
        this.#reader.lose(start - offset, "Kafka's retention removed them first");
      }
      this.#moveTo(partition, start);
      this.#source.seek(partition, start);
    }
    if (copied > 0) this.#waiting ??= { copies: this.#copies.splice(0, copied), extents };
    this.#source.start((batch) => this.#read(batch));
  }

  async #read(batch: EventBatch): Promise<number> {
    const { partition, from, next, messages, isRedelivery } = batch;
    const hasRoom = await this.#reader.makeRoom();
    const offset = this.#offsetOf(partition);
    if (offset !== undefined && from < offset) return offset;
    if (!hasRoom || offset !== from) {
      await sleep(RETRY_PAUSE_MS);
      return offset ?? from;
    }
    const { quotes, rejections } = readMessages(
      messages,
      this.#context.now(),
      this.#settings.maxEventBytes,
    );
    for (const { index } of isRedelivery ? [] : rejections) {
      const { damage } = messages[index];
      if (damage) this.#reader.lose(damage.last - damage.first + 1, damage.cause);
    }
    if (!isRedelivery) this.#reader.take(quotes);
    else for (const quote of quotes) if (!isMarketQuote(quote)) this.#copies.push(quote);
    this.#moveTo(partition, next);
    return next;
  }

  #lagBehind(extents: Map<string, Extent>): number {
    let lag = 0;
    for (const [partition, { start, end, keepsCloses }] of extents) {
      if (!keepsCloses) lag += Math.max(0, end - (this.#offsetOf(partition) ?? start));
    }
    return lag;
  }

  #placeOf(partition: string): [offsets: Record<string, string>, key: string] {
    const { keepsCloses, logId = '' } = this.#extents.get(partition) ?? {};
    return [keepsCloses ? this.#unstored : this.#reader.writer.offsets, `${partition}/${logId}`];
  }

  #offsetOf(partition: string): number | undefined {
    const [offsets, key] = this.#placeOf(partition);
    return key in offsets ? Number(offsets[key]) : undefined;
  }

  #moveTo(partition: string, offset: number): void {
    const [offsets, key] = this.#placeOf(partition);
    offsets[key] = String(offset);
  }
}
