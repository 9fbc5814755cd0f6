// All that an adapter needs to know. An adapter speaks one vendor's protocol, and the base in
// `./base` does the rest: it reconnects, detects silence, keeps both sides of each quote, dates
// and coalesces them, keeps delayed quotes from live ones, hides secrets and reports the state.
import type { Calendar, Instant, IsoDate, OptionSpec, Quote, Right } from '@vixd/market';
import type { z } from 'zod';

/** A line of `registry.ts`. */
export interface Source<Schema extends z.ZodObject = z.ZodObject> {
  /** As in `--feed NAME`. */
  name: string;
  /**
   * A field `acmeApiKey` is read from `VIXD_ACME_API_KEY`. Start each with the source's name, and
   * make each optional or give it a default. Every address is a setting.
   */
  settings: Schema;
  /** The fields whose values must reach no log or record. */
  secrets?: readonly string[];
  /**
   * Runs once, and opens nothing. Throws an `InputError` that names any missing variable.
   * Whatever must outlive a connection, such as a token, belongs in its closure.
   */
  create(settings: z.infer<Schema>): Adapter;
}

export interface Adapter {
  /**
   * Connects, logs in, finds the contracts of `link.wanted`, passes each to `link.list`, and
   * subscribes. It resolves once subscribed, which is when its quotes start to flow, and goes on
   * reporting to `link` until `link.signal` aborts. Throwing is the same as `link.fail`.
   *
   * The base calls it again with a new link after any failure, and twice a day for new listings.
   * So an adapter never reconnects, resubscribes or lists again by itself.
   */
  open(link: Link): Promise<void>;
  /** For a setting that takes time to check, such as a file. Rejects with an `InputError`. */
  check?(): Promise<unknown>;
  /** False if an instrument's silence is no proof that its last quote stands. */
  restates?: boolean;
  /** The link is dead after this long without `link.heard`. Leave it out if silence is normal. */
  silenceMs?: number;
}

/** One connection's line to the base. Once `signal` has aborted, calls on it do nothing. */
export interface Link {
  /** Aborts when this connection is over, for any reason. Close sockets and timers then. */
  readonly signal: AbortSignal;
  readonly wanted: Wanted;
  readonly calendar: Calendar;
  /** The wall clock. Use no other for dates: tests set it. */
  now(): Instant;

  /**
   * Says what the vendor's `id` stands for, at any time before its first `update`. Gives false,
   * and lists nothing, if the instrument is not wanted, has settled or is an adjusted contract.
   */
  list(id: string, instrument: Instrument): boolean;
  /** Changes a listed instrument's quote. An id that is not listed is ignored. */
  update(id: string, change: QuoteChange): void;
  /**
   * For an adapter that takes turns among instruments: this one is no longer subscribed to. Its
   * last quote is sent but never restated, and its next `update` starts from nothing.
   */
  release(id: string): void;
  /** A listed future's settlement price for a trade date. Repeats are dropped. */
  settle(id: string, settlement: { date: IsoDate; price: number }): void;
  /** Passes on whole, dated events that need no listing. Resolves when they have been taken. */
  send(quotes: Quote[]): Promise<void>;

  /** Call on every frame, heartbeats too. With several sockets, name each: all are watched. */
  heard(socket?: string): void;
  /** Gives a function to await before each request. It rejects once `signal` has aborted. */
  pacer(requestsPerSecond: number): (requests?: number) => Promise<void>;
  /** Hides a secret that was not a setting, such as a token that the vendor issued. */
  hide(secret: string): void;
  /**
   * Tells the user, in the log, `vixd status` and the page, of something that does not end the
   * connection, such as a missing subscription. A topic holds one sentence; none clears it.
   */
  notice(topic: string, sentence?: string): void;
  /** Ends this connection. The base tries again with backoff, unless the error is a `Refusal`. */
  fail(error: Error): void;
}

/** What to subscribe to, by vixd's tickers. Skip what the vendor lacks, with a `notice`. */
export interface Wanted {
  indices: readonly string[];
  futures: readonly string[];
  etps: readonly string[];
  /** Ask for each of a row's `roots` and `aliases`. */
  options: readonly OptionSpec[];
}

/** `expiry` is the settlement date, which for VIX options is the day after the last trading day. */
export type Instrument =
  | { kind: 'index' | 'etp'; symbol: string }
  | { kind: 'future'; symbol: string; expiry: IsoDate }
  /** `root` is as listed, such as `VIXW` or `SPXW`. The base finds its underlying. */
  | { kind: 'option'; root: string; expiry: IsoDate; strike: number; right: Right };

/**
 * A price that is left out keeps its value. One that is given, but is not a finite number above
 * zero (`undefined`, NaN, 0, -1), is now missing.
 */
export interface QuoteChange {
  bid?: number;
  ask?: number;
  /** Give it only for an index: an old trade would stand in for a missing side. */
  last?: number;
  /** The quote's own time, if the vendor gives one. Otherwise the base dates it. */
  time?: Instant;
  /** How long the vendor holds this instrument back. Give it with every delayed change. */
  delaySeconds?: number;
}

/** Trying again cannot help, and may lock the account. The message says what the user must do. */
export class Refusal extends Error {}

/** The vendor asks for a pause: the next attempt comes no sooner than `waitMs`. */
export class RetryLater extends Error {
  readonly waitMs: number;

  constructor(message: string, waitMs: number) {
    super(message);
    this.waitMs = waitMs;
  }
}

/** Infers the type of `create`'s settings. */
export function defineSource<Schema extends z.ZodObject>(source: Source<Schema>): Source<Schema> {
  return source;
}
