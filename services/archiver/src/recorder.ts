import { setTimeout as sleep } from 'node:timers/promises';
import { applyRetention, ArchiveWriter, type LastingEvent } from '@vixd/archive';
import { formatEvent, type Instant, type Quote } from '@vixd/market';
import { readMessages } from '@vixd/quote-log';
import { Lane, type ServiceContext } from '@vixd/service';
import { diskLimits, isDiskFull, type WriteFault } from './disk.ts';
import { LogFollower } from './log-follower.ts';
import { RecordFollower } from './record-follower.ts';
import type { ArchiverSettings } from './settings.ts';

export interface RecorderSettings extends ArchiverSettings {
  archive: string;
  /** Otherwise the quotes are handed to `take`. */
  usesKafka: boolean;
}

export interface Progress {
  problems: string[];
  /** Since the last report: events stored, events or records lost, and writes that failed. */
  counts: { stored: number; lost: number; failures: number };
  lag: number;
  freeBytes?: number;
}

/** Pending rows: at the first a write is due, and past the second nothing more is taken in. */
const [DUE_ROWS, MOST_ROWS] = [100_000, 1_000_000];
const HEARTBEAT_MS = 5000;
const RETENTION_INTERVAL_MS = 60_000;
/** How long a start waits for Redis, so that the first records are not missed. */
const [CONNECT_TRIES, CONNECT_PAUSE_MS] = [40, 50];

/** Takes quotes and records into an archive, and writes them out every few seconds. */
export class Recorder {
  readonly #context: ServiceContext;
  readonly #settings: RecorderSettings;
  readonly #writer: ArchiveWriter;
  readonly #records: RecordFollower;
  readonly #flushes = new Lane({ run: () => this.#flush(), onError: (error) => this.#fail(error) });
  readonly #beats = new Lane({ run: () => this.#beat(), onError: (error) => this.#fail(error) });
  readonly #timers: NodeJS.Timeout[];
  #log: LogFollower | undefined;
  #counts = { stored: 0, lost: 0, failures: 0 };
  #unstored = 0;
  #copies: LastingEvent[] = [];
  #fault: { error: WriteFault['error']; since: Instant } | undefined;
  #freeBytes: number | undefined;
  #retainedAt = -Infinity;

  private constructor(context: ServiceContext, settings: RecorderSettings, writer: ArchiveWriter) {
    [this.#context, this.#settings, this.#writer] = [context, settings, writer];
    this.#records = new RecordFollower(context, {
      writer,
      stepMs: 1000 * settings.archiveRecordSeconds,
      hasRoom: () => this.#hasRoomFor(1),
    });
    this.#timers = [
      setInterval(() => this.#flushes.request(), 1000 * settings.archiveFlushSeconds),
      setInterval(() => this.#beats.request(), HEARTBEAT_MS),
    ];
  }

