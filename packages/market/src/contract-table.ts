// The table of terms. Whatever depends on which contract something is, is read from here.
import { standardCalendar } from './calendar.ts';
import { newYorkTime, weekday, type Instant, type IsoDate } from './time.ts';

/** The terms of one underlying's listed options. */
export interface OptionSpec {
  symbol: string;
  /** The roots that deliver the underlying itself. Any other, such as `VXX1`, is adjusted. */
  roots: readonly string[];
  /** Roots that are only another name for the symbol's own. */
  aliases?: readonly string[];
  /** What moves it: the VX futures, or the S&P 500. */
  complex: 'volatility' | 'equity';
  /** How far it moves, against VIX or a product. Tolerances on its price are scaled by this. */
  moveSize: number;
  exercise: 'european' | 'american';
  /** Each expiry's own VX future, or one spot price that is carried to every expiry. */
  forward: 'future' | 'carry';
  /** Dollars for each point of an option's price. */
  multiplier: number;

  settlesAt(expiry: IsoDate, root?: string): Instant;
}

export const VIX_OPTIONS: OptionSpec = {
  symbol: 'VIX',
  roots: ['VIX'],
  aliases: ['VIXW'],
  complex: 'volatility',
  moveSize: 1,
  exercise: 'european',
  forward: 'future',
  multiplier: 100,
  settlesAt: openingAuction,
};

export const VXX_OPTIONS = etpOptions('VXX');

export const SPX_OPTIONS: OptionSpec = {
  symbol: 'SPX',
  roots: ['SPX', 'SPXW'],
  complex: 'equity',
  moveSize: 0.2,
  exercise: 'european',
  forward: 'carry',
  multiplier: 100,

  settlesAt: (expiry, root = 'SPX') => (root === 'SPX' ? openingAuction : stockClose)(expiry),
};

/** One row for each underlying. */
export const OPTION_SPECS: readonly OptionSpec[] = [
  VIX_OPTIONS,
  VXX_OPTIONS,
  ...['UVXY', 'SVXY', 'UVIX', 'SVIX', 'VIXY', 'VXZ', 'VIXM'].map(etpOptions),
  SPX_OPTIONS,
];

/** The terms that the options on every exchange-traded product share. */
export function etpOptions(symbol: string): OptionSpec {
  const terms = { exercise: 'american', forward: 'carry', multiplier: 100 } as const;
  return {
    symbol,
    roots: [symbol],
    complex: 'volatility',
    moveSize: 1,
    ...terms,
    settlesAt: stockClose,
  };
}

export const VX_FUTURE = { symbol: 'VX', multiplier: 1000, settlesAt: openingAuction } as const;

/** The mini settles with VX, at a tenth of its size. */
export const MINI_FUTURE = { ...VX_FUTURE, symbol: 'VXM', multiplier: 100 } as const;

/** The E-mini S&P 500 future. It settles at the same opening auction as SPX's standard options. */
export const ES_FUTURE = { symbol: 'ES', multiplier: 50, settlesAt: openingAuction } as const;

/** The micro settles with ES, at a tenth of its size. */
export const MICRO_ES_FUTURE = { ...ES_FUTURE, symbol: 'MES', multiplier: 5 } as const;

/** The fund that holds the S&P 500. A share is worth about a tenth of the index. */
export const SPY_FUND = { symbol: 'SPY', shareOfIndex: 0.1 } as const;

/** Tickers that name an index, which has a level but cannot be held. */
export const INDEX_SYMBOLS = ['VIX', 'VVIX', 'SPX', 'VIX1D', 'VIX9D', 'VIX3M', 'VIX6M'];

/** The product that always has a record, and whose fair value follows every tick. */
export const HEADLINE_PRODUCT = 'VXX';

export function stockClose(expiry: IsoDate): Instant {
  return newYorkTime(lastDayOf(expiry), 16);
}

/** Every shock asks again, and the answer takes longer to work out than an option's price. */
const auctions = new Map<IsoDate, Instant>();

function openingAuction(expiry: IsoDate): Instant {
  let time = auctions.get(expiry);
  if (time === undefined) auctions.set(expiry, (time = newYorkTime(lastDayOf(expiry), 9, 30)));
  return time;
}

const SATURDAY = 6;

/** Old files date options by the Saturday after their last trading day. */
function lastDayOf(expiry: IsoDate): IsoDate {
  return weekday(expiry) === SATURDAY ? standardCalendar.previousTradingDay(expiry) : expiry;
}
