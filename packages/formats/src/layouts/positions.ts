/** What each column of a position file is called, best name first. Punctuation does not count. */
export const POSITION_COLUMNS = {
  symbol: 'symbol, ticker, instrument, security, act symbol, financial instrument',
  contract:
    'contract symbol, option symbol, option code, local symbol, option root, option, futures, ' +
    'contract, contract name',
  description: 'description, security description',
  quantity: 'quantity, qty, qty quantity, position, contracts, shares, size, net position',
  side: 'side, long short, buy sell, direction, quantity direction, action, bs, ls',
  book: 'book, portfolio, account',
  price: 'price',
  /** Paid at any time in the past, so never the day's start. */
  cost: 'trade price, entry price, average price, avg price, cost price, avg cost, price paid',
  /** The current price, which vixd works out for itself. */
  mark: 'mark, mark price, last price',
  value: 'market value, mkt val market value, mark value, current value, position value, value',
  multiplier: 'multiplier, mult',
  expiry:
    'expiry, expiration, expiration date, expiry date, expire date, exp date, maturity, ' +
    'expir date, option expiration, exp, expiration dt, last trade date or contract month',
  strike: 'strike, strike price, exercise price, k, strike px',
  right: 'right, option type, call put, put call, cp, pc',
  type: 'type, sec type, security type, asset class, asset category, instrument type',
  detail: 'level of detail, data discriminator',
  date: 'report date, as of, as of date, position date, date',
};

export type PositionField = keyof typeof POSITION_COLUMNS;

/** Columns that only a table of trades or orders has. */
export const TRADE_COLUMNS = ['exectime', 'poseffect', 'tprice', 'timeplaced', 'ordertype'];

export interface PositionLayout {
  name: string;
  /** Columns that it always has, in lower case and without punctuation. */
  marks: string[];
  /** A column that makes one of its tables a list of trades. */
  tradeMark?: string;
  /** A row names an underlying, and the rows below leave that name out. */
  isOutline?: boolean;
}

export const POSITION_LAYOUTS: PositionLayout[] = [
  { name: 'Interactive Brokers Flex', marks: ['clientaccountid'], tradeMark: 'tradeprice' },
  { name: 'Interactive Brokers activity statement', marks: ['datadiscriminator'] },
  { name: 'Interactive Brokers TWS', marks: ['financialinstrument'] },
  { name: 'Interactive Brokers API', marks: ['sectype', 'localsymbol'] },
  { name: 'Schwab', marks: ['qtyquantity'] },
  { name: 'thinkorswim position statement', marks: ['instrument', 'days'], isOutline: true },
  { name: 'thinkorswim account statement', marks: ['tradeprice', 'markvalue'] },
  { name: 'tastytrade', marks: ['dte', 'plopen'] },
  { name: 'tastytrade API', marks: ['quantitydirection'] },
  { name: 'Fidelity', marks: ['accountnumber', 'currentvalue'] },
  { name: 'E*Trade', marks: ['pricepaid', 'daysgain'] },
];
