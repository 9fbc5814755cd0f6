import { randomBytes } from 'node:crypto';
import {
  QuoteCache,
  isReal,
  isSimulated,
  type Instant,
  type Quote,
  type RejectReason,
} from '@vixd/market';
import type { EventBatch, Extent } from '@vixd/quote-log';
import { QUOTE_STORE_KEYS } from '@vixd/records';
import type { Settings } from '@vixd/service';
import type { Redis } from 'ioredis';
import { coalesce, type Changes, type Refusals } from './changes.ts';
import { READ, REMOVE, SCRIPT_KEYS, SURVEY, TURN_REAL, WRITE } from './scripts.ts';
import { parseStoreState, type StoreState } from './state.ts';

export type RejectCounts = Partial<Record<RejectReason, number>>;

/** A run of a partition's offsets, with what its messages came to. */
export interface StoreUpdate extends Omit<EventBatch, 'messages' | 'settle'> {
  quotes: readonly Quote[];
  rejected: RejectCounts;
}

type Market = NonNullable<StoreState['market']>;

export type WriteResult =
  /** `displaced` counts the simulated quotes that the first real one removed. */
  | { outcome: 'written'; accepted: number; rejected: RejectCounts; displaced: number }
  /** The quote store is at another offset: it was rolled back, or another process wrote first. */
  | { outcome: 'moved'; offset: number }
  /** Redis has no quote store, or the quote store does not know the partition. A survey mends both. */
  | { outcome: 'lost' };

/** Yesterday's slots, today's and the closes can each be full. */
const FULL_DAYS = 3;
const PAGE_SIZE = 500;

/** The quote store in Redis. Any number of processes may write it at once. */
export class QuoteStore {
  readonly #redis: Redis;

  constructor(redis: Redis) {
    this.#redis = redis;
  }

