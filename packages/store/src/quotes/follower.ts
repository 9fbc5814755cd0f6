import { isMarketQuote, type QuoteCache, type Instant, type Quote } from '@vixd/market';
import { QUOTE_STORE_KEYS } from '@vixd/records';
import { Lane, type RunningService, type ServiceContext } from '@vixd/service';
import type { Redis } from 'ioredis';
import { connectRedis } from '../redis/connection.ts';
import { Progress } from './progress.ts';
import { lagOf, parseStoreState, type StoreState } from './state.ts';
import { QuoteStore, emptyCache } from './store.ts';

/** Which parts of the quote store changed. Closes and the rate count as both. */
export interface QuoteChange {
  ticks: boolean;
  options: boolean;
  /** The tickers that were quoted. Absent if any may have. */
  symbols?: ReadonlySet<string>;
}

export interface FollowOptions {
  /** Also called, with both parts, when `feed.staleReason` changes. */
  onChange: (changed: QuoteChange) => void;
}

/** The feed as all ingest processes together have seen it. */
export interface FeedState {
  accepted: number;
  rejected: Record<string, number>;
  /** Events in the log that ingest has yet to read. */
  lag: number;
  /** Wall time of the last valid event. */
  lastReceivedAt: Instant | undefined;
  /** The quote store may be partial or old, so no figure from it is current. */
  catchingUp: boolean;
  /** While `catchingUp`, the cause, as a sentence for a record's reasons. */
  staleReason: string | undefined;
}

/** Keeps a copy of the stored cache in memory, and says whenever that copy cannot be trusted. */
export function followQuotes(context: ServiceContext, options: FollowOptions): QuoteFollower {
  return new QuoteFollower(context, options);
}

const CHECK_INTERVAL_MS = 1000;
const UNREACHABLE = 'Redis is unreachable, so new quotes cannot be read.';
const RELOADING = 'The quote store is being read from Redis.';
const EVERYTHING: QuoteChange = { ticks: true, options: true };

/**
 * Changes arrive on a channel, numbered. A gap, a reconnection or a stored state that disagrees
 * with the last change all lead to the same thing as start-up: reading the whole quote store.
 */
export class QuoteFollower implements RunningService {
  readonly #context: ServiceContext;
  readonly #options: FollowOptions;
  readonly #listener: Redis;
  readonly #reader: Redis;
  readonly #store: QuoteStore;
  readonly #checks: Lane;
  readonly #timer: NodeJS.Timeout;
  readonly #progress = new Progress();
  #cache: QuoteCache;
  /** The copy from before this epoch, until the quote store has been level with the log once. */
  #earlier: QuoteCache | undefined;
  #state: StoreState | undefined;
  /** Why the copy is not in step with Redis. */
  #fault: string | undefined = UNREACHABLE;
  /** The changes that arrive while the quote store is being read. */
  #early: string[] | undefined;
  #announcedReason: string | undefined = UNREACHABLE;
  #stopped = false;

  constructor(context: ServiceContext, options: FollowOptions) {
    this.#context = context;
    this.#options = options;
    this.#cache = emptyCache(context.settings);
    this.#checks = new Lane({ run: () => this.#check(), onError: (error) => this.#fail(error) });
    this.#listener = this.#connect().on('message', (_, text: string) => this.#receive(text));
    this.#reader = this.#connect();
    this.#store = new QuoteStore(this.#reader);
    this.#timer = setInterval(() => this.#checks.request(), CHECK_INTERVAL_MS);
  }

  /**
   * Read it afresh each time: a reload replaces it. A rebuild may meet a log's simulated quotes
   * before its real ones, so they are not shown until the whole log has been read.
   */
  get cache(): QuoteCache {
    return this.#earlier && this.#cache.holdsSimulated ? this.#earlier : this.#cache;
  }

  get feed(): FeedState {
    const [state, staleReason] = [this.#state, this.#staleReason()];
    return {
      accepted: state?.accepted ?? 0,
      rejected: state?.rejected ?? {},
      lag: state ? lagOf(state) : 0,
      lastReceivedAt: state?.receivedAt,
      catchingUp: staleReason !== undefined,
      staleReason,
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
    await this.#listener.subscribe(QUOTE_STORE_KEYS.changes);
    const { state, quotes } = await this.#store.read();
    await this.#awaitChanges();
    if (this.#early !== early) return;
    // Without a stored cache the old copy stays, for the last figures to be shown as stale.
    if (state?.epoch !== this.#state?.epoch) this.#earlier = this.cache;
    if (state) this.#cache = emptyCache(this.#context.settings);
    for (const quote of quotes) this.#cache.apply(quote);
    this.#state = state;
    this.#progress.restart(state, this.#context.now());
    if (state) this.#noteLevel(state);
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
  #apply(text: string, wasEarly = false): QuoteChange | undefined {
    const last = this.#state;
    const newline = text.indexOf('\n');
    const state = parseStoreState(text.slice(0, newline).split(' '));
    if (!state || this.#fault !== undefined) return undefined;
    const step = state.epoch === last?.epoch ? state.revision - last.revision : undefined;
    if (wasEarly && step !== undefined && step <= 0) return undefined;
    if (step !== 1) return void this.#lose(RELOADING);
    const changed = { ticks: false, options: false, symbols: new Set<string>() };
    for (const quote of JSON.parse(text.slice(newline + 1)) as Quote[]) {
      this.#cache.apply(quote);
      changed.symbols.add(quote.symbol);
      if (quote.kind !== 'option') changed.ticks = true;
      if (quote.kind === 'option' || !isMarketQuote(quote)) changed.options = true;
    }
    if (state.prunedAt === state.revision) this.#cache.prune();
    this.#advance(state);
    return changed.ticks || changed.options ? changed : undefined;
  }

  #advance(state: StoreState): void {
    this.#state = state;
    this.#progress.observe(state, this.#context.now());
    this.#noteLevel(state);
  }

  #noteLevel(state: StoreState): void {
    if (!this.#earlier) return;
    const isLevel = lagOf(state) === 0 || !this.#progress.staleReason(this.#context.now());
    if (isLevel) this.#earlier = undefined;
  }

  #fail(error: unknown): void {
    if (this.#stopped) return;
    this.#context.log.warn({ cause: (error as Error).message }, 'Could not follow the quote store');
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

  #staleReason(): string | undefined {
    return this.#fault ?? this.#progress.staleReason(this.#context.now());
  }

  #announce(changed?: QuoteChange): void {
    const staleReason = this.#staleReason();
    const news = staleReason === this.#announcedReason ? changed : EVERYTHING;
    this.#announcedReason = staleReason;
    if (news && !this.#stopped) this.#options.onChange(news);
  }
}

type MaybeState = StoreState | undefined;

/** Whether a stored state is one that the follower passed through while it was being read. */
function isBetween(before: MaybeState, stored: MaybeState, after: MaybeState): boolean {
  if (!before || !stored || !after) return stored === before;
  const { epoch, revision } = stored;
  return epoch === before.epoch && revision >= before.revision && revision <= after.revision;
}
