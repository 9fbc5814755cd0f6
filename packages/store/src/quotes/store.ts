import { randomBytes } from 'node:crypto';
import { QuoteCache, type Instant, type Quote, type RejectReason } from '@vixd/market';
import type { EventBatch, Extent } from '@vixd/quote-log';
import { QUOTE_STORE_KEYS } from '@vixd/records';
import type { Settings } from '@vixd/service';
import type { Redis } from 'ioredis';
import { coalesce, type Changes, type Refusals } from './changes.ts';
import { READ, REMOVE, SCRIPT_KEYS, SURVEY, WRITE } from './scripts.ts';
import { parseStoreState, type StoreState } from './state.ts';

export type RejectCounts = Partial<Record<RejectReason, number>>;

/** A run of a partition's offsets, with what its messages came to. */
export interface StoreUpdate extends Omit<EventBatch, 'messages' | 'settle'> {
  quotes: readonly Quote[];
  rejected: RejectCounts;
}

export type WriteResult =
  | { outcome: 'written'; accepted: number; rejected: RejectCounts }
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

  /** Records where each partition ends. Starts a quote store, from the log's start, if there is none. */
  async survey(extents: Map<string, Extent>, now: Instant): Promise<StoreState> {
    const bounds = [...extents].flatMap(([name, { start, end }]) => [name, start, end]);
    const epoch = randomBytes(6).toString('hex');
    const entries = await SURVEY.run(this.#redis, SCRIPT_KEYS, [epoch, now, ...bounds]);
    const state = parseStoreState(entries);
    if (!state)
      throw new Error(
        `${QUOTE_STORE_KEYS.state} has no epoch. Delete it to rebuild the quote store.`,
      );
    return state;
  }

  /** Drops the offsets of a log that nothing reads any more. */
  async forget(partition: string): Promise<void> {
    await this.#redis.hdel(QUOTE_STORE_KEYS.state, `offset:${partition}`, `end:${partition}`);
  }

  /**
   * Applies the update in one atomic step. The limit is on each day's slots, so that a flood of
   * symbols cannot keep out the next day's quotes, whose arrival is what ages the flood out.
   */
  async write(update: StoreUpdate, maxInstruments: number): Promise<WriteResult> {
    const refusals: Refusals = new Map();
    // Each refusal takes events out of the batch, so this ends.
    for (;;) {
      const changes = coalesce(update.quotes, refusals);
      const counts = countsOf(update, changes);
      const args: (string | number)[] = [header(update, counts, maxInstruments)];
      for (const [slot, { since, quote }] of changes.bySlot) {
        args.push(slot, since, JSON.stringify(quote));
      }
      const [outcome, ...details] = await WRITE.run(this.#redis, SCRIPT_KEYS, args);
      if (outcome === 'written') return { outcome, ...counts };
      if (outcome === 'moved') return { outcome, offset: Number(details[0]) };
      if (outcome === 'lost') return { outcome };
      for (let index = 0; index < details.length; index += 2) {
        const time = details[index + 1];
        refusals.set(details[index], time ? Number(time) : 'full');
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

interface Counts {
  accepted: number;
  rejected: RejectCounts;
}

function countsOf(update: StoreUpdate, { accepted, outOfOrder, overLimit }: Changes): Counts {
  if (update.isRedelivery) return { accepted: 0, rejected: {} };
  const rejected = { ...update.rejected };
  if (outOfOrder > 0) rejected['out-of-order'] = outOfOrder;
  if (overLimit > 0) rejected['too-many-instruments'] = overLimit;
  return { accepted, rejected };
}

/** Offsets and times travel as text, since Lua would write a large number with an exponent. */
function header(update: StoreUpdate, { accepted, rejected }: Counts, maxPerDay: number): string {
  const counts: Record<string, number> = { accepted };
  for (const [reason, count] of Object.entries(rejected)) counts[`rejected:${reason}`] = count;
  return JSON.stringify({
    partition: update.partition,
    from: String(update.from),
    next: String(update.next),
    end: String(update.end),
    receivedAt: String(update.receivedAt ?? 0),
    counts,
    maxPerDay,
    maxSlots: FULL_DAYS * maxPerDay,
  });
}