  /** Undefined if Redis has no quote store. */
  async state(): Promise<StoreState | undefined> {
    return parseStoreState(
      Object.entries(await this.#redis.hgetall(QUOTE_STORE_KEYS.state)).flat(),
    );
  }

  /** The whole quote store at one instant. */
  async read(): Promise<{ state: StoreState | undefined; quotes: Quote[] }> {
    const [entries, quotes] = await READ.run(this.#redis, SCRIPT_KEYS, []);
    return { state: parseStoreState(entries), quotes: JSON.parse(quotes) as Quote[] };
  }

  async quoteIn<Held extends Quote>(slot: string): Promise<Held | undefined> {
    const text = await this.#redis.hget(QUOTE_STORE_KEYS.quotes, slot);
    return text === null ? undefined : (JSON.parse(text) as Held);
  }

  /** Records where each partition ends. Starts a quote store, from the log's start, if there is none. */
  async survey(extents: Map<string, Extent>, now: Instant): Promise<StoreState> {
    const bounds = [...extents].flatMap(([name, { start, end, logId = '', keepsCloses }]) => {
      return [name, start, end, logId, keepsCloses ? 1 : 0];
    });
    const entries = await SURVEY.run(this.#redis, SCRIPT_KEYS, [newEpoch(), now, ...bounds]);
    const state = parseStoreState(entries);
    if (!state)
      throw new Error(
        `${QUOTE_STORE_KEYS.state} has no epoch. Delete it to rebuild the quote store.`,
      );
    return state;
  }

  /** Drops the offsets of a log that nothing reads any more. */
  async forget(partition: string): Promise<void> {
    const fields = ['offset', 'end', 'log'].map((field) => `${field}:${partition}`);
    await this.#redis.hdel(QUOTE_STORE_KEYS.state, ...fields);
  }

  /**
   * Applies the update in one atomic step. The limit is on each day's slots, so that a flood of
   * symbols cannot keep out the next day's quotes, whose arrival is what ages the flood out.
   * Simulated quotes are refused in a batch or a store that has a real one.
   */
  async write(update: StoreUpdate, maxInstruments: number): Promise<WriteResult> {
    const refusals: Refusals = new Map();
    let market = marketOf(update.quotes);
    let admitted = market === 'real' ? withoutSimulated(update) : update;
    let displaced = 0;
    // Each refusal takes events out of the batch or the simulated market out of the store, so this ends.
    for (;;) {
      const changes = coalesce(admitted.quotes, refusals);
      const counts = countsOf(admitted, changes);
      const args: (string | number)[] = [header(admitted, counts, market, maxInstruments)];
      for (const [slot, { since, quote }] of changes.bySlot) {
        args.push(slot, since, JSON.stringify(quote));
      }
      const [outcome, ...details] = await WRITE.run(this.#redis, SCRIPT_KEYS, args);
      if (outcome === 'written') return { outcome, ...counts, displaced };
      if (outcome === 'moved') return { outcome, offset: Number(details[0]) };
      if (outcome === 'lost') return { outcome };
      if (outcome === 'other-market' && market === 'real') {
        displaced += await TURN_REAL.run(this.#redis, SCRIPT_KEYS, [newEpoch()]);
      } else if (outcome === 'other-market') {
        [market, admitted] = ['none', withoutSimulated(update)];
      }
      for (let index = 0; index < details.length; index += 2) {
        const [slot, cause] = details.slice(index, index + 2);
        refusals.set(slot, cause === 'full' || cause === 'withdrawn' ? cause : Number(cause));
      }
    }
  }

  /** Removes the quotes that no snapshot can need, a page at a time so as not to delay a tick. */
  async prune(settings: Settings): Promise<number> {
    const cache = emptyCache(settings);
    const times = new Map<string, Instant>();
    for await (const page of this.#redis.hscanStream(QUOTE_STORE_KEYS.quotes, {
      count: PAGE_SIZE,
    })) {
      const entries = page as string[];
      for (let index = 0; index < entries.length; index += 2) {
        const quote = JSON.parse(entries[index + 1]) as Quote;
        if (cache.apply(quote, entries[index])) times.set(entries[index], quote.time);
      }
    }
    if (cache.holdsSimulated && (await this.state())?.market === 'real') {
      // An ingest process of version 0.1 is writing too. The next survey sorts the quotes out.
      await this.#redis.hdel(QUOTE_STORE_KEYS.state, 'market');
      return 0;
    }
    const slots = cache.prune();
    let removed = 0;
    while (slots.length > 0) {
      const page = slots.splice(-PAGE_SIZE).flatMap((slot) => [slot, times.get(slot) ?? 0]);
      removed += await REMOVE.run(this.#redis, SCRIPT_KEYS, page);
    }
    return removed;
  }
}

export function emptyCache({ rate, maxQuoteAgeSeconds }: Settings): QuoteCache {
  return new QuoteCache({ rate, maxQuoteAgeMs: maxQuoteAgeSeconds * 1000 });
}

function newEpoch(): string {
  return randomBytes(6).toString('hex');
}

function marketOf(quotes: readonly Quote[]): Market {
  if (quotes.some(isReal)) return 'real';
  return quotes.some(isSimulated) ? 'simulated' : 'none';
}

/** A refused simulator must not hide that the real feed is silent. */
function withoutSimulated(update: StoreUpdate): StoreUpdate {
  if (!update.quotes.some(isSimulated)) return update;
  const quotes = update.quotes.filter((quote) => !isSimulated(quote));
  const rejected = { ...update.rejected, simulated: update.quotes.length - quotes.length };
  const receivedAt = quotes.some(isReal) ? update.receivedAt : undefined;
  return { ...update, quotes, rejected, receivedAt };
}

interface Counts {
  accepted: number;
  rejected: RejectCounts;
}

function countsOf(update: StoreUpdate, changes: Changes): Counts {
  const { accepted, outOfOrder, overLimit, withdrawn } = changes;
  const { damaged } = update.rejected;
  // Damage to a copy is a loss of its own, which no earlier reading counted.
  if (update.isRedelivery) return { accepted: 0, rejected: damaged ? { damaged } : {} };
  const rejected = { ...update.rejected };
  if (outOfOrder > 0) rejected['out-of-order'] = outOfOrder;
  if (overLimit > 0) rejected['too-many-instruments'] = overLimit;
  if (withdrawn > 0) rejected.withdrawn = withdrawn;
  return { accepted, rejected };
}

/** Offsets and times travel as text, since Lua would write a large number with an exponent. */
function header(
  update: StoreUpdate,
  { accepted, rejected }: Counts,
  market: Market,
  maxPerDay: number,
): string {
  const counts: Record<string, number> = { accepted };
  for (const [reason, count] of Object.entries(rejected)) counts[`rejected:${reason}`] = count;
  return JSON.stringify({
    partition: update.partition,
    from: String(update.from),
    next: String(update.next),
    end: String(update.end),
    receivedAt: String(update.receivedAt ?? 0),
    counts,
    market,
    maxPerDay,
    maxSlots: FULL_DAYS * maxPerDay,
  });
}
