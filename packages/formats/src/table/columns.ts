import { cleanCell, looseName } from '../cells/cell-text.ts';

/**
 * What each field is called, with the best name first. Case, spaces and punctuation do not count.
 * A new vendor's table usually needs only a name or two here.
 */
const SYNONYMS = {
  kind: 'kind',
  origin: 'origin',
  delaySeconds: 'delay seconds',
  time: 'ts, timestamp, quote datetime, quote readtime, datetime, quote time, as of, time',
  date: 'date, quote date, trade date, data date, observation date',
  symbol: 'symbol, ticker, instrument, security, act symbol',
  contract: 'contract symbol, option symbol, option root, option, futures, contract, contract name',
  underlying: 'underlying symbol, underlying ticker, underlying',
  product: 'product',
  root: 'root',
  expiry:
    'expiry, expiration, expiration date, expiry date, expire date, exp date, maturity, ' +
    'expir date, option expiration, exp',
  strike: 'strike, strike price, exercise price, k',
  right: 'right, option type, call put, put call, cp, type, side',
  bid: 'bid, bid eod, bid price, best bid',
  ask: 'ask, ask eod, ask price, best ask, offer, best offer',
  last: 'last, last price, close, price',
  lastTrade: 'last, last price',
  spot:
    'active underlying price, underlying last, underlying price, underlying close, spot, ' +
    'spot price, stock price, stock price close, stk px',
  spotBid: 'underlying bid, underlying bid eod',
  spotAsk: 'underlying ask, underlying ask eod',
  call: 'calls, call symbol',
  callBid: 'calls bid, call bid, c bid, bid call, c bid px',
  callAsk: 'calls ask, call ask, c ask, ask call, c ask px',
  put: 'puts, put symbol',
  putBid: 'puts bid, put bid, p bid, bid put, p bid px',
  putAsk: 'puts ask, put ask, p ask, ask put, p ask px',
  close: 'adj close, adjusted close, close, close last, value, nav, price',
  series: 'vvix, vvix close, vix, vix close, vxx, vxz, vixy, vixm, uvxy, svxy, uvix, svix',
  settle: 'settle, settlement, settlement price',
  sharesOutstanding: 'shares outstanding',
  percentRate: 'dtb3, dgs3mo, wtb3ms, tb3ms, rate percent',
  rate: 'rate',
  quantity: 'quantity, qty, position, contracts, shares, size',
  side: 'side, long short, buy sell, direction',
  book: 'book, portfolio, account',
  price: 'price, trade price, entry price, average price, avg price, cost price',
};

export type Field = keyof typeof SYNONYMS;

/** Each field's place in a row. */
export type Columns = Partial<Record<Field, number>>;

export interface Header {
  columns: Columns;
  /** Fields whose name stands over more than one column. */
  repeated: Field[];
}

const UTC_SUFFIX = /(?<=time|timestamp|ts)[ _(]*(?:UTC|GMT)\)?$/i;

const NAMES = Object.entries(SYNONYMS).map(
  ([field, names]) => [field as Field, names.split(',').map(looseName)] as const,
);

/** `preferred` puts a name of the caller's before a field's usual ones. */
export function readHeader(
  cells: readonly string[],
  preferred: Partial<Record<Field, string>> = {},
): Header {
  const names = withSides(cells.map(columnName));
  const header: Header = { columns: {}, repeated: [] };
  for (const [field, synonyms] of NAMES) {
    const own = preferred[field];
    const name = (own ? [looseName(own), ...synonyms] : synonyms).find((synonym) =>
      names.includes(synonym),
    );
    if (name === undefined) continue;
    header.columns[field] = names.indexOf(name);
    if (names.indexOf(name) !== names.lastIndexOf(name)) header.repeated.push(field);
  }
  return header;
}

/** Whether a column's name gives its zone, as `Time (UTC)` and `timestamp_utc` do. */
export function isNamedUtc(cell: string): boolean {
  return UTC_SUFFIX.test(cell);
}

/** Drops a unit in brackets, a zone, and the `.1` that pandas adds to a repeated name. */
function columnName(cell: string): string {
  const text = cleanCell(cell).replace('%', ' percent').replace(UTC_SUFFIX, '');
  return looseName(text.replace(/\.\d$|\((?:\$|USD)\)$/i, ''));
}

/** Cboe's quote table has `Bid` and `Ask` twice, with the calls on one side of the strike. */
function withSides(names: string[]): string[] {
  const [calls, puts, strike] = ['calls', 'puts', 'strike'].map((name) => names.indexOf(name));
  if (Math.min(calls, puts, strike) < 0) return names;
  const middle = calls < strike === puts < strike ? Math.max(calls, puts) : strike;
  return names.map((name, index) => {
    const side = index < middle === calls < middle ? 'calls' : 'puts';
    return name === 'bid' || name === 'ask' ? side + name : name;
  });
}
