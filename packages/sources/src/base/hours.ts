import {
  INDEX_SYMBOLS,
  MINUTE_MS,
  tradingTime,
  type Calendar,
  type Instant,
  type MarketQuote,
  type Venue,
} from '@vixd/market';

/** Every session starts and ends on a quarter of an hour. */
const QUARTER_MS = 15 * MINUTE_MS;

export function venueOf({ kind, symbol }: MarketQuote): Venue {
  if (kind === 'future') return 'futures';
  return INDEX_SYMBOLS.includes(symbol) ? 'index' : 'stock';
}

/** When each venue trades. */
export class Hours {
  readonly #calendar: Calendar;
  readonly #lastClose = new Map<Venue, { quarter: Instant; close: Instant }>();

  constructor(calendar: Calendar) {
    this.#calendar = calendar;
  }

  isOpen(venue: Venue, time: Instant): boolean {
    const { regularMs, overnightMs } = tradingTime(this.#calendar, venue, [time, time + 1]);
    return regularMs + overnightMs > 0;
  }

  /** The time itself while the venue is open, and otherwise its last close. */
  lastOpen(venue: Venue, time: Instant): Instant {
    if (this.isOpen(venue, time)) return time;
    const quarter = time - (time % QUARTER_MS);
    const known = this.#lastClose.get(venue);
    if (known?.quarter === quarter) return known.close;
    let close = quarter;
    while (!this.isOpen(venue, close - 1)) close -= QUARTER_MS;
    this.#lastClose.set(venue, { quarter, close });
    return close;
  }
}
