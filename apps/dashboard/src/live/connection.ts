import type { Envelope, EnvelopeEvent, RecordName, RecordSet } from '@vixd/records';
import type { Heartbeat, RecordEvent } from '@vixd/records';
import { withNewYorkTimes } from '../times.ts';
import { askAdmission } from './session.ts';

export type Link = 'connecting' | 'connected' | 'no-redis' | 'disconnected' | 'signed-out';

export interface LiveState {
  link: Link;
  /** Those that the stream carries whole. `useRecord` gives the others. */
  records: RecordSet;
  /** The common fields of every record. */
  envelopes: Partial<Record<RecordName, Envelope>>;
  /** The gateway's wall time, which the browser's own clock may not match. */
  now: number;
  lastHeardAt: number | undefined;
}

/** Figures cannot be read much faster than this, and a phone pays for each byte. */
export const UPDATE_EVERY_MS = matchMedia('(pointer: coarse)').matches ? 2000 : 400;
/** The other underlyings' surfaces run to megabytes, so each is fetched only while it is shown. */
const BRIEF =
  'brief=smiles,local-vol,relative-value,slv:curve&whole=smiles:VIX,smiles:VXX,local-vol:VIX,local-vol:VXX';
/** Four heartbeats. A frozen gateway or a lost network leaves the socket open and silent. */
const SILENCE_LIMIT_MS = 8000;
const RETRY_AFTER_MS = 1500;
export const DISCONNECTED = 'The page is disconnected, so these figures are not being updated.';

/** Follows the gateway's event stream, and reopens it until it works. */
export class Connection {
  #link: Link = 'connecting';
  #records = new Map<RecordName, Envelope>();
  /** Those of which the stream carries only the common fields. */
  readonly #brief = new Set<RecordName>();
  /** Held from before a break, and dropped unless the gateway sends them again. */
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

  #listen(): void {
    const source = new EventSource(`v1/events?interval=${UPDATE_EVERY_MS}&${BRIEF}`);
    const on = <Data>(type: string, take: (data: Data) => void): void =>
      source.addEventListener(type, (event: MessageEvent<string>) => {
        take(JSON.parse(event.data) as Data);
        this.#lastHeardAt = this.#now();
        this.#expectNews();
        this.#changed();
      });
    const keep = ({ name, record }: EnvelopeEvent): void => {
      this.#records.set(name, { ...record, reasons: record.reasons.map(withNewYorkTimes) });
      this.#unconfirmed.delete(name);
    };
    on<RecordEvent>('message', keep);
    on<EnvelopeEvent>('envelope', (event) => {
      this.#brief.add(event.name);
      keep(event);
    });
    on<{ name: RecordName }>('removed', ({ name }) => this.#records.delete(name));
    on<Heartbeat>('heartbeat', (heartbeat) => this.#takeHeartbeat(heartbeat));
    source.onerror = () => this.#retry();
    this.#source = source;
    this.#expectNews();
  }

  #takeHeartbeat({ time, redis }: Heartbeat): void {
    // By the second heartbeat with Redis in reach, the gateway has sent all that it has.
    if (this.#link === 'connected') {
      for (const name of this.#unconfirmed) this.#records.delete(name);
      this.#unconfirmed.clear();
    }
    this.#link = redis === 'connected' ? 'connected' : 'no-redis';
    this.#clockOffsetMs = Date.parse(time) - Date.now();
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
    if (link === 'signed-out') this.#records.clear();
    for (const [name, record] of this.#records) {
      if (this.#unconfirmed.has(name)) continue;
      const status = record.status === 'unavailable' ? 'unavailable' : 'stale';
      this.#records.set(name, { ...record, status, reasons: [DISCONNECTED, ...record.reasons] });
      this.#unconfirmed.add(name);
    }
    this.#changed();
  }

  #close(): void {
    clearTimeout(this.#timer);
    this.#source?.close();
  }

  #now(): number {
    return Date.now() + this.#clockOffsetMs;
  }

  #changed(): void {
    if (this.#isFrameDue) return;
    this.#isFrameDue = true;
    requestAnimationFrame(() => {
      this.#isFrameDue = false;
      const whole = [...this.#records].filter(([name]) => !this.#brief.has(name));
      this.#onChange({
        link: this.#link,
        records: Object.fromEntries(whole) as RecordSet,
        envelopes: Object.fromEntries(this.#records),
        now: this.#now(),
        lastHeardAt: this.#lastHeardAt,
      });
    });
  }
}
