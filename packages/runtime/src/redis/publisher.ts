import { isoTime } from '@vixd/market';
import {
  KEY_PREFIX,
  RECORD_NAMES_KEY,
  recordKey,
  type Assessed,
  type BodyOf,
  type Envelope,
  type RecordName,
} from '@vixd/records';
import { Lane } from '../lane.ts';
import type { ServiceContext } from '../service.ts';
import type { Lease } from './lease.ts';
import { Script } from './script.ts';

/** Which state of the book a record came from. */
export type Provenance = Pick<Envelope, 'asOf' | 'snapshot' | 'origin'>;

/** A large record's own fields, already written as a JSON object off the main thread. */
export interface SerializedBody {
  bodyJson: string;
}

/** A record before the publisher numbers and stamps it. */
export type Draft<Name extends RecordName = RecordName> = Provenance &
  Assessed<BodyOf<Name> | SerializedBody>;

export type Drafts = { [Name in RecordName]?: Draft<Name> };

const SEQUENCES_KEY = `${KEY_PREFIX}sequences`;

/**
 * Sets and publishes a group of records, unless the writer's term is over. Each text arrives
 * without its opening `{"seq":N,`, since only Redis knows the last number that any writer used.
 */
const PUBLISH = new Script<number>(`
if redis.call('GET', KEYS[1]) ~= ARGV[1] then return 0 end
for i = 4, #KEYS do
  local name, rest = ARGV[2 * i - 5], ARGV[2 * i - 4]
  local last = tonumber(redis.call('HGET', KEYS[2], name) or '0')
  local seq = string.format('%.0f', math.max(last + 1, tonumber(ARGV[2])))
  local text = '{"seq":' .. seq .. ',' .. rest
  redis.call('SET', KEYS[i], text)
  redis.call('HSET', KEYS[2], name, seq)
  if last == 0 then redis.call('SADD', KEYS[3], name) end
  redis.call('PUBLISH', KEYS[i], text)
end
return 1`);

const RETIRE = new Script<number>(`
if redis.call('GET', KEYS[1]) ~= ARGV[1] then return 0 end
redis.call('HDEL', KEYS[2], ARGV[2])
redis.call('SREM', KEYS[3], ARGV[2])
return redis.call('DEL', KEYS[4])`);

interface Outbox {
  pending: Map<RecordName, Draft>;
  term: string;
  lane: Lane;
}

/** Writes records under a lease: one write in flight for each group, and then the newest values. */
export class Publisher {
  readonly #context: ServiceContext;
  readonly #lease: Lease;
  readonly #outboxes = new Map<string, Outbox>();

  constructor(context: ServiceContext, lease: Lease) {
    this.#context = context;
    this.#lease = lease;
  }

  /**
   * Publishes these records in one atomic step, or does nothing without the lease. A failed write
   * ends the term, so the service's `onAcquired` is the one place that publishes everything afresh.
   * Keep a record in one group, so that its writes stay in order.
   */
  publish(drafts: Drafts, group = 'default'): void {
    const { term } = this.#lease;
    if (term === undefined) return;
    const outbox = this.#outboxes.get(group) ?? this.#open(group, term);
    if (outbox.term !== term) outbox.pending = new Map();
    outbox.term = term;
    for (const [name, draft] of Object.entries(drafts)) {
      if (draft) outbox.pending.set(name as RecordName, draft);
    }
    outbox.lane.request();
  }

  /** Resolves once what a group has published so far is written, or has been given up. */
  async written(group: string): Promise<void> {
    await this.#outboxes.get(group)?.lane.idle();
  }

  /** Deletes a record that will not be published again, such as a closed book's. */
  async retire(name: RecordName): Promise<void> {
    const { term, redis } = this.#lease;
    for (const { pending } of this.#outboxes.values()) pending.delete(name);
    if (term !== undefined) await RETIRE.run(redis, this.#keys([name]), [term, name]);
  }

  /** Writes what is pending. Call it before stopping the lease. */
  async stop(): Promise<void> {
    for (const outbox of this.#outboxes.values()) {
      await outbox.lane.stop();
      await this.#write(outbox).catch(() => undefined);
    }
  }

  #open(group: string, term: string): Outbox {
    const lane = new Lane({
      run: () => this.#write(outbox),
      onError: (error) => {
        // The connection reports an outage itself, and in better words.
        const level = this.#lease.redis.status === 'ready' ? 'warn' : 'debug';
        this.#context.log[level]({ cause: (error as Error).message }, 'Could not publish');
        this.#lease.forfeit(outbox.term);
      },
    });
    const outbox: Outbox = { pending: new Map(), term, lane };
    this.#outboxes.set(group, outbox);
    return outbox;
  }

  async #write(outbox: Outbox): Promise<void> {
    const { term } = outbox;
    const drafts = [...outbox.pending];
    // V8 chains a cleared map's old tables, which would carry every draft into the old generation.
    outbox.pending = new Map();
    if (drafts.length === 0 || term !== this.#lease.term) return;
    const now = this.#context.now();
    const stamp = { publishedAt: isoTime(now), lease: term };
    const texts = drafts.flatMap(([name, draft]) => [name, serialize(draft, stamp).slice(1)]);
    const keys = this.#keys(drafts.map(([name]) => name));
    // Numbering from the clock's microseconds keeps `seq` rising even if Redis loses everything.
    const written = await PUBLISH.run(this.#lease.redis, keys, [term, now * 1000, ...texts]);
    if (!written) this.#lease.forfeit(term);
  }

  #keys(names: RecordName[]): string[] {
    return [this.#lease.key, SEQUENCES_KEY, RECORD_NAMES_KEY, ...names.map(recordKey)];
  }
}

function serialize(draft: Draft, stamp: Pick<Envelope, 'publishedAt' | 'lease'>): string {
  const { asOf, snapshot, origin, status, reasons, notes } = draft;
  const envelope = { seq: undefined, asOf, snapshot, origin, status, reasons, notes, ...stamp };
  if (!('bodyJson' in draft)) return JSON.stringify({ ...envelope, ...draft, ...envelope });
  return `${JSON.stringify(envelope).slice(0, -1)},${draft.bodyJson.slice(1)}`;
}
