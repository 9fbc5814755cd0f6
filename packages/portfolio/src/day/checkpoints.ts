import {
  addDays,
  DEFAULT_MAX_QUOTE_AGE_MS,
  isMarketQuote,
  isoTime,
  markPrice,
  MINUTE_MS,
  PRUNE_EVERY_QUOTES,
  QuoteCache,
  settlementTime,
  VIX_OPTIONS,
  type Calendar,
  type Instant,
  type IsoDate,
  type MarketQuote,
  type Quote,
  type QuoteCacheOptions,
  type Snapshot,
} from '@vixd/market';

/** A moment of a file that the day's profit may depend on. */
export interface Checkpoint {
  snapshot: Snapshot;
  /** The index's lowest and highest quotes since the checkpoint before, for barriers. */
  indexRange: number[];
  /** Whether the index has just jumped. That tick is not in the range: the snapshot has it. */
  hasJumped: boolean;
}

export interface CheckpointOptions extends QuoteCacheOptions {
  calendar: Calendar;
  /** Keeps only the checkpoints that the files' last day needs. */
  lastDayOnly?: boolean;
}

/** A few misdated quotes after the last day must not push out the day before it. */
const TRADE_DATES_KEPT = 5;
/** Each checkpoint has its own closes, and a month of them is enough to find a day's start. */
const CLOSES_KEPT_DAYS = 31;
/** An index tick this far from the last, in the logarithm, is set against the rest of the market. */
const INDEX_JUMP = 0.1;

/**
 * The markets that a daemon would have remembered, had it been sent these quotes in time order:
 * each one's first sight, and its last before a close, an expiry or a long silence, and each
 * jump of the index. The last checkpoint is the end of the quotes.
 */
export async function findCheckpoints(
  oldestFirst: AsyncIterable<Quote[]>,
  { calendar, lastDayOnly, ...options }: CheckpointOptions,
): Promise<Checkpoint[]> {
  const cache = new QuoteCache(options);
  const watch = new DayWatch(calendar, options.maxQuoteAgeMs ?? DEFAULT_MAX_QUOTE_AGE_MS);
  const byDate = new Map<IsoDate, Checkpoint[]>();
  const take = (): Checkpoint | undefined => {
    cache.prune();
    const snapshot = cache.snapshot();
    return snapshot && { snapshot, ...watch.restart() };
  };
  const keep = (checkpoint: Checkpoint | undefined): void => {
    if (!checkpoint) return;
    const date = calendar.tradeDate(checkpoint.snapshot.marketTime);
    const lean = { ...checkpoint, snapshot: withRecentCloses(checkpoint.snapshot) };
    byDate.set(date, [...(byDate.get(date) ?? []), lean]);
    if (lastDayOnly && byDate.size > TRADE_DATES_KEPT) byDate.delete([...byDate.keys()][0]);
  };
  let count = 0;
  for await (const quotes of oldestFirst) {
    for (const quote of quotes) {
      if (isMarketQuote(quote)) {
        if (watch.endsMoment(quote.time)) keep(take());
        watch.note(quote);
      }
      cache.apply(quote);
      if (++count % PRUNE_EVERY_QUOTES === 0) cache.prune();
    }
  }
  return [...byDate.values(), take() ?? []].flat();
}

function withRecentCloses(snapshot: Snapshot): Snapshot {
  const { closes, marketTime } = snapshot;
  const oldest = addDays(isoTime(marketTime).slice(0, 10), -CLOSES_KEPT_DAYS);
  const recent = <T>(byDate: Record<IsoDate, T>): Record<IsoDate, T> =>
    Object.fromEntries(Object.entries(byDate).filter(([date]) => date >= oldest));
  const { settlements, lastFutures } = closes;
  const kept = { settlements: recent(settlements), lastFutures: recent(lastFutures) };
  return { ...snapshot, closes: { ...closes, ...kept } };
}

/** Follows a stream's market quotes, and tells when the market as it stands is worth keeping. */
class DayWatch {
  readonly #calendar: Calendar;
  readonly #maxQuoteAgeMs: number;
  readonly #listed = new Set<string>();
  /** Today's close, and the times at which contracts settle. */
  #deadlines: Instant[] = [];
  #tradeDate = '';
  #time = -Infinity;
  #takenAt = -Infinity;
  #hasNews = false;
  #lastOption: Instant | undefined;
  #index: number | undefined;
  #indexRange: number[] = [];
  #hasJumped = false;

  constructor(calendar: Calendar, maxQuoteAgeMs: number) {
    this.#calendar = calendar;
    this.#maxQuoteAgeMs = maxQuoteAgeMs;
  }

  endsMoment(next: Instant): boolean {
    const time = this.#time;
    if (next === time || time === -Infinity) return false;
    if (this.#hasJumped) return true;
    // What is first quoted within one minute is kept together.
    if (this.#hasNews && next - this.#takenAt >= MINUTE_MS) return true;
    if (this.#lastOption !== undefined && next - this.#lastOption > this.#maxQuoteAgeMs)
      return true;
    return this.#deadlines.some((deadline) => time <= deadline && deadline < next);
  }

  note(quote: MarketQuote): void {
    if (Math.floor(quote.time / MINUTE_MS) !== Math.floor(this.#time / MINUTE_MS)) {
      this.#enterDayOf(quote.time);
    }
    this.#time = quote.time;
    if (quote.kind === 'option') this.#lastOption = quote.time;
    if (quote.kind === 'index' && quote.symbol === VIX_OPTIONS.symbol) {
      this.#noteIndex(markPrice(quote));
    }
    const expiry = 'expiry' in quote ? quote.expiry : '';
    const root = quote.kind === 'option' ? quote.root : undefined;
    const listing = quote.kind + (root ?? quote.symbol) + expiry;
    if (this.#listed.has(listing)) return;
    this.#listed.add(listing);
    this.#hasNews = true;
    if (expiry === this.#tradeDate)
      this.#deadlines.push(settlementTime(quote.symbol, expiry, root) - 1);
  }

  /** Call it at each checkpoint. Gives what the index did since the last. */
  restart(): Omit<Checkpoint, 'snapshot'> {
    const path = { indexRange: this.#indexRange, hasJumped: this.#hasJumped };
    this.#hasJumped = false;
    [this.#indexRange, this.#hasNews, this.#lastOption] = [[], false, undefined];
    this.#takenAt = this.#time;
    return path;
  }

  #noteIndex(level: number | undefined): void {
    if (!level) return;
    this.#hasJumped ||= !this.#index || Math.abs(Math.log(level / this.#index)) > INDEX_JUMP;
    this.#index = level;
    if (this.#hasJumped) return;
    const levels = [...this.#indexRange, level];
    this.#indexRange = [Math.min(...levels), Math.max(...levels)];
  }

  #enterDayOf(time: Instant): void {
    const tradeDate = this.#calendar.tradeDate(time);
    if (tradeDate === this.#tradeDate) return;
    this.#tradeDate = tradeDate;
    this.#deadlines = [this.#calendar.closeTime(tradeDate)];
    this.#listed.clear();
  }
}
