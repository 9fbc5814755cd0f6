import { collectCloses, rateInForce } from './closes.ts';
import { findOptionSpec } from './contract-lookup.ts';
import { ES_FUTURE, VX_FUTURE } from './contract-table.ts';
import { Fingerprint } from './fingerprint.ts';
import { Listing } from './listing.ts';
import { MarketClock } from './market-clock.ts';
import {
  closeId,
  isClose,
  isMarketQuote,
  isSimulated,
  withdrawalId,
  type Withdrawal,
  type MarketQuote,
  type Origin,
  type Quote,
} from './quote.ts';
import { slotDate, slotOf } from './slot.ts';
import type { Closes, Snapshot, TickSnapshot } from './snapshot.ts';
import { DAY_MS, HOUR_MS, type Instant } from './time.ts';

export interface QuoteCacheOptions {
  /** The rate that applies until a `rate` event arrives. */
  rate?: number;
  /** A quote that is this much older than market time drops out of the snapshot. */
  maxQuoteAgeMs?: number;
}

export const DEFAULT_MAX_QUOTE_AGE_MS = 8 * HOUR_MS;

/** Pruning this often keeps a file of many days in flat memory. */
export const PRUNE_EVERY_QUOTES = 100_000;

/** Futures' last prices stand in for missing settlements, so they are kept far longer. */
const FUTURES_HISTORY_MS = 400 * DAY_MS;

