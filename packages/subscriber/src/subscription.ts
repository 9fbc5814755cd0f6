import {
  familyOf,
  isRecordName,
  KEY_PREFIX,
  USUAL_FAMILIES,
  type Envelope,
  type Family,
  type Published,
  type RecordName,
} from '@vixd/records';
import type { Redis, RedisOptions } from 'ioredis';
import { arrivalOf, whole } from './arrival.ts';
import { connect, leaveServerOf, readInfo } from './connection.ts';
import { readLeases, readNames, readValues } from './stored-records.ts';
import { leaseLapse, RecordTracker, type Arrival, type RecordEvents } from './tracker.ts';

export interface SubscribeOptions extends RecordEvents {
  /** `redis://127.0.0.1:6379` by default, or Sentinels: `redis+sentinel://HOST:PORT,HOST:PORT/NAME`. */
  url?: string;
  /** Further ioredis options, such as a password or TLS. */
  redis?: RedisOptions;
  /** Records, such as `smiles:VIX`, or whole families, such as `etp`. By default, all but `smile` and `handover`. */
  names?: readonly (RecordName | Family)[];
  onConnection?: (connected: boolean, cause?: string) => void;
}

const CHECK_INTERVAL_MS = 1000;
const DISCONNECTED = 'Redis is unreachable, so these figures are not being updated.';

/** Follows vixd's records: the stored values first, then each new one. It reconnects by itself. */
export function subscribe(options: SubscribeOptions): Subscription {
  return new Subscription(options);
}

export class Subscription {
  readonly #options: SubscribeOptions;
  readonly #names: readonly string[];
  readonly #tracker: RecordTracker;
  readonly #listener: Redis;
  readonly #reader: Redis;
  readonly #timer: NodeJS.Timeout;
  #connected: boolean | undefined;
  /** Counts breaks, so that a read that began before one is not trusted after it. */
  #breaks = 0;
  #checking = false;
  #closed = false;

  constructor(options: SubscribeOptions) {
    this.#options = options;
    this.#names = options.names ?? USUAL_FAMILIES;
    this.#tracker = new RecordTracker(options);
    this.#listener = this.#connect();
    this.#reader = this.#connect();
    this.#listener.on('pmessage', (_: string, channel: string, text: string) => {
      const name = channel.slice(KEY_PREFIX.length);
      if (!this.#wants(name)) return;
      const arrival = arrivalOf(text, !options.onRecord);
      // Only the lease's holder can publish, so a value that has just arrived is current.
      if (arrival) this.#tracker.accept(name, arrival);
    });
    this.#timer = setInterval(() => void this.#check(), CHECK_INTERVAL_MS);
  }

  get connected(): boolean {
    return this.#connected === true;
  }

  /** The newest value of a record, marked stale if it is no longer current. */
  get<Name extends RecordName>(name: Name): Published<Name> | undefined {
    return this.#tracker.get(name) as Published<Name> | undefined;
  }

  /** The records seen so far. */
  names(): RecordName[] {
    return this.#tracker.names();
  }

  /** Closing twice is safe. */
  close(): void {
    this.#closed = true;
    clearInterval(this.#timer);
    this.#listener.disconnect();
    this.#reader.disconnect();
  }

  #connect(): Redis {
    const { redis, url } = this.#options;
    return connect({ autoResubscribe: false, ...redis }, url)
      .on('ready', () => void this.#check())
      .on('error', (error: Error) => this.#break(error.message))
      .on('close', () => this.#break());
  }

  #wants(name: string): name is RecordName {
    if (!isRecordName(name)) return false;
    return this.#names.includes(name) || this.#names.includes(familyOf(name));
  }

  #break(cause?: string): void {
    this.#breaks += 1;
    if (this.#closed || this.#connected === false) return;
    this.#connected = false;
    this.#tracker.markAllStale(DISCONNECTED);
    this.#options.onConnection?.(false, cause);
  }

  async #check(): Promise<void> {
    if (this.#checking || this.#listener.status !== 'ready') return;
    if (this.#reader.status !== 'ready') return;
    this.#checking = true;
    const breaks = this.#breaks;
    const reading = this.#connected ? this.#confirm() : this.#resume();
    const found = await reading.catch((error: Error) => this.#break(error.message));
    this.#checking = false;
    if (!found || breaks !== this.#breaks || this.#closed) return;

    for (const [name, arrival] of found.records) {
      const held = found.leaseOf(arrival.envelope);
      this.#tracker.accept(name, arrival, leaseLapse(arrival.envelope, held));
      if (held !== null && !found.listed.includes(name)) this.#tracker.miss(name);
    }
    if (this.#connected) return;
    this.#connected = true;
    this.#options.onConnection?.(true);
  }

  /** After a break it listens first and reads the keys second, so that no value falls between. */
  async #resume(): Promise<Reading> {
    await this.#listener.psubscribe(...this.#names.map(channelPattern));
    const listed = await this.#listed();
    const records = this.#tracker.published();
    for (const [name, stored] of await readValues(this.#reader, listed)) {
      if (stored.seq > (records.get(name)?.envelope.seq ?? 0)) records.set(name, whole(stored));
    }
    return { listed, records, leaseOf: await readLeases(this.#reader, envelopesOf(records)) };
  }

  /** One round trip. The ping is what finds a listener whose server has gone silent. */
  async #confirm(): Promise<Reading> {
    const records = this.#tracker.published();
    const [listed, leaseOf] = await Promise.all([
      this.#listed(),
      readLeases(this.#reader, envelopesOf(records)),
      this.#listener.ping(),
    ]);
    if (!envelopesOf(records).some(leaseOf)) await this.#leaveIfCutOff();
    return { listed, records, leaseOf };
  }

  /** A replica serves a reader well, until it loses its primary and every lease seems to lapse. */
  async #leaveIfCutOff(): Promise<void> {
    const { master_link_status: link } = await readInfo(this.#reader, 'replication');
    if (link === 'down') leaveServerOf(this.#reader);
  }

  async #listed(): Promise<RecordName[]> {
    return (await readNames(this.#reader)).filter((name) => this.#wants(name));
  }
}

interface Reading {
  listed: RecordName[];
  records: Map<RecordName, Arrival>;
  leaseOf: (record: Envelope) => string | null;
}

function envelopesOf(records: Reading['records']): Envelope[] {
  return [...records.values()].map(({ envelope }) => envelope);
}

function channelPattern(name: string): string {
  const literal = KEY_PREFIX + name.replace(/[*?[\]\\]/g, '\\$&');
  return isRecordName(name) ? literal : `${literal}:*`;
}
