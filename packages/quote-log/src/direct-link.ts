import { randomBytes } from 'node:crypto';
import {
  formatEvent,
  isClose,
  isReal,
  isSimulated,
  PRUNE_EVERY_QUOTES,
  QuoteCache,
  slotOf,
  type Instant,
  type Quote,
} from '@vixd/market';
import { Lane, type ServiceContext } from '@vixd/service';
import type { BatchHandler, EventBatch, Extent, QuoteSink, QuoteSource } from './transport.ts';

type LinkContext = Pick<ServiceContext, 'now' | 'settings'>;

/** Joins a feed to ingest within one process, in place of Kafka. */
export function directLink(context?: LinkContext): { sink: QuoteSink; source: QuoteSource } {
  const link = new DirectLink(context);
  return {
    sink: { send: (quotes) => link.send(quotes), close: () => Promise.resolve(link.release()) },
    source: link,
  };
}

/**
 * A log of one partition, compacted as soon as it is read. Whatever offset ingest goes back to,
 * the newest quote of each slot stands for all that came after it. Every value of a close is kept,
 * since the newest may be withdrawn.
 */
class DirectLink implements QuoteSource {
  readonly #partition = `direct/${randomBytes(4).toString('hex')}`;
  readonly #now: () => Instant;
  readonly #maxQuoteAgeMs: number | undefined;
  readonly #kept = new Map<string, Quote>();
  readonly #deliveries = new Lane({ run: () => this.#deliver(), onError: () => this.release() });
  #cache: QuoteCache;
  #isReal = false;
  #handle: BatchHandler | undefined;
  #unread: Quote[] = [];
  #senders: (() => void)[] = [];
  #position = 0;
  #end = 0;
  #prunedAt = 0;
  #receivedAt: Instant | undefined;
  #stopped = false;

  constructor(context?: LinkContext) {
    this.#now = context?.now ?? Date.now;
    this.#maxQuoteAgeMs = context && context.settings.maxQuoteAgeSeconds * 1000;
    this.#cache = new QuoteCache({ maxQuoteAgeMs: this.#maxQuoteAgeMs });
  }

  send(quotes: readonly Quote[]): Promise<void> {
    this.#receivedAt = quotes.length > 0 ? this.#now() : this.#receivedAt;
    return this.append(quotes);
  }

  append(quotes: readonly Quote[]): Promise<void> {
    if (this.#stopped || quotes.length === 0) return Promise.resolve();
    this.#unread = this.#unread.concat(quotes);
    this.#end += quotes.length;
    this.#deliveries.request();
    return new Promise((resolve) => this.#senders.push(resolve));
  }

  /** Lets every waiting sender go on. */
  release(): void {
    for (const resolve of this.#senders.splice(0)) resolve();
  }

  survey(): Promise<Map<string, Extent>> {
    const extent = { start: 0, end: this.#end, keepsCloses: true };
    return Promise.resolve(new Map([[this.#partition, extent]]));
  }

  start(handle: BatchHandler): void {
    this.#handle = handle;
    this.#deliveries.request();
  }

  seek(partition: string, offset: number): void {
    if (partition !== this.#partition) return;
    this.#position = offset;
    this.#deliveries.request();
  }

  problems(): string[] {
    return [];
  }

  async stop(): Promise<void> {
    this.#stopped = true;
    await this.#deliveries.stop();
    this.release();
  }

  async #deliver(): Promise<void> {
    if (!this.#handle || this.#position === this.#end) return;
    const waiting = this.#senders.length;
    const batch = this.#takeBatch();
    this.#position = await this.#handle(batch);
    for (const resolve of this.#senders.splice(0, waiting)) resolve();
    if (this.#position !== this.#end) this.#deliveries.request();
  }

  #takeBatch(): EventBatch {
    const isRedelivery = this.#position !== this.#end - this.#unread.length;
    const quotes = isRedelivery ? [...this.#kept.values(), ...this.#unread] : this.#unread;
    this.#unread = [];
    return {
      partition: this.#partition,
      from: this.#position,
      next: this.#end,
      end: this.#end,
      messages: quotes.map((quote) => ({ value: formatEvent(quote) })),
      receivedAt: this.#receivedAt,
      isRedelivery,
      settle: (reading) => this.#keep(reading.quotes),
    };
  }

  #keep(quotes: Quote[]): void {
    if (!this.#isReal && quotes.some(isReal)) {
      this.#isReal = true;
      this.#cache = new QuoteCache({ maxQuoteAgeMs: this.#maxQuoteAgeMs });
      for (const [slot, quote] of this.#kept) if (isSimulated(quote)) this.#kept.delete(slot);
    }
    for (const quote of quotes) {
      if (this.#isReal && isSimulated(quote)) continue;
      const slot = slotOf(quote);
      if (isClose(quote)) this.#keepClose(`${slot}=${quote.last}`, quote);
      else if (this.#cache.apply(quote, slot)) this.#kept.set(slot, quote);
    }
    if (this.#end - this.#prunedAt < PRUNE_EVERY_QUOTES) return;
    this.#prunedAt = this.#end;
    for (const slot of this.#cache.prune()) this.#kept.delete(slot);
  }

  /** Of two values with one time the later wins, so they are kept in the order that they came. */
  #keepClose(key: string, close: Quote): void {
    if (close.time < (this.#kept.get(key)?.time ?? -Infinity)) return;
    this.#kept.delete(key);
    this.#kept.set(key, close);
  }
}
