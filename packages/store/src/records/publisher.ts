import { isoTime } from '@vixd/market';
import {
  descriptorOf,
  FAMILIES,
  RECORD_NAMES_KEY,
  recordKey,
  SEQUENCES_KEY,
  type Envelope,
  type Family,
  type FamilyDescriptor,
  type RecordName,
} from '@vixd/records';
import { Lane, type ServiceContext } from '@vixd/service';
import { readNames } from '@vixd/subscriber';
import { Lease, type LeaseEvents } from '../redis/lease.ts';
import { Script } from '../redis/script.ts';
import type { Draft, Drafts } from './draft.ts';
import { HistoryWriter } from './history-writer.ts';

/**
 * Sets and publishes a group of records, unless the writer's epoch is over. Each text arrives
 * without its opening `{"seq":N,`, since only Redis knows the last number that any writer used.
 */
const PUBLISH = new Script<number>(`
if redis.call('GET', KEYS[1]) ~= ARGV[1] then return 0 end
local names, numbers = {}, {}
for i = 4, #KEYS do names[i - 3] = ARGV[2 * i - 5] end
for i, last in ipairs(redis.call('HMGET', KEYS[2], unpack(names))) do
  local seq = string.format('%.0f', math.max(tonumber(last or '0') + 1, tonumber(ARGV[2])))
  local text = '{"seq":' .. seq .. ',' .. ARGV[2 * i + 2]
  redis.call('SET', KEYS[i + 3], text)
  redis.call('PUBLISH', KEYS[i + 3], text)
  numbers[2 * i - 1], numbers[2 * i] = names[i], seq
end
redis.call('HSET', KEYS[2], unpack(numbers))
redis.call('SADD', KEYS[3], unpack(names))
return 1`);

const RETIRE = new Script<number>(`
if redis.call('GET', KEYS[1]) ~= ARGV[1] then return 0 end
redis.call('HDEL', KEYS[2], ARGV[2])
redis.call('SREM', KEYS[3], ARGV[2])
return redis.call('DEL', KEYS[4])`);

const AUDIT_INTERVAL_MS = 2000;

interface Outbox {
  pending: Map<RecordName, Draft>;
  epoch: string;
  lane: Lane;
}

/**
 * A role's way out to Redis. While it holds the role's lease it writes records and their history:
 * one write in flight for each group, and then the newest values.
 */
export class Publisher {
  readonly lease: Lease;
  readonly #context: ServiceContext;
  readonly #history: HistoryWriter;
  readonly #outboxes = new Map<string, Outbox>();
  /** The epoch in which each record was last written. */
  readonly #stored = new Map<RecordName, string>();
  readonly #auditTimer: NodeJS.Timeout;

  constructor(context: ServiceContext, role: string, events: LeaseEvents) {
    this.#context = context;
    this.lease = new Lease(context, role, events);
    this.#history = new HistoryWriter(this.lease.redis, context.log);
    const audit = (): void => void this.#audit().catch(() => undefined);
    this.#auditTimer = setInterval(audit, AUDIT_INTERVAL_MS).unref();
  }

  /**
   * Publishes each group's records in one atomic step, or does nothing without the lease. A failed
   * write ends the epoch, so the service's `onAcquired` is the one place that publishes everything afresh.
   */
  publish(drafts: Drafts): void {
    const { epoch } = this.lease;
    if (epoch === undefined) return;
    for (const [name, draft] of Object.entries(drafts) as [RecordName, Draft?][]) {
      if (!draft) continue;
      const { group } = descriptorOf(name);
      const outbox: Outbox = this.#outboxes.get(group) ?? this.#open(group, epoch);
      if (outbox.epoch !== epoch) outbox.pending = new Map();
      outbox.epoch = epoch;
      outbox.pending.set(name, draft);
      outbox.lane.request();
      this.#history.note(name, draft);
    }
  }

  /** The names of the records in Redis that a service publishes, whichever process wrote them. */
  async storedNames(service: FamilyDescriptor['publisher']): Promise<RecordName[]> {
    const names = await readNames(this.lease.redis);
    return names.filter((name) => descriptorOf(name).publisher === service);
  }

