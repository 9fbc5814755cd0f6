import {
  dayLeadingTo,
  familyOf,
  historyKey,
  historySampleSchema,
  leaseKey,
  leaseRole,
  RISK_STATE_PARTS,
  riskStateKey,
  USUAL_FAMILIES,
  type History,
  type HistorySample,
  type Published,
  type RecordName,
  type StoredRiskState,
} from '@vixd/records';
import type { ServiceContext } from '@vixd/service';
import { connectRedis, redisOptions } from '@vixd/store';
import { subscribe, type SubscribeOptions, type Subscription } from '@vixd/subscriber';

type MirrorEvents = Pick<SubscribeOptions, 'onChange' | 'onRemoved' | 'onConnection'>;

/** All that the gateway knows of vixd: what any other reader finds in Redis. It writes nothing. */
export class RecordMirror {
  readonly #subscription: Subscription;
  readonly #redis: ReturnType<typeof connectRedis>;

  constructor(context: ServiceContext, events: MirrorEvents) {
    this.#redis = connectRedis(context);
    this.#subscription = subscribe({
      redis: redisOptions(context.settings),
      names: [...USUAL_FAMILIES, 'smile'],
      ...events,
    });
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

  /** What each risk service has stored, without the text of revisions that are among `known`. */
  riskStates(known: readonly StoredRiskState[]): Promise<StoredRiskState[] | undefined> {
    const books = this.names().filter((name) => familyOf(name) === 'risk');
    const roles = new Set(books.flatMap((name) => this.get(name)?.lease ?? []).map(leaseRole));
    const states = [...roles].map((role) =>
      this.#riskState(role, known.find((one) => one.role === role)?.parts),
    );
    return Promise.all(states).catch(() => undefined);
  }

  async #riskState(role: string, known: StoredRiskState['parts'] = {}): Promise<StoredRiskState> {
    const parts: StoredRiskState['parts'] = {};
    const readings = RISK_STATE_PARTS.map(async (part) => {
      const key = riskStateKey(role, part);
      const stored = await this.#redis.hget(key, 'revision');
      if (stored === null) return;
      const isKnown = stored === known[part]?.revision;
      const [revision, json] = isKnown
        ? [stored]
        : await this.#redis.hmget(key, 'revision', 'value');
      if (revision !== null) parts[part] = { revision, json: json ?? undefined };
    });
    const [lease] = await Promise.all([this.#redis.get(leaseKey(role)), ...readings]);
    return { role, lease, parts };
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