/** The newest quote of each instrument: a mutable buffer that emits immutable snapshots. */
export class QuoteCache {
  readonly #configuredRate: number;
  readonly #maxQuoteAgeMs: number;
  readonly #slots = new Map<string, Quote>();
  readonly #fingerprint = new Fingerprint();
  readonly #clock = new MarketClock(() => ({
    times: this.#marketQuotes().map((quote) => quote.time),
    instruments: this.instruments,
  }));
  readonly #ticks = new Listing<Exclude<MarketQuote, { kind: 'option' }>>();
  readonly #chains = new Map<string, Listing<Extract<Quote, { kind: 'option' }>>>();
  #closes: { day: string; value: Closes } | undefined;
  #newest: Quote | undefined;
  #simulated = 0;

  constructor({ rate = 0, maxQuoteAgeMs = DEFAULT_MAX_QUOTE_AGE_MS }: QuoteCacheOptions = {}) {
    this.#configuredRate = rate;
    this.#maxQuoteAgeMs = maxQuoteAgeMs;
  }

  /** Slots in use. */
  get size(): number {
    return this.#slots.size;
  }

  /** Indices, futures, products and options that have a quote. */
  get instruments(): number {
    return [this.#ticks, ...this.#chains.values()].reduce((count, { size }) => count + size, 0);
  }

  /** Those whose options have a quote. */
  get underlyings(): string[] {
    return [...this.#chains].flatMap(([symbol, { size }]) => (size > 0 ? symbol : []));
  }

  /** One simulated quote makes every snapshot simulated, whatever else the cache holds. */
  get holdsSimulated(): boolean {
    return this.#simulated > 0;
  }

  /** Undefined while the cache is empty. With closes alone, the newest close's time. */
  get marketTime(): Instant | undefined {
    const { time } = this.#clock;
    return Number.isFinite(time) ? time : this.#newest?.time;
  }

  /**
   * Keeps a quote, or returns false if its slot holds a newer one or its value was withdrawn.
   * On a tie the later call wins.
   */
  apply(quote: Quote, slot: string = slotOf(quote)): boolean {
    const held = this.#slots.get(slot);
    if (held && held.time > quote.time) return false;
    if (this.#isWithdrawnClose(quote)) return false;
    if (held) this.#tally(slot, held, -1);
    this.#tally(slot, quote, 1);
    this.#slots.set(slot, quote);
    if (quote.kind === 'withdrawal') this.#withdraw(quote);
    else if (quote.time >= (this.#newest?.time ?? -Infinity)) this.#newest = quote;
    if (this.#isClose(quote)) this.#closes = undefined;
    if (!isMarketQuote(quote)) return true;

    this.#clock.observe(quote.time);
    if (quote.kind === 'option') {
      const chain = this.#chains.get(quote.symbol) ?? new Listing();
      this.#chains.set(quote.symbol, chain);
      chain.set(slot, quote);
    } else {
      this.#ticks.set(slot, quote);
    }
    return true;
  }

  /** Forgets the quotes that no later snapshot can need, and returns their slots. */
  prune(): string[] {
    const marketTime = this.#clock.time;
    const pruned: string[] = [];
    for (const [slot, quote] of this.#slots) {
      const keptMs = quote.kind === 'future' ? FUTURES_HISTORY_MS : this.#maxQuoteAgeMs;
      if (!isMarketQuote(quote) || quote.time >= marketTime - keptMs) continue;
      this.#slots.delete(slot);
      this.#tally(slot, quote, -1);
      (quote.kind === 'option' ? this.#chains.get(quote.symbol) : this.#ticks)?.delete(slot);
      pruned.push(slot);
    }
    return pruned;
  }

  /** Everything but the options: cheap enough for every tick. Undefined while the cache is empty. */
  ticks(): TickSnapshot | undefined {
    const { marketTime } = this;
    if (marketTime === undefined) return undefined;
    const closes = this.#closesAt(marketTime);
    const rate = rateInForce(closes, marketTime);
    const snapshot: TickSnapshot = {
      id: this.#fingerprint.toString(),
      marketTime,
      origin: this.#origin(),
      rate: rate ?? this.#configuredRate,
      rateSource: rate === undefined ? 'configured' : 'event',
      indices: {},
      futures: [],
      etps: {},
      closes,
      misdated: this.#clock.misdated,
    };
    for (const quote of this.#ticks.current(marketTime, this.#maxQuoteAgeMs)) {
      if (quote.kind === 'index') snapshot.indices[quote.symbol] = quote;
      else if (quote.kind === 'etp') snapshot.etps[quote.symbol] = quote;
      else if (quote.symbol === VX_FUTURE.symbol) snapshot.futures.push(quote);
      else if (quote.symbol === ES_FUTURE.symbol) (snapshot.equityFutures ??= []).push(quote);
    }
    for (const quote of this.#ticks.settled(marketTime, DAY_MS)) {
      if (quote.kind !== 'future' || quote.symbol !== VX_FUTURE.symbol) continue;
      (snapshot.settledFutures ??= []).push(quote);
    }
    for (const symbol of this.underlyings) {
      if (!findOptionSpec(symbol)) (snapshot.unknownUnderlyings ??= []).push(symbol);
    }
    return snapshot;
  }

  /** The whole cache, or with the options of some underlyings only. Undefined while it is empty. */
  snapshot(underlyings?: readonly { symbol: string }[]): Snapshot | undefined {
    const ticks = this.ticks();
    if (!ticks) return undefined;
    const options: Snapshot['options'] = {};
    for (const [symbol, chain] of this.#chains) {
      if (underlyings && !underlyings.some((one) => one.symbol === symbol)) continue;
      const quotes = chain.current(ticks.marketTime, this.#maxQuoteAgeMs);
      if (quotes.length > 0) options[symbol] = quotes;
    }
    return { ...ticks, options };
  }

  #origin(): Origin {
    if (this.holdsSimulated) return 'simulated';
    return this.#newest?.origin ?? 'live';
  }

  #tally(slot: string, quote: Quote, change: 1 | -1): void {
    this.#fingerprint.toggle(slot, quote);
    if (isSimulated(quote)) this.#simulated += change;
  }

  #isWithdrawnClose(quote: Quote): boolean {
    const withdrawal = isClose(quote) ? this.#slots.get(withdrawalId(quote)) : undefined;
    return withdrawal?.kind === 'withdrawal' && !withdrawal.undo;
  }

  #withdraw(withdrawal: Withdrawal): void {
    const slot = closeId(withdrawal);
    const close = this.#slots.get(slot);
    if (!close || !this.#isWithdrawnClose(close)) return;
    this.#slots.delete(slot);
    this.#tally(slot, close, -1);
  }

  #marketQuotes(): MarketQuote[] {
    return [...this.#slots.values()].filter(isMarketQuote);
  }

  #isClose(quote: Quote): boolean {
    if (quote.kind !== 'future') return !isMarketQuote(quote);
    return this.#closes !== undefined && slotDate(quote.time) < this.#closes.day;
  }

  #closesAt(marketTime: Instant): Closes {
    const day = slotDate(marketTime + 1);
    if (this.#closes?.day !== day) {
      this.#closes = { day, value: collectCloses(this.#slots.values(), marketTime) };
    }
    return this.#closes.value;
  }
}

/** The snapshot of a cache that holds these quotes. Undefined if there are none. */
export function snapshotOf(
  quotes: Iterable<Quote>,
  options?: QuoteCacheOptions,
): Snapshot | undefined {
  const cache = new QuoteCache(options);
  for (const quote of quotes) cache.apply(quote);
  return cache.snapshot();
}
