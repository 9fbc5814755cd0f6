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

/** A point of the discount curve: a continuously compounded zero rate, as a fraction. */
export interface YieldQuote extends Stamped {
  kind: 'yield';
  days: number;
  last: number;
}

export type Close = Settlement | Nav;

/** Says that a close never had the value `last`, whenever that value was or will be sent. */
export interface Withdrawal extends Stamped {
  kind: 'withdrawal';
  of: Close['kind'];
  /** Only of a settlement. */
  expiry?: IsoDate;
  date: IsoDate;
  last: number;
  /** It takes back an earlier withdrawal of the same value. */
  undo?: true;
}

export type MarketQuote = IndexQuote | FutureQuote | OptionQuote | EtpQuote;

/** A quote event that passed validation. */
export type Quote = MarketQuote | Settlement | Nav | RateQuote | YieldQuote | Withdrawal;

/** Names what a quote is a price of. It is also the Kafka message key. */
export function instrumentId(quote: Quote): string {
  switch (quote.kind) {
    case 'option':
      return `option:${quote.symbol}:${quote.root ?? ''}:${quote.expiry}:${quote.strike}${quote.right}`;
    case 'future':
      return `future:${quote.symbol}:${quote.expiry}`;
    case 'yield':
      return `yield:${quote.symbol}:${quote.days}`;
    case 'settlement':
    case 'nav':
      return closeId(quote);
    case 'withdrawal':
      return withdrawalId(quote);
    default:
      return `${quote.kind}:${quote.symbol}`;
  }
}

/** The id of a close, or of the one that a withdrawal is about. */
export function closeId(quote: Close | Withdrawal): string {
  const kind = quote.kind === 'withdrawal' ? quote.of : quote.kind;
  const expiry = 'expiry' in quote ? `${quote.expiry}:` : '';
  return `${kind}:${quote.symbol}:${expiry}${quote.date}`;
}

/** The id of a withdrawal, or of the one that would withdraw this close's value. */
export function withdrawalId(quote: Close | Withdrawal): string {
  return `withdrawal:${closeId(quote)}:${quote.last}`;
}

export function isClose(quote: Quote): quote is Close {
  return quote.kind === 'settlement' || quote.kind === 'nav';
}

/** A withdrawal is neither simulated nor real, since it prices nothing. */
export function isSimulated(quote: Quote): boolean {
  return quote.origin === 'simulated' && quote.kind !== 'withdrawal';
}

/** Live or replayed. */
export function isReal(quote: Quote): boolean {
  return quote.origin !== 'simulated' && quote.kind !== 'withdrawal';
}

/** Closes and rates are not market quotes: they neither move market time nor age out. */
export function isMarketQuote(quote: Quote): quote is MarketQuote {
  const { kind } = quote;
  return kind === 'option' || kind === 'future' || kind === 'index' || kind === 'etp';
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