  static async start(context: ServiceContext, settings: RecorderSettings): Promise<Recorder> {
    const writer = await ArchiveWriter.open(settings.archive);
    const recorder = new Recorder(context, settings, writer);
    if (settings.usesKafka) {
      recorder.#log = await LogFollower.start(context, settings, {
        writer,
        makeRoom: () => recorder.#makeRoom(),
        take: (quotes) => recorder.#add(quotes),
        lose: (count, cause) => recorder.#lose(count, cause),
      });
    }
    for (let tries = 0; tries < CONNECT_TRIES && !recorder.#records.isConnected; tries++) {
      await sleep(CONNECT_PAUSE_MS);
    }
    recorder.#beats.request();
    return recorder;
  }

  /** For quotes that no log keeps. They are checked as ingest checks them. */
  async take(quotes: readonly Quote[]): Promise<void> {
    await this.#makeRoom();
    if (quotes.length === 0 || !this.#hasRoomFor(quotes.length)) return;
    const messages = quotes.map((quote) => ({ value: formatEvent(quote) }));
    this.#add(readMessages(messages, this.#context.now(), this.#settings.maxEventBytes).quotes);
  }

  report(): Progress {
    const counts = this.#counts;
    this.#counts = { stored: 0, lost: 0, failures: 0 };
    const problems = [
      ...(this.#fault ? [this.#describe(this.#fault.error)] : []),
      ...(this.#records.isConnected ? [] : ['Redis is unreachable, so no records are archived.']),
      ...(this.#log?.problems() ?? []),
    ];
    return { problems, counts, lag: this.#log?.lag ?? 0, freeBytes: this.#freeBytes };
  }

  async stop(): Promise<void> {
    for (const timer of this.#timers) clearInterval(timer);
    await Promise.all([this.#flushes.stop(), this.#beats.stop()]);
    await this.#records.stop();
    // A frozen broker must not keep what is pending from the disk.
    await Promise.allSettled([this.#writer.flush(), this.#log?.stop()]);
    await this.#writer.close().catch((error: Error) => {
      throw new Error(this.#describe(error));
    });
    await this.#retain();
  }

  #add(quotes: readonly Quote[]): void {
    this.#writer.addQuotes(quotes);
    this.#unstored += quotes.length;
  }

  async #makeRoom(): Promise<boolean> {
    if (this.#writer.pending < DUE_ROWS) return true;
    if (this.#fault) return false;
    this.#flushes.request();
    await this.#flushes.idle();
    return this.#fault === undefined;
  }

  #hasRoomFor(count: number): boolean {
    const { pending } = this.#writer;
    if (pending >= DUE_ROWS && !this.#fault) this.#flushes.request();
    // While writes work, a burst of large records is only a moment's memory.
    if (pending < MOST_ROWS || !this.#fault) return true;
    this.#lose(count, 'the archive cannot be written');
    return false;
  }

  #lose(count: number, cause: string): void {
    this.#counts.lost += count;
    this.#context.log.error({ count, cause }, 'Lost to the archive');
  }

  async #flush(): Promise<void> {
    await this.#records.readAlerts();
    const unstored = this.#unstored;
    this.#copies = this.#copies.concat(this.#log?.takeCopies() ?? []);
    // Retention comes first, since it may be what makes room on the disk.
    if (this.#context.now() - this.#retainedAt >= RETENTION_INTERVAL_MS) await this.#retain();
    await this.#writer.flush();
    this.#unstored -= unstored;
    this.#counts.stored += unstored;
    if (this.#copies.length > 0) await this.#writer.addMissing(this.#copies);
    this.#copies = [];
    if (this.#fault) this.#context.log.info('The archive is being written again');
    this.#fault = undefined;
  }

  async #retain(): Promise<void> {
    const { archive, archiveDays, archiveSimulatedDays } = this.#settings;
    const spare = this.#writer.openDays();
    this.#retainedAt = this.#context.now();
    const limits = { real: archiveDays, simulated: archiveSimulatedDays };
    for (const market of ['real', 'simulated'] as const) {
      const days = limits[market];
      const removed = days ? await applyRetention(archive, market, { days, spare }) : [];
      if (removed.length > 0) this.#context.log.info({ market, removed }, 'Thinned old days');
    }
  }

  async #beat(): Promise<void> {
    const { archive, archiveMinFreeMb } = this.#settings;
    const fault = this.#fault && {
      error: this.#fault.error,
      seconds: (this.#context.now() - this.#fault.since) / 1000,
    };
    const { freeBytes, limits } = await diskLimits(archive, archiveMinFreeMb, fault);
    this.#freeBytes = freeBytes;
    await this.#records.postLimits(limits);
    await this.#writer.keepAlive();
  }

  #fail(cause: unknown): void {
    const error = cause as NodeJS.ErrnoException;
    if (!this.#fault) this.#context.log.error({ cause: error.message }, this.#describe(error));
    this.#fault = { error, since: this.#fault?.since ?? this.#context.now() };
    this.#counts.failures += 1;
  }

  #describe(error: NodeJS.ErrnoException): string {
    const cause = isDiskFull(error) ? 'its disk is full.' : error.message;
    return `The archive in ${this.#settings.archive} cannot be written: ${cause}`;
  }
}
