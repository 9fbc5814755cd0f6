import { isMarketQuote, type Book, type Instant, type Quote } from '@vixd/market';
import type { Redis } from 'ioredis';
import { Lane } from '../lane.ts';
import { connectRedis } from '../redis/connection.ts';
import type { RunningService, ServiceContext } from '../service.ts';
import { BOOK_KEYS } from './keys.ts';
import { Progress } from './progress.ts';
import { lagOf, parseBookState, type BookState } from './state.ts';
import { BookStore, emptyBook } from './store.ts';

/** Which parts of the book changed. Closes and the rate count as both. */
export interface BookChange {
  ticks: boolean;
  options: boolean;
}

export interface FollowOptions {
  /** Also called, with both parts, when `feed.doubt` changes. */
  onChange: (changed: BookChange) => void;
}

/** The feed as all ingest processes together have seen it. */
export interface FeedState {
  accepted: number;
  rejected: Record<string, number>;
  /** Events in the log that ingest has yet to read. */
  lag: number;
  /** Wall time of the last valid event. */
  lastReceivedAt: Instant | undefined;
  /** The book may be partial or old, so no figure from it is current. */
  catchingUp: boolean;
  /** While `catchingUp`, the cause, as a sentence for a record's reasons. */
  doubt: string | undefined;
}

/** Keeps a copy of the stored book in memory, and says whenever that copy cannot be trusted. */
export function followBook(context: ServiceContext, options: FollowOptions): BookFollower {
  return new BookFollower(context, options);
}

const CHECK_INTERVAL_MS = 1000;
const UNREACHABLE = 'Redis is unreachable, so new quotes cannot be read.';
const RELOADING = 'The book of quotes is being read from Redis.';
const EVERYTHING: BookChange = { ticks: true, options: true };

/**
 * Changes arrive on a channel, numbered. A gap, a reconnection or a stored state that disagrees
 * with the last change all lead to the same thing as start-up: reading the whole book.
 */
export class BookFollower implements RunningService {
  readonly #context: ServiceContext;
  readonly #options: FollowOptions;
  readonly #listener: Redis;
  readonly #reader: Redis;
  readonly #store: BookStore;
  readonly #checks: Lane;
  readonly #timer: NodeJS.Timeout;
  readonly #progress = new Progress();
  #book: Book;
  #state: BookState | undefined;
  /** Why the copy is not in step with Redis. */
  #fault: string | undefined = UNREACHABLE;
  /** The changes that arrive while the book is being read. */
  #early: string[] | undefined;
  #announcedDoubt: string | undefined = UNREACHABLE;
  #stopped = false;

  constructor(context: ServiceContext, options: FollowOptions) {
    this.#context = context;
    this.#options = options;
    this.#book = emptyBook(context.settings);
    this.#checks = new Lane({ run: () => this.#check(), onError: (error) => this.#fail(error) });
    this.#listener = this.#connect().on('message', (_, text: string) => this.#receive(text));
    this.#reader = this.#connect();
    this.#store = new BookStore(this.#reader);
    this.#timer = setInterval(() => this.#checks.request(), CHECK_INTERVAL_MS);
  }

  /** Read it afresh each time: a reload replaces it. */
  get book(): Book {
    return this.#book;
  }

