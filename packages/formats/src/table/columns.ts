import { cleanCell, looseName } from '../cells/cell-text.ts';
import { zoneNamed } from '../cells/dates.ts';

/**
 * What each field is called, with the best name first. Case, spaces and punctuation do not count.
 * A new vendor's table usually needs only a name or two here.
 */
const SYNONYMS = {
  kind: 'kind',
  origin: 'origin',
  days: 'days',
  delaySeconds: 'delay seconds',
  time: 'ts, timestamp, quote datetime, quote readtime, datetime, quote time, as of, time',
  zone: 'time zone, tz',
  date:
    'date, quote date, trade date, data date, observation date, effective date, ' +
    'as of date, nav date, valuation date',
  symbol: 'symbol, ticker, instrument, security, act symbol, fund ticker',
  contract: 'contract symbol, option symbol, option root, option, futures, contract, contract name',
  underlying: 'underlying symbol, underlying ticker, underlying',
  product: 'product',
  root: 'root, root symbol, trading class',
  amSettled: 'am settlement, am settled, settlement type, settlement style',
  adjusted: 'ss flag, non standard, is non standard, adjusted flag',
  expiry:
    'expiry, expiration, expiration date, expiry date, expire date, exp date, maturity, ' +
    'expir date, option expiration, exp, exdate',
  strike: 'strike, strike price, exercise price, k',
  strikeThousandths: 'strike thousandths',
  right: 'right, option type, call put, put call, cp, cp flag, type, side',
  multiplier: 'multiplier, contract size, shares per contract',
  currency: 'currency, ccy',
  bid: 'bid, bid eod, bid price, best bid, px bid, bid px, bid px 00, closing bid, close bid',
  ask:
    'ask, ask eod, ask price, best ask, offer, best offer, px ask, ask px, ask px 00, ' +
    'closing ask, close ask',
  last: 'last, last price, px last, close, price',
  lastTrade: 'last, last price, px last',
  spot:
    'active underlying price, underlying last, underlying price, underlying close, spot, ' +
    'spot price, spot px, stock price, stock price close, stk px',
  /** A spot that holds only for a share or an ETP. */
  shareSpot: 'share spot',
  spotBid: 'underlying bid, underlying bid eod',
  spotAsk: 'underlying ask, underlying ask eod',
  call: 'calls, call symbol',
  callBid: 'calls bid, call bid, c bid, bid call, c bid px, call bid price',
  callAsk: 'calls ask, call ask, c ask, ask call, c ask px, call ask price',
  put: 'puts, put symbol',
  putBid: 'puts bid, put bid, p bid, bid put, p bid px, put bid price',
  putAsk: 'puts ask, put ask, p ask, ask put, p ask px, put ask price',
  close:
    'adj close, adjusted close, close, close last, value, nav, price, px last, ' +
    'closing price, level',
  nav:
    'nav, nav per share, net asset value, closing indicative value, indicative value, ' +
    'closing indicative note value, closing value',
  series:
    'vvix, vvix close, vix, vix close, vxx, vxz, vixy, vixm, uvxy, svxy, uvix, svix, ' +
    'vvix index, vix index, vxx close, vxz close, vixy close, vixm close, uvxy close, ' +
    'svxy close, uvix close, svix close, spx, spx close, spx index, spy, spy close, ' +
    'f1, m1, ux1, ux1 index, vx1',
  settle: 'settle, settlement, settlement price, px settle',
  sharesOutstanding: 'shares outstanding, notes outstanding, etns outstanding',
  sharesThousands: 'shares outstanding 000',
  assets: 'assets under management, net assets, total net assets',
  percentRate: 'dtb3, 13 weeks bank discount, dgs3mo, 3 mo, wtb3ms, tb3ms, sofr, rate percent',
  rateType: 'rate type',
  rate: 'rate',
  /** Marks a table as one of positions or trades, whose prices are no quotes. */
  quantity: 'quantity, qty, position, contracts, shares, size',
  /** In a day's list of settlements. */
  price: 'price',
};

export type Field = keyof typeof SYNONYMS;

export const FIELDS = Object.keys(SYNONYMS) as Field[];

/** Each field's place in a row. */
export type Columns = Partial<Record<Field, number>>;

/** What some columns, by their place, are known to hold whatever they are called. */
export type Meanings = Map<number, Field | 'ignore'>;

/** A column that is given one of these meanings has the other too. */
const ALSO: Partial<Record<Field, Field>> = { last: 'lastTrade' };

export interface Header {
  columns: Columns;
  /** Fields whose name stands over more than one column. */
  repeated: Field[];
}

const ZONE_SUFFIX = /(?<=time|timestamp|ts|date)[ _(]*(UTC|GMT|[ECMP][SD]?T|CES?T)\)?$/i;

const NAMES = Object.entries(SYNONYMS).map(
  ([field, names]) => [field as Field, names.split(',').map(looseName)] as const,
);

/** `preferred` puts names of the caller's, with commas between them, before a field's usual ones. */
export function readHeader(
  cells: readonly string[],
  preferred: Partial<Record<Field, string>> = {},
  meanings: Meanings = new Map(),
): Header {
  const names = withSides(cells.map((cell, at) => (meanings.has(at) ? '' : columnName(cell))));
  const header: Header = { columns: {}, repeated: [] };
  for (const [column, field] of meanings) {
    if (field === 'ignore') continue;
    if (field in header.columns) header.repeated.push(field);
    header.columns[field] = column;
    if (ALSO[field]) header.columns[ALSO[field]] = column;
  }
  for (const [field, synonyms] of NAMES) {
    if (field in header.columns) continue;
    const own = preferred[field];
    const name = (own ? [...own.split(',').map(looseName), ...synonyms] : synonyms).find(
      (synonym) => names.includes(synonym),
    );
    if (name === undefined) continue;
    header.columns[field] = names.indexOf(name);
    if (names.indexOf(name) !== names.lastIndexOf(name)) header.repeated.push(field);
  }
  return header;
}

/** The zone that a column's name gives, as `Time (CT)` and `timestamp_utc` do. */
export function zoneInName(cell: string): string | undefined {
  return zoneNamed(ZONE_SUFFIX.exec(cell)?.[1] ?? '');
}

/** Drops a unit in brackets, a zone, and the `.1` that pandas adds to a repeated name. */
function columnName(cell: string): string {
  const text = cleanCell(cell).replace('%', ' percent').replace(ZONE_SUFFIX, '');
  return looseName(text.replace(/\.\d$|\((?:\$|USD)\)$/i, ''));
}

/** Cboe's quote table has `Bid` and `Ask` twice, with the calls on one side of the strike. */
function withSides(names: string[]): string[] {
  const [calls, puts, strike] = ['calls', 'puts', 'strike'].map((name) => names.indexOf(name));
  if (Math.min(calls, puts, strike) < 0) return withUnnamedSides(names, strike);
  const middle = calls < strike === puts < strike ? Math.max(calls, puts) : strike;
  return names.map((name, index) => {
    const side = index < middle === calls < middle ? 'calls' : 'puts';
    return name === 'bid' || name === 'ask' ? side + name : name;
  });
}

/** Where nothing names the sides, the calls come first. The prices are checked for that later. */
function withUnnamedSides(names: string[], strike: number): string[] {
  const isAround = (name: string): boolean =>
    names.slice(0, Math.max(strike, 0)).includes(name) && names.includes(name, strike);
  if (!isAround('bid') || !isAround('ask')) return names;
  return names.map((name, index) =>
    name === 'bid' || name === 'ask' ? (index < strike ? 'calls' : 'puts') + name : name,
  );
}
