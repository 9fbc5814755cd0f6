import {
  historyKey,
  historySampleOf,
  historySlot,
  type Envelope,
  type HistorySample,
  type RecordName,
} from '@vixd/records';
import type { Redis } from 'ioredis';
import type { Logger } from 'pino';

const WRITE_EVERY_MS = 1000;

/** Long enough to span a holiday weekend; after that a retired product's history goes. */
const KEEP_SECONDS = 5 * 86_400;

type Unwritten = Map<RecordName, Map<number, HistorySample>>;

/**
 * Keeps the day's headline figures in Redis, so that a page opened at noon shows the morning.
 * What Redis cannot take waits for the next write, and is bounded as the ring itself is.
 */
export class HistoryWriter {
  readonly #redis: Redis;
  readonly #log: Logger;
  readonly #timer: NodeJS.Timeout;
  readonly #unwritten: Unwritten = new Map();
  #writing: Promise<void> | undefined;

  constructor(redis: Redis, log: Logger) {
    this.#redis = redis;
    this.#log = log;
    this.#timer = setInterval(() => void this.#write(), WRITE_EVERY_MS).unref();
  }

  /** Cheap enough to call with every record published. */
  note(name: RecordName, record: Pick<Envelope, 'asOf' | 'origin' | 'status'>): void {
    const sample = historySampleOf(name, record);
    if (!sample) return;
    const slots = this.#unwritten.get(name) ?? new Map<number, HistorySample>();
    this.#unwritten.set(name, slots.set(historySlot(sample), sample));
  }

  async close(): Promise<void> {
    clearInterval(this.#timer);
    await this.#writing;
    await this.#write();
  }

  #write(): Promise<void> {
    this.#writing ??= this.#writeAll()
      .catch((error: unknown) => this.#log.debug({ err: error }, 'The history waits for Redis.'))
      .finally(() => (this.#writing = undefined));
    return this.#writing;
  }

  async #writeAll(): Promise<void> {
    if (this.#redis.status !== 'ready') return;
    for (const [name, slots] of this.#unwritten) {
      if (slots.size === 0) continue;
      const batch = [...slots];
      const fields = new Map(batch.map(([slot, sample]) => [slot, JSON.stringify(sample)]));
      await Promise.all([
        this.#redis.hset(historyKey(name), fields),
        this.#redis.expire(historyKey(name), KEEP_SECONDS),
      ]);
      // A sample noted during the write is newer than the one written, and stays.
      for (const [slot, sample] of batch) if (slots.get(slot) === sample) slots.delete(slot);
    }
  }
}
