import { FAMILIES, familyOf, markStale } from '@vixd/records';
import type { Envelope, EnvelopeEvent, RecordName, RecordSet } from '@vixd/records';
import type { Heartbeat, RecordEvent } from '@vixd/records';
import { withNewYorkTimes } from '../times.ts';
import { askAdmission } from './session.ts';

export type Link = 'connecting' | 'connected' | 'no-redis' | 'disconnected' | 'signed-out';

export interface LiveState {
  link: Link;
  /** Those that a panel on show has asked for. */
  records: RecordSet;
  /** The common fields of every record, and its `LIMIT_FIELDS`. */
  envelopes: Partial<Record<RecordName, Envelope>>;
  /** Whether a record that was asked for has yet to come. */
  isLoading: boolean;
  /** Asks for records or families until its result is called. The past has all its records. */
  subscribe?: (names: string[]) => () => void;
  /** The gateway's wall time, which the browser's own clock may not match. */
  now: number;
  lastHeardAt: number | undefined;
}

/** Figures cannot be read much faster than this, and a phone pays for each byte. */
const UPDATE_EVERY_MS = matchMedia('(pointer: coarse)').matches ? 2000 : 500;
/** Of large records' JSON, which compresses to between a third and a quarter. */
const PACE_BYTES_A_SECOND = 110_000_000 / UPDATE_EVERY_MS;
/** The stream carries these of every book, also of those that no panel shows. */
export const LIMIT_FIELDS = ['limits', 'premiumLimits', 'marketLimits'] as const;
/** The top of every view shows these. */
const ALWAYS = ['status', 'alerts'];
/** Single expiries repeat what `smiles` holds, and come in hundreds. */
const ANNOUNCED = Object.keys(FAMILIES).filter((family) => family !== 'smile');
/** Four heartbeats. A frozen gateway or a lost network leaves the socket open and silent. */
const SILENCE_LIMIT_MS = 8000;
const RETRY_AFTER_MS = 1500;
const DISCONNECTED = 'The page is disconnected, so these figures are not being updated.';

/** Follows the gateway's event stream, and reopens it until it works. */
export class Connection {
  #link: Link = 'connecting';
  readonly #records = new Map<RecordName, Envelope>();
  readonly #envelopes = new Map<RecordName, Envelope>();
  readonly #subscriptions = new Set<string[]>();
  /** The records and families that the stream carries whole. */
  #wanted = ALWAYS;
  /** Held from an earlier stream, and dropped unless the gateway sends them again. */
  #unconfirmed = new Set<RecordName>();
  #clockOffsetMs = 0;
  #lastHeardAt: number | undefined;
  #source: EventSource | undefined;
  #timer: number | undefined;
  #isFrameDue = false;
  readonly #onChange: (state: LiveState) => void;