  get feed(): FeedState {
    const [state, doubt] = [this.#state, this.#doubt()];
    return {
      accepted: state?.accepted ?? 0,
      rejected: state?.rejected ?? {},
      lag: state ? lagOf(state) : 0,
      lastReceivedAt: state?.receivedAt,
      catchingUp: doubt !== undefined,
      doubt,
    };
  }

  /**
   * Call it after a break in publishing. Whatever caused that, such as a full Redis, may have
   * stopped ingest too, for less time than it takes to notice.
   */
  reconsider(): void {
    this.#progress.reconsider(this.#context.now());
  }

  problems(): string[] {
    return this.#fault === undefined ? [] : [this.#fault];
  }

  async stop(): Promise<void> {
    this.#stopped = true;
    clearInterval(this.#timer);
    this.#listener.disconnect();
    this.#reader.disconnect();
    await this.#checks.stop();
  }

  #connect(): Redis {
    return connectRedis(this.#context, { autoResubscribe: false })
      .on('ready', () => this.#checks.request())
      .on('close', () => this.#lose(UNREACHABLE));
  }

  async #check(): Promise<void> {
    if (this.#listener.status !== 'ready' || this.#reader.status !== 'ready') return;
    if (this.#fault !== undefined) return this.#reload();
    const before = this.#state;
    const stored = await this.#store.state();
    await this.#awaitChanges();
    if (this.#fault !== undefined) return;
    if (!isBetween(before, stored, this.#state)) return this.#lose(RELOADING);
    if (stored && this.#state === before) this.#advance(stored);
    this.#announce();
  }

  async #reload(): Promise<void> {
    const early: string[] = (this.#early = []);
    await this.#listener.subscribe(BOOK_KEYS.changes);
    const { state, quotes } = await this.#store.read();
    await this.#awaitChanges();
    if (this.#early !== early) return;
    // Without a stored book the old copy stays, for the last figures to be shown as stale.
    if (state) this.#book = emptyBook(this.#context.settings);
    for (const quote of quotes) this.#book.apply(quote);
    this.#state = state;
    this.#progress.restart(state, this.#context.now());
    this.#fault = this.#early = undefined;
    for (const text of early) this.#apply(text, true);
    this.#announce(EVERYTHING);
  }

  /** Redis answers in order, so every change published before this call arrives before it ends. */
  async #awaitChanges(): Promise<void> {
    await this.#listener.ping();
  }

  #receive(text: string): void {
    if (this.#early) return void this.#early.push(text);
    try {
      this.#announce(this.#apply(text));
    } catch (error) {
      this.#fail(error);
    }
  }

  /** An early change may be one that the read already included. */
  #apply(text: string, wasEarly = false): BookChange | undefined {
    const last = this.#state;
    const newline = text.indexOf('\n');
    const state = parseBookState(text.slice(0, newline).split(' '));
    if (!state || this.#fault !== undefined) return undefined;
    const step = state.epoch === last?.epoch ? state.revision - last.revision : undefined;
    if (wasEarly && step !== undefined && step <= 0) return undefined;
    if (step !== 1) return void this.#lose(RELOADING);
    const changed = { ticks: false, options: false };
    for (const quote of JSON.parse(text.slice(newline + 1)) as Quote[]) {
      this.#book.apply(quote);
      if (quote.kind !== 'option') changed.ticks = true;
      if (quote.kind === 'option' || !isMarketQuote(quote)) changed.options = true;
    }
    if (state.prunedAt === state.revision) this.#book.prune();
    this.#advance(state);
    return changed.ticks || changed.options ? changed : undefined;
  }

  #advance(state: BookState): void {
    this.#state = state;
    this.#progress.observe(state, this.#context.now());
  }

  #fail(error: unknown): void {
    if (this.#stopped) return;
    this.#context.log.warn({ cause: (error as Error).message }, 'Could not follow the book');
    this.#early = undefined;
    this.#fault ??= RELOADING;
    this.#announce();
  }

  #lose(fault: string): void {
    this.#early = undefined;
    this.#fault = fault;
    this.#checks.request();
    this.#announce();
  }

  #doubt(): string | undefined {
    return this.#fault ?? this.#progress.doubt(this.#context.now());
  }

  #announce(changed?: BookChange): void {
    const doubt = this.#doubt();
    const news = doubt === this.#announcedDoubt ? changed : EVERYTHING;
    this.#announcedDoubt = doubt;
    if (news && !this.#stopped) this.#options.onChange(news);
  }
}

type MaybeState = BookState | undefined;

/** Whether a stored state is one that the follower passed through while it was being read. */
function isBetween(before: MaybeState, stored: MaybeState, after: MaybeState): boolean {
  if (!before || !stored || !after) return stored === before;
  const { epoch, revision } = stored;
  return epoch === before.epoch && revision >= before.revision && revision <= after.revision;
}
