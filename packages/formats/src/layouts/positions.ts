/** What each column of a position file is called, best name first. Punctuation does not count. */
export const POSITION_COLUMNS = {
  symbol:
    'symbol, ticker, instrument, security, act symbol, financial instrument, ticker symbol, ' +
    'symbol cusip, security symbol, instrument symbol, trading symbol, bloomberg ticker, ' +
    'bbg ticker, sym',
  contract:
    'contract symbol, option symbol, option code, local symbol, occ symbol, osi symbol, ' +
    'option root, option, futures, contract, contract name, contract desc',
  description:
    'description, security description, symbol description, contract description, ' +
    'security name, instrument name, investment name, name',
  root: 'root, root symbol, trading class',
  underlying: 'underlying symbol, underlying ticker, underlying, product, commodity',
  quantity:
    'quantity, qty, qty quantity, net position, net quantity, net qty, net pos, ' +
    'current position, current quantity, open quantity, open qty, position, contracts, shares, ' +
    'pos, lots, units, position size, position qty, shares held, quantity held, ' +
    'number of contracts, number of shares, size',
  /** Some statements have one of these each in place of a signed quantity. */
  long: 'long quantity, long qty, long position, long, bought',
  short: 'short quantity, short qty, short position, short, sold',
  side: 'side, long short, buy sell, direction, quantity direction, action, bs, ls',
  book: 'book, portfolio, account',
  /** Tells one account's rows from another's, and makes no book. */
  account: 'account number, account id, client account id, acct id, account no, account name, acct',
  price: 'price',
  /** Paid at any time in the past, so never the day's start. */
  cost:
    'trade price, entry price, average price, avg price, cost price, avg cost, price paid, ' +
    'average cost, cost basis price, average open price, avg entry price',
  /** The current price, which vixd works out for itself. */
  mark: 'mark, mark price, market price, mkt price, current price, close price, share price',
  last: 'last price, last',
  value:
    'market value, mkt val market value, mark value, current value, position value, mkt value, ' +
    'mkt val, net liq, total value, mv, value',
  currency: 'currency, currency primary, ccy',
  multiplier: 'multiplier, mult, contract multiplier, contract size, point value',
  expiry:
    'expiry, expiration, expiration date, expiry date, expire date, exp date, maturity, ' +
    'expir date, option expiration, exp, last trade date or contract month, contract month',
  strike: 'strike, strike price, exercise price, k',
  right: 'right, option type, call put, put call, put or call, cp, pc',
  type:
    'sec type, security type, asset class, asset category, asset type, instrument type, ' +
    'product type, type',
  detail: 'level of detail, data discriminator',
  opened: 'open date time, date acquired, acquired, open date, opened, purchase date, trade date',
  date: 'report date, as of, as of date, position date, business date, statement date, date',
};

export type PositionField = keyof typeof POSITION_COLUMNS;

/** Columns that only a table of trades or orders has. */
export const TRADE_COLUMNS = [
  ...['exectime', 'poseffect', 'tprice', 'timeplaced', 'ordertype', 'execid', 'feescomm'],
  ...['transcode', 'rundate', 'transactiontype', 'activitytype'],
];

export interface PositionLayout {
  name: string;
  /** Columns that it always has, in lower case and without punctuation. */
  marks: string[];
  /** Knows its other tables by their headers, spelled as the marks are and joined by commas. */
  otherTable?: RegExp;
  /** The first cell of a row that only opens or closes a part of the file. */
  frame?: RegExp;
  /** A row names an underlying, and the rows below leave that name out. */
  isOutline?: boolean;
  /** It always names an option's own root, and dates the option by its last trading day. */
  datesLastTrade?: boolean;
}

const IBKR = { datesLastTrade: true };

/** The first whose marks a header has is taken. */
export const POSITION_LAYOUTS: PositionLayout[] = [
  {
    name: 'Interactive Brokers Flex',
    marks: ['clientaccountid'],
    otherTable: /^header,(?!post,)|\b(?:tradeprice|tradedate|tradeid|buysell|datetime|exdate)\b/,
    frame: /^[BE]O[FAS]$/,
    ...IBKR,
  },
  {
    name: 'Interactive Brokers Flex',
    marks: ['header', 'post'],
    frame: /^[BE]O[FAS]$/,
    ...IBKR,
  },
  { name: 'Interactive Brokers Flex', marks: ['conid', 'assetcategory', 'position'], ...IBKR },
  {
    name: 'Interactive Brokers activity statement',
    marks: ['header'],
    otherTable: /^(?!(?:long|short)?openpositions,header,)/,
    ...IBKR,
  },
  { name: 'Interactive Brokers TWS', marks: ['financialinstrument'], ...IBKR },
  { name: 'Interactive Brokers API', marks: ['sectype', 'localsymbol'], ...IBKR },
  { name: 'Interactive Brokers Web API', marks: ['conid', 'contractdesc'] },
  { name: 'Schwab', marks: ['qtyquantity'] },
  { name: 'thinkorswim position statement', marks: ['instrument', 'days'], isOutline: true },
  { name: 'thinkorswim account statement', marks: ['tradeprice', 'markvalue'] },
  { name: 'thinkorswim account statement', marks: ['tradeprice', 'spc'] },
  { name: 'tastytrade', marks: ['dte', 'plopen'] },
  { name: 'tastytrade API', marks: ['quantitydirection'] },
  { name: 'Fidelity', marks: ['accountnumber', 'currentvalue'] },
  { name: 'E*Trade', marks: ['pricepaid', 'daysgain'] },
];
