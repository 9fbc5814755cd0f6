import { RecordKeeper, type ArchiveWriter } from '@vixd/archive';
import { ALERT_STREAM_KEY, alertSchema, ARCHIVE_LIMITS_KEY, type LimitUse } from '@vixd/records';
import type { ServiceContext } from '@vixd/service';
import { connectRedis, redisOptions } from '@vixd/store';
import { subscribe, type Subscription } from '@vixd/subscriber';
import type { Redis } from 'ioredis';

interface RecordReader {
  writer: ArchiveWriter;
  stepMs: number;
  /** Asked before each record. One that finds no room is left out. */
  hasRoom(): boolean;
}

const ALERTS_OFFSET = 'alerts';
/** Long enough that a restart of the archiver does not clear its alerts. */
const LIMITS_KEPT_SECONDS = 600;

/** The archiver's side of Redis: it reads records and alerts, and says how its disk stands. */
export class RecordFollower {
  readonly #writer: ArchiveWriter;
  readonly #keeper: RecordKeeper;
  readonly #redis: Redis;
  readonly #subscription: Subscription;

  constructor(context: ServiceContext, reader: RecordReader) {
    const keeper = new RecordKeeper(reader.writer, context.now(), reader.stepMs);
    [this.#writer, this.#keeper, this.#redis] = [reader.writer, keeper, connectRedis(context)];
    this.#subscription = subscribe({
      redis: redisOptions(context.settings),
      onRecord(name, record) {
        try {
          if (reader.hasRoom()) keeper.take(name, record);
          else keeper.miss(context.now());
        } catch (err) {
          context.log.warn({ name, err }, 'A record could not be archived');
        }
      },
      onRemoved: (name) => keeper.remove(name),
    });
  }

  get isConnected(): boolean {
    return this.#subscription.connected;
  }

  /** The stream keeps alerts while the archiver is away, so these too are read from an offset. */
  async readAlerts(): Promise<void> {
    if (!this.#keeper.hasMarket) return;
    const last = this.#writer.offsets[ALERTS_OFFSET] as string | undefined;
    // An outage is reported by the connection, and the next read makes up for it.
    const entries = await this.#redis.xrange(ALERT_STREAM_KEY, last ?? '-', '+').catch(() => []);
    for (const [id, [, json]] of entries.filter(([one]) => one !== last)) {
      this.#writer.offsets[ALERTS_OFFSET] = id;
      const alert = alertSchema.safeParse(parseJson(json)).data;
      if (alert) this.#keeper.takeAlert(alert);
    }
  }

  async postLimits(limits: LimitUse[]): Promise<void> {
    await this.#redis
      .set(ARCHIVE_LIMITS_KEY, JSON.stringify(limits), 'EX', LIMITS_KEPT_SECONDS)
      .catch(() => undefined);
  }

  async stop(): Promise<void> {
    await this.readAlerts();
    this.#subscription.close();
    this.#redis.disconnect();
    this.#keeper.drain();
  }
}

function parseJson(text: string): unknown {
  try {
    return JSON.parse(text);
  } catch {
    return undefined;
  }
}