  constructor(onChange: (state: LiveState) => void) {
    this.#onChange = onChange;
    setInterval(() => this.#changed(), 1000);
    // A browser allows six connections to a host, so a tab that nobody sees gives its one back.
    document.addEventListener('visibilitychange', () => {
      if (!document.hidden) return void this.open();
      this.#close();
      if (this.#link !== 'signed-out') this.#lose('connecting');
    });
  }

  async open(token?: string): Promise<void> {
    const admission = await askAdmission(token);
    this.#close();
    if (admission === 'refused') return this.#lose('signed-out');
    if (admission === 'unreachable') return this.#retry();
    if (!document.hidden) this.#listen();
  }

  readonly #subscribe = (names: string[]): (() => void) => {
    const own = [...names];
    // One drawing of the page changes several subscriptions, and opens one stream for them all.
    const review = (): void => queueMicrotask(() => this.#review());
    this.#subscriptions.add(own);
    review();
    return () => {
      this.#subscriptions.delete(own);
      review();
    };
  };

  #review(): void {
    const wanted = [...new Set([ALWAYS, ...this.#subscriptions].flat())].sort();
    if (JSON.stringify(wanted) === JSON.stringify(this.#wanted.toSorted())) return;
    this.#wanted = wanted;
    for (const name of this.#records.keys()) if (!this.#wants(name)) this.#records.delete(name);
    this.#changed();
    if (!this.#source) return;
    this.#close();
    this.#listen();
  }

  #wants(name: RecordName): boolean {
    return this.#wanted.includes(name) || this.#wanted.includes(familyOf(name));
  }

  #listen(): void {
    const source = new EventSource(streamPath(this.#wanted));
    const on = <Data>(type: string, take: (data: Data) => void): void =>
      source.addEventListener(type, (event: MessageEvent<string>) => {
        take(JSON.parse(event.data) as Data);
        this.#lastHeardAt = this.#now();
        this.#expectNews();
        this.#changed();
      });
    let hasBeaten = false;
    on<RecordEvent>('message', (event) => this.#records.set(event.name, this.#note(event)));
    on<EnvelopeEvent>('envelope', (event) => this.#note(event));
    on<{ name: RecordName }>('removed', ({ name }) => this.#forget(name));
    on<Heartbeat>('heartbeat', ({ time, redis }) => {
      // By the second heartbeat with Redis in reach, the gateway has sent all that it has.
      if (hasBeaten) for (const name of this.#unconfirmed) this.#forget(name);
      hasBeaten = redis === 'connected';
      this.#link = hasBeaten ? 'connected' : 'no-redis';
      this.#clockOffsetMs = Date.parse(time) - Date.now();
    });
    source.onerror = () => this.#retry();
    this.#source = source;
    this.#unconfirmed = new Set(this.#envelopes.keys());
    this.#expectNews();
  }

  #note({ name, record }: EnvelopeEvent): Envelope {
    const readable = { ...record, reasons: record.reasons.map(withNewYorkTimes) };
    this.#envelopes.set(name, readable);
    this.#unconfirmed.delete(name);
    return readable;
  }

  #forget(name: RecordName): void {
    for (const held of [this.#records, this.#envelopes, this.#unconfirmed]) held.delete(name);
  }

  #expectNews(): void {
    clearTimeout(this.#timer);
    this.#timer = window.setTimeout(() => this.#retry(), SILENCE_LIMIT_MS);
  }

  #retry(): void {
    this.#close();
    this.#lose('disconnected');
    this.#timer = window.setTimeout(() => void this.open(), RETRY_AFTER_MS);
  }

  #lose(link: Link): void {
    this.#link = link;
    for (const held of [this.#records, this.#envelopes]) {
      if (link === 'signed-out') held.clear();
      for (const [name, record] of held) held.set(name, markStale(record, DISCONNECTED));
    }
    this.#changed();
  }

  #close(): void {
    clearTimeout(this.#timer);
    this.#source?.close();
    this.#source = undefined;
  }

  #now(): number {
    return Date.now() + this.#clockOffsetMs;
  }

  #changed(): void {
    if (this.#isFrameDue) return;
    this.#isFrameDue = true;
    requestAnimationFrame(() => {
      this.#isFrameDue = false;
      const isAwaited = (name: RecordName): boolean =>
        this.#wants(name) && !this.#records.has(name);
      this.#onChange({
        link: this.#link,
        records: Object.fromEntries(this.#records) as RecordSet,
        envelopes: Object.fromEntries(this.#envelopes),
        isLoading: this.#link === 'connecting' || [...this.#envelopes.keys()].some(isAwaited),
        subscribe: this.#subscribe,
        now: this.#now(),
        lastHeardAt: this.#lastHeardAt,
      });
    });
  }
}

/** A book's name may hold a comma, so each whole record has a parameter of its own. */
function streamPath(wanted: string[]): string {
  const query = [
    `names=${ANNOUNCED.join()}&brief=${ANNOUNCED.join()}&fields=${LIMIT_FIELDS.join()}`,
    `interval=${UPDATE_EVERY_MS}&pace=${PACE_BYTES_A_SECOND}&compress=gzip`,
    ...wanted.map((name) => `whole=${encodeURIComponent(name)}`),
  ];
  return `v1/events?${query.join('&')}`;
}