  /** Resolves once all that a family's group has published so far is written, or has been given up. */
  async written(family: Family): Promise<void> {
    await this.#outboxes.get(FAMILIES[family].group)?.lane.idle();
  }

  /** Deletes a record that will not be published again, such as a closed cache's. */
  async retire(name: RecordName): Promise<void> {
    const { epoch, redis } = this.lease;
    for (const { pending } of this.#outboxes.values()) pending.delete(name);
    this.#stored.delete(name);
    if (epoch !== undefined) await RETIRE.run(redis, this.#keys([name]), [epoch, name]);
  }

  /** Writes what is pending, and frees the lease. */
  async stop(): Promise<void> {
    clearInterval(this.#auditTimer);
    for (const outbox of this.#outboxes.values()) {
      await outbox.lane.stop();
      await this.#write(outbox).catch(() => undefined);
    }
    await this.#history.close();
    await this.lease.stop();
  }

  #open(group: string, epoch: string): Outbox {
    const lane = new Lane({
      run: () => this.#write(outbox),
      onError: (error) => {
        // The connection reports an outage itself, and in better words.
        const level = this.lease.redis.status === 'ready' ? 'warn' : 'debug';
        this.#context.log[level]({ cause: (error as Error).message }, 'Could not publish');
        this.lease.forfeit(outbox.epoch);
      },
    });
    const outbox: Outbox = { pending: new Map(), epoch, lane };
    this.#outboxes.set(group, outbox);
    return outbox;
  }

  async #write(outbox: Outbox): Promise<void> {
    const { epoch } = outbox;
    const drafts = [...outbox.pending];
    // V8 chains a cleared map's old tables, which would carry every draft into the old generation.
    outbox.pending = new Map();
    if (drafts.length === 0 || epoch !== this.lease.epoch) return;
    const now = this.#context.now();
    const stamp = { publishedAt: isoTime(now), lease: epoch };
    const texts = drafts.flatMap(([name, draft]) => [name, serialize(draft, stamp).slice(1)]);
    const keys = this.#keys(drafts.map(([name]) => name));
    for (const [name] of drafts) this.#stored.set(name, epoch);
    // Numbering from the clock's microseconds keeps `seq` rising even if Redis loses everything.
    const written = await PUBLISH.run(this.lease.redis, keys, [epoch, now * 1000, ...texts]);
    if (!written) this.lease.forfeit(epoch);
  }

  /** A record that seldom changes would stay missing after an eviction, so that ends the epoch too. */
  async #audit(): Promise<void> {
    const { epoch, redis } = this.lease;
    const names = [...this.#stored.keys()].filter((name) => this.#stored.get(name) === epoch);
    if (epoch === undefined || names.length === 0) return;
    const [listed, found] = await Promise.all([
      redis.smembers(RECORD_NAMES_KEY),
      redis.exists(names.map(recordKey)),
    ]);
    if (found === names.length && names.every((name) => listed.includes(name))) return;
    this.#context.log.warn('Redis has lost published records, so all are published again');
    this.lease.forfeit(epoch);
  }

  #keys(names: RecordName[]): string[] {
    return [this.lease.key, SEQUENCES_KEY, RECORD_NAMES_KEY, ...names.map(recordKey)];
  }
}

/** The common fields come first and end with `lease`, so a subscriber can read them without the rest. */
function serialize(draft: Draft, stamp: Pick<Envelope, 'publishedAt' | 'lease'>): string {
  const { asOf, snapshot, origin, status, reasons, notes } = draft;
  const verdict = { status, reasons, notes, behindSeconds: draft.behindSeconds };
  const envelope = { seq: undefined, asOf, snapshot, origin, ...verdict, ...stamp };
  if (!('bodyJson' in draft)) return JSON.stringify({ ...envelope, ...draft, ...envelope });
  return `${JSON.stringify(envelope).slice(0, -1)},${draft.bodyJson.slice(1)}`;
}
