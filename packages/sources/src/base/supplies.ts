import { isWithdrawn, MINUTE_MS, type Instant, type MarketQuote, type Venue } from '@vixd/market';
import type { SourceSupply } from '@vixd/records';
import { groupOf } from './contracts.ts';
import { venueOf, type Hours } from './hours.ts';

/** After this long, the quotes' own age shows that they have stopped. */
export const AGE_SHOWS_MS = 15 * MINUTE_MS;

interface Supply extends Omit<SourceSupply, 'interrupted'> {
  venue: Venue;
  /** The wall time at which its newest quote was due. */
  heardAt: Instant;
  isBroken: boolean;
}

/** What a source has streamed to the quote store, and which of that it is not keeping current. */
export class Supplies {
  readonly #hours: Hours;
  readonly #groups = new Map<string, Supply>();

  constructor(hours: Hours) {
    this.#hours = hours;
  }

  /** These have been taken. */
  note(quotes: MarketQuote[]): void {
    for (const quote of quotes) {
      const { symbol, kind, time, delaySeconds = 0 } = quote;
      const delayed = delaySeconds > 0;
      const key = `${groupOf(quote)} ${delayed}`;
      const known = this.#groups.get(key);
      if (!known && isWithdrawn(quote)) continue;
      const heardAt = Math.max(time + 1000 * delaySeconds, known?.heardAt ?? 0);
      const venue = venueOf(quote);
      this.#groups.set(key, { symbol, kind, delayed, venue, heardAt, isBroken: false });
    }
  }

  interrupt(): void {
    for (const supply of this.#groups.values()) supply.isBroken = true;
  }

  /** A new connection may bring back the options and not the futures, so each group is awaited. */
  list(now: Instant, isBack: boolean): SourceSupply[] {
    return [...this.#groups.values()].map(({ venue, heardAt, isBroken, ...supply }) => {
      const isDue = (): boolean => now - heardAt < AGE_SHOWS_MS && this.#hours.isOpen(venue, now);
      return { ...supply, interrupted: isBroken && (!isBack || isDue()) };
    });
  }
}
