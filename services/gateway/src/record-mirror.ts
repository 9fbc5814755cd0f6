import {
  dayLeadingTo,
  historyKey,
  historySampleSchema,
  type History,
  type HistorySample,
  type Published,
  type RecordName,
} from '@vixd/records';
import type { ServiceContext } from '@vixd/service';
import { connectRedis, redisOptions } from '@vixd/store';
import { subscribe, type SubscribeOptions, type Subscription } from '@vixd/subscriber';

type MirrorEvents = Pick<SubscribeOptions, 'onRecord' | 'onRemoved' | 'onConnection'>;

/** All that the gateway knows of vixd: what any other reader finds in Redis. It writes nothing. */
export class RecordMirror {
  readonly #subscription: Subscription;
  readonly #redis: ReturnType<typeof connectRedis>;

  constructor(context: ServiceContext, events: MirrorEvents) {
    this.#redis = connectRedis(context);
    this.#subscription = subscribe({ redis: redisOptions(context.settings), ...events });
  }

  get isConnected(): boolean {
    return this.#subscription.connected;
  }

  names(): RecordName[] {
    return this.#subscription.names().sort();
  }

  get(name: RecordName): Published | undefined {
    return this.#subscription.get(name);
  }

  /** The day that leads up to a record's newest value. Undefined while Redis is unreachable. */
  async history(name: RecordName): Promise<History | undefined> {
    const ring = await this.#redis.hvals(historyKey(name)).catch(() => undefined);
    if (!ring) return undefined;
    const record = this.get(name);
    return { samples: record ? dayLeadingTo(record, ring.flatMap(parseSample)) : [] };
  }

  close(): void {
    this.#subscription.close();
    this.#redis.disconnect();
  }
}

function parseSample(text: string): HistorySample[] {
  try {
    return [historySampleSchema.parse(JSON.parse(text))];
  } catch {
    return [];
  }
}
