import { join } from 'node:path';
import {
  DEFAULT_MAX_QUOTE_AGE_MS,
  InputError,
  instrumentId,
  isClose,
  isWithdrawn,
  QuoteCache,
  standardCalendar,
  withdrawalId,
  type Instant,
  type IsoDate,
  type MarketQuote,
  type Quote,
  type QuoteCacheOptions,
  type Snapshot,
} from '@vixd/market';
import { dayOf, daysIn, EARLIEST_CLOSE_MS, ignoreMissing, spanOf, type Market } from './layout.ts';
import { ParquetFile, type Span } from './parquet-input.ts';
import { CHECKPOINTS, lastFuturesPath, Partition, readWhole } from './partition.ts';
import { CLOSES, QUOTES, type LastingEvent } from './tables.ts';

/** A day with fewer quotes than this may be a misdated stray, which does not move market time. */
const FEWEST_FOR_A_MARKET = 3;

/** The events that were recorded in one market of an archive. */
export class ArchivedQuotes {
  readonly #root: string;
  readonly #market: Market;

  constructor(root: string, market: Market) {
    [this.#root, this.#market] = [root, market];
  }

  /** The days that have all their quotes, oldest first. */
  days(): Promise<IsoDate[]> {
    return daysIn(join(this.#root, this.#market, QUOTES.name));
  }

  /** Those, and the days of which retention has left the closing quotes. */
  async closingDays(): Promise<IsoDate[]> {
    const kept = await daysIn(join(this.#root, this.#market, CHECKPOINTS, QUOTES.name));
    return [...new Set([...kept, ...(await this.days())])].sort();
  }

  /** A day's events in the order of their arrival: its closes and rates, and then its market quotes. */
  async *ofDay(day: IsoDate, to: Instant = spanOf(day).to): AsyncGenerator<Quote[]> {
    yield* this.#closes().rows({ from: spanOf(day).from, to });
    yield* this.#quotes(day).rows({ to });
  }

  /** How many market quotes a day has, and the times of the first and the last. */
  async extentOf(day: IsoDate): Promise<Required<Span> & { quotes: number }> {
    const partition = this.#quotes(day);
    const extent = { from: Infinity, to: -Infinity, quotes: 0 };
    for (const part of await partition.parts()) {
      const file = await ParquetFile.open(partition.partPath(part));
      await file.close();
      for (const { from, to, rows } of file.groups) {
        [extent.from, extent.to] = [Math.min(extent.from, from), Math.max(extent.to, to)];
        extent.quotes += rows;
      }
    }
    return extent;
  }

  /** Settlements, closing values, rates, yields and withdrawals up to a time, less what was withdrawn. */
  async closes(to: Instant = Infinity): Promise<LastingEvent[]> {
    const { rows } = await this.#closes().latest(to);
    const isStanding = standing(rows);
    return rows.filter(isStanding).sort(byTime);
  }

  /** Each future's last quote before and after each day's close, up to the last checkpoint. */
  async lastFutures(to: Instant = Infinity): Promise<MarketQuote[]> {
    const path = lastFuturesPath(this.#root, this.#market);
    return (await readWhole<MarketQuote>(path, { to }).catch(ignoreMissing)) ?? [];
  }

  /** Events that rebuild the quote store of a moment, oldest first. The day before's close is among them. */
  async storeAt(time: Instant, maxQuoteAgeMs = DEFAULT_MAX_QUOTE_AGE_MS): Promise<Quote[]> {
    const today = time < Infinity ? dayOf(time) : '9999';
    const days = (await this.closingDays()).filter((day) => day <= today);
    const found: Quote[][] = [];
    let [marketTime, markets, from] = [-Infinity, 0, time];
    for (const day of days.toReversed()) {
      if (markets >= 2 && spanOf(day).to < marketTime - maxQuoteAgeMs) break;
      const { rows } = await this.#quotes(day).latest(time);
      if (day === today) await this.#refuseIfThinned(day, time);
      found.push(rows);
      from = spanOf(day).from;
      if (rows.length < FEWEST_FOR_A_MARKET) continue;
      markets += 1;
      marketTime = rows.reduce((newest, quote) => Math.max(newest, quote.time), marketTime);
    }
    found.push(await this.lastFutures(from - 1), await this.closes(time));
    return found.reverse().flat().sort(byTime);
  }

  /** What the calculations would have read at a moment. Undefined before the first event. */
  async snapshotAt(time: Instant, options: QuoteCacheOptions = {}): Promise<Snapshot | undefined> {
    const cache = new QuoteCache(options);
    for (const quote of await this.storeAt(time, options.maxQuoteAgeMs)) cache.apply(quote);
    cache.prune();
    return cache.snapshot();
  }

  /** Each instrument's last quote in the hour up to a day's close, or else its last one after it. */
  async closing(day: IsoDate): Promise<MarketQuote[]> {
    const close = standardCalendar.closeTime(day);
    const { rows } = await this.#quotes(day).latest();
    const chosen = new Map<string, MarketQuote>();
    for (const quote of rows.filter(({ time }) => time >= close - EARLIEST_CLOSE_MS).sort(byTime)) {
      const id = instrumentId(quote);
      if (!chosen.has(id)) chosen.set(id, quote);
    }
    return [...chosen.values()].filter((quote) => !isWithdrawn(quote));
  }

  /** The number of the last file that a day's checkpoints cover. */
  async lastCheckpointOf(day: IsoDate): Promise<number | undefined> {
    return (await this.#quotes(day).checkpoints()).at(-1)?.part;
  }

  async #refuseIfThinned(day: IsoDate, time: Instant): Promise<void> {
    const partition = this.#quotes(day);
    const next = (await partition.checkpoints()).find((one) => one.time > time);
    if (!next || (await partition.parts()).includes(next.part)) return;
    throw new InputError(
      `Retention has removed the quotes of ${day} at that time, or their file was moved away.`,
    );
  }

  #quotes(day: IsoDate): Partition<MarketQuote> {
    return new Partition(this.#root, { market: this.#market, table: QUOTES, day });
  }

  #closes(): Partition<LastingEvent> {
    return new Partition(this.#root, { market: this.#market, table: CLOSES });
  }
}

/** Tells the events that count from the closes that the newest of these events have withdrawn. */
export function standing(events: readonly Quote[]): (event: Quote) => boolean {
  const withdrawals = events.filter((one) => one.kind === 'withdrawal').sort(byTime);
  const withdrawn = new Map(withdrawals.map((one) => [withdrawalId(one), !one.undo]));
  return (event) => !isClose(event) || !withdrawn.get(withdrawalId(event));
}

export function byTime(a: Quote, b: Quote): number {
  return a.time - b.time;
}
