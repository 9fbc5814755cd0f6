import {
  CLOCK_SKEW_MS,
  instrumentId,
  isWithdrawn,
  MINUTE_MS,
  type Instant,
  type MarketQuote,
  type Prices,
  type Venue,
} from '@vixd/market';
import type { SourceGroup } from '@vixd/records';
import type { QuoteChange } from '../source.ts';
import { emptied, groupOf } from './contracts.ts';
import { venueOf, type Hours } from './hours.ts';

/** Just inside the five minutes after which a front future counts as silent. */
const RESTATE_MS = 4 * MINUTE_MS;

/** Sides that arrive one by one cross for a moment. After this long, the quote is taken away. */
const CROSSED_MS = 2000;

const SIDES = ['bid', 'ask', 'last'] as const;

interface Entry {
  contract: MarketQuote;
  key: string;
  group: string;
  venue: Venue;
  prices: Prices;
  /** Absent until the vendor has said something, and again once it is released. */
  time?: Instant;
  delaySeconds?: number;
  crossedAt?: Instant;
  hasQuoted: boolean;
}

const MAX_NAMED = 5;

/** Turns a source's changes into whole, dated quotes. No price outlives its connection here. */
export class Book {
  readonly #hours: Hours;
  readonly #entries = new Map<string, Entry>();
  readonly #changed = new Set<Entry>();
  /** The time of each group's newest quote from the vendor, on this connection. */
  readonly #newest = new Map<string, Instant>();
  /** What the quote store holds from this source, on any connection. */
  readonly #sent = new Map<string, MarketQuote>();
  readonly #ready = new Map<string, MarketQuote>();

  constructor(hours: Hours) {
    this.#hours = hours;
  }

  /** Starts a new connection. */
  reset(): void {
    this.#entries.clear();
    this.#changed.clear();
    this.#newest.clear();
  }

