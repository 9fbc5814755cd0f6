import type { Instant, IsoDate } from './time.ts';

export type Right = 'C' | 'P';

/** Where quotes come from. An event that does not say is live. */
export type Origin = 'live' | 'replay' | 'simulated';

interface Stamped {
  /** The event's `ts`. */
  time: Instant;
  symbol: string;
  origin?: Origin;
  /** How long the vendor holds this quote back. Absent if it does not. */
  delaySeconds?: number;
}

/** A side that is absent is `undefined`, never zero. With all three absent, the quote is withdrawn. */
export interface Prices {
  bid?: number;
  ask?: number;
  last?: number;
}

export interface IndexQuote extends Stamped, Prices {
  kind: 'index';
}

export interface FutureQuote extends Stamped, Prices {
  kind: 'future';
  expiry: IsoDate;
}

export interface OptionQuote extends Stamped, Prices {
  kind: 'option';
  expiry: IsoDate;
  strike: number;
  right: Right;
  /** Only where it names a different contract from the symbol's own, as `SPXW` and `VXX1` do. */
  root?: string;
}

export interface EtpQuote extends Stamped, Prices {
  kind: 'etp';
}

/** A future's daily settlement price. */
export interface Settlement extends Stamped {
  kind: 'settlement';
  expiry: IsoDate;
  date: IsoDate;
  last: number;
}

/** A product's closing indicative value. */
export interface Nav extends Stamped {
  kind: 'nav';
  date: IsoDate;
  last: number;
  sharesOutstanding?: number;
}

/** The 13-week bill rate, as a fraction. */
export interface RateQuote extends Stamped {
  kind: 'rate';
  last: number;
}

export type MarketQuote = IndexQuote | FutureQuote | OptionQuote | EtpQuote;

/** A quote event that passed validation. */
export type Quote = MarketQuote | Settlement | Nav | RateQuote;

/** Names what a quote is a price of. It is also the Kafka message key. */
export function instrumentId(quote: Quote): string {
  switch (quote.kind) {
    case 'option':
      return `option:${quote.symbol}:${quote.root ?? ''}:${quote.expiry}:${quote.strike}${quote.right}`;
    case 'future':
      return `future:${quote.symbol}:${quote.expiry}`;
    case 'settlement':
      return `settlement:${quote.symbol}:${quote.expiry}:${quote.date}`;
    case 'nav':
      return `nav:${quote.symbol}:${quote.date}`;
    default:
      return `${quote.kind}:${quote.symbol}`;
  }
}

/** Closes and the rate are not market quotes: they neither move market time nor age out. */
export function isMarketQuote(quote: Quote): quote is MarketQuote {
  return quote.kind !== 'settlement' && quote.kind !== 'nav' && quote.kind !== 'rate';
}

export function isTwoSided<T extends Prices>(quote: T): quote is T & { bid: number; ask: number } {
  return quote.bid !== undefined && quote.ask !== undefined;
}

export function isWithdrawn({ bid, ask, last }: Prices): boolean {
  return bid === undefined && ask === undefined && last === undefined;
}

/** The mid of a two-sided quote, or else the last price. */
export function markPrice(quote: Prices): number | undefined {
  return isTwoSided(quote) ? (quote.bid + quote.ask) / 2 : quote.last;
}
