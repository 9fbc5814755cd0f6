import type {
  EtpQuote,
  FutureQuote,
  IndexQuote,
  Nav,
  OptionQuote,
  Origin,
  RateQuote,
  Settlement,
  YieldQuote,
} from './quote.ts';
import type { Instant, IsoDate } from './time.ts';

/** What the cache knows of the past, by date. Nothing here ages out with market time. */
export interface Closes {
  /** VX settlement prices, by date and then by expiry. */
  settlements: Record<IsoDate, Record<IsoDate, Settlement>>;
  /** The last quote of each VX future at or before a day's close, by date and then by expiry. */
  lastFutures: Record<IsoDate, Record<IsoDate, FutureQuote>>;
  /** Each product's closing values, oldest first. */
  navs: Record<string, Nav[]>;
  /** The last rate of each day that had one, oldest first. */
  rates: RateQuote[];
  /** The last yield of each day and maturity, oldest first. Absent if there are none. */
  yields?: YieldQuote[];
  /** The `withdrawalId` of each withdrawn close, so that no history brings it back. Absent if none is. */
  withdrawn?: string[];
}

/**
 * The cache at one moment, less its options. Immutable plain data, so it crosses threads.
 * It holds no withdrawn, expired or old quote.
 */
export interface TickSnapshot {
  /** Depends only on what the cache holds, not on the order of arrival. */
  id: string;
  marketTime: Instant;
  origin: Origin;
  /** The bill rate in force, as a fraction. Discount through `conventionsOf`. */
  rate: number;
  rateSource: 'event' | 'configured';
  indices: Record<string, IndexQuote>;
  /** VX futures, weeklies too, by expiry. */
  futures: FutureQuote[];
  /** The last quote of a future that settled within the last day. Absent on other days. */
  settledFutures?: FutureQuote[];
  /** ES futures, by expiry. Absent if none is quoted. */
  equityFutures?: FutureQuote[];
  etps: Record<string, EtpQuote>;
  /** The same object until a close changes, so it can key a cache. */
  closes: Closes;
  /** The symbols whose options are quoted but are not in the table of terms. Absent if none is. */
  unknownUnderlyings?: string[];
  /** Quotes that are set aside because they are dated far after the rest of the market. */
  misdated: number;
}

export interface Snapshot extends TickSnapshot {
  /**
   * Options by underlying, in order of expiry, strike and right. Other roots are included.
   * Each list is the same object until one of its quotes changes.
   */
  options: Record<string, OptionQuote[]>;
}