  list(id: string, contract: MarketQuote): void {
    const key = instrumentId(contract);
    if (this.#entries.get(id)?.key === key) return;
    const [group, venue] = [groupOf(contract), venueOf(contract)];
    this.#entries.set(id, { contract, key, group, venue, prices: {}, hasQuoted: false });
  }

  contract(id: string): MarketQuote | undefined {
    return this.#entries.get(id)?.contract;
  }

  update(id: string, change: QuoteChange, now: Instant): void {
    const entry = this.#entries.get(id);
    if (!entry) return;
    const delaySeconds = change.delaySeconds || undefined;
    // A live side never joins a delayed one.
    if (delaySeconds !== entry.delaySeconds) entry.prices = {};
    const { prices } = entry;
    let hasMoved = false;
    for (const side of SIDES) {
      if (!(side in change)) continue;
      const price = change[side];
      if (price === undefined || !(price > 0 && price < Infinity)) {
        delete prices[side];
      } else {
        hasMoved ||= (prices[side] ?? price) !== price;
        prices[side] = price;
      }
    }
    // While the venue is shut, only a price that is seen to move is known to be new.
    const received = now - 1000 * (delaySeconds ?? 0);
    const undated = hasMoved ? received : this.#hours.lastOpen(entry.venue, received);
    // One time in the future would otherwise date its whole group there.
    const { time = 0 } = change;
    const isDated = time > 0 && time <= now + CLOCK_SKEW_MS;
    entry.time = Math.max(isDated ? time : undated, entry.time ?? 0);
    entry.delaySeconds = delaySeconds;
    entry.crossedAt = isCrossed(prices) ? (entry.crossedAt ?? now) : undefined;
    this.#changed.add(entry);
    if (isWithdrawn(prices)) return;
    entry.hasQuoted = true;
    this.#newest.set(entry.group, Math.max(entry.time, this.#newest.get(entry.group) ?? 0));
  }

  release(id: string): void {
    const entry = this.#entries.get(id);
    if (!entry) return;
    if (this.#changed.delete(entry)) this.#stage(entry);
    Object.assign(entry, { prices: {}, time: undefined, crossedAt: undefined });
  }

  /** One quote for each instrument that has changed since the last call. */
  take(now: Instant): MarketQuote[] {
    for (const entry of this.#changed) {
      if (entry.crossedAt !== undefined && now - entry.crossedAt < CROSSED_MS) continue;
      this.#changed.delete(entry);
      this.#stage(entry);
    }
    const quotes = [...this.#ready.values()];
    this.#ready.clear();
    return quotes;
  }

  /** A resting quote still stands for as long as the rest of its group is heard from. */
  restate(): void {
    for (const entry of this.#entries.values()) {
      const newest = this.#newest.get(entry.group) ?? 0;
      if (entry.time === undefined || newest - entry.time < RESTATE_MS) continue;
      if (isWithdrawn(entry.prices) || !this.#hours.isOpen(entry.venue, newest)) continue;
      entry.time = newest;
      this.#changed.add(entry);
    }
  }

  get isEmpty(): boolean {
    return this.#entries.size === 0;
  }

  get hasChanges(): boolean {
    return this.#changed.size + this.#ready.size > 0;
  }

  get hasAllQuoted(): boolean {
    return [...this.#entries.values()].every(({ hasQuoted }) => hasQuoted);
  }

  /**
   * Takes away the options that an earlier connection quoted and this one has not, since fresh
   * neighbours would hide their age. Any other instrument is judged by its own.
   */
  dropLeftovers(now: Instant): void {
    const heard = [...this.#entries.values()].filter((entry) => entry.hasQuoted);
    const keys = new Set(heard.map(({ key }) => key));
    for (const [key, quote] of this.#sent) {
      if (keys.has(key) || quote.kind !== 'option') continue;
      if (!this.#hours.isOpen(venueOf(quote), now - 1000 * (quote.delaySeconds ?? 0))) continue;
      this.#sent.delete(key);
      if (!isWithdrawn(quote)) this.#ready.set(key, emptied(quote));
    }
  }

  /** The named groups come first, whether or not anything in them is listed. */
  count(groups: string[]): SourceGroup[] {
    const counts = new Map<string, SourceGroup>();
    const countOf = (name: string): SourceGroup => {
      const count = counts.get(name) ?? { name, listed: 0, quoted: 0, neverQuoted: [] };
      counts.set(name, count);
      return count;
    };
    groups.forEach(countOf);
    for (const [id, { group, hasQuoted }] of this.#entries) {
      const count = countOf(group);
      count.listed += 1;
      if (hasQuoted) count.quoted += 1;
      else if (count.neverQuoted.length < MAX_NAMED) count.neverQuoted.push(id);
    }
    return [...counts.values()];
  }

  #stage({ contract, key, venue, time, delaySeconds, ...entry }: Entry): void {
    if (time === undefined) return;
    const prices = isCrossed(entry.prices) ? {} : entry.prices;
    const before = this.#sent.get(key);
    const lostSide = SIDES.some((side) => before?.[side] !== undefined && !(side in prices));
    // Quotes are emptied after the close. The last ones should go stale, not vanish.
    if ((lostSide || isWithdrawn(prices)) && !this.#hours.isOpen(venue, time)) return;
    // The store keeps the newest, and a vendor's present quote may be dated before a restated one.
    if (before && before.delaySeconds === delaySeconds) time = Math.max(time, before.time);
    // The gate may hold this one back, and then the last of the other kind would seem to stand.
    else if (before && this.#hours.isOpen(venue, time)) {
      this.#ready.delete(key);
      this.#ready.set(`${key} ${before.delaySeconds}`, emptied(before));
    }
    const quote = { ...contract, time, ...prices, ...(delaySeconds && { delaySeconds }) };
    this.#sent.set(key, quote);
    this.#ready.set(key, quote);
  }
}

function isCrossed({ bid = 0, ask = Infinity }: Prices): boolean {
  return bid > ask;
}
