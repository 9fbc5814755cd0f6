// What sets each vendor's table of quotes, closes or rates apart. A column that means the same
// everywhere needs only a name in table/columns.ts.
import { scaleDown } from '../cells/numbers.ts';
import type { Vendor } from '../table/shape.ts';

const BARCHART = { dateOrder: 'mdy', footer: /^Downloaded from Barchart/i } as const;

/** For an index, ORATS's stock price is each expiry's forward. */
const ORATS_COLUMNS = { stkPx: 'shareSpot', stockPrice: 'shareSpot' } as const;

/** The first whose signature a header has is taken. */
export const VENDORS: readonly Vendor[] = [
  {
    name: 'OptionMetrics',
    signature: ['cp_flag', 'best_offer'],
    columns: { symbol: 'contract', strike_price: 'strikeThousandths', root: 'ignore' },
    rewrite: { contract: withPaddedStrike },
  },
  { name: 'ORATS', signature: ['expirDate', 'stkPx'], columns: ORATS_COLUMNS },
  { name: 'ORATS', signature: ['expirDate', 'stockPrice'], columns: ORATS_COLUMNS },
  {
    name: 'ThetaData',
    signature: ['ms_of_day', 'date'],
    columns: { ms_of_day: 'time', strike: 'strikeThousandths' },
    rewrite: { time: clockOfMilliseconds },
  },
  {
    name: 'Databento',
    signature: ['ts_recv', 'bid_px_00'],
    // The event's time, side and price are those of the last trade.
    columns: { ts_recv: 'time', ts_event: 'ignore', side: 'ignore', price: 'ignore' },
    rewrite: { bid: fromBillionths, ask: fromBillionths },
  },
  { name: 'Polygon', signature: ['sip_timestamp'], columns: { sip_timestamp: 'time' } },
  {
    name: 'Polygon',
    signature: ['underlying_asset.ticker', 'contract_type'],
    columns: {
      last_updated: 'time',
      'underlying_asset.ticker': 'ignore',
      'underlying_asset.value': 'spot',
      'underlying_asset.price': 'shareSpot',
    },
  },
  {
    name: 'Tradier',
    signature: ['trade_date', 'ask_date'],
    // An option with no bid has no time for it.
    columns: { trade_date: 'ignore', ask_date: 'time' },
  },
  {
    name: 'Barchart',
    signature: ['Strike', 'Open Int', 'IV', 'Type'],
    // This is the time of the last trade.
    columns: { Time: 'ignore' },
    ...BARCHART,
  },
  {
    name: 'Barchart',
    signature: ['Contract', 'Previous', 'Open Int'],
    rewrite: { contract: barchartFuture, last: (text) => text.replace(/s$/, '') },
    ...BARCHART,
  },
  {
    name: 'Cboe',
    signature: ['Product', 'Symbol', 'Expiration Date', 'Price'],
    rewrite: { price: (text) => text.replace(/\*$/, '') },
  },
  { name: 'ProShares', signature: ['ProShares Name', 'NAV'], dateOrder: 'mdy' },
  { name: 'Treasury', signature: ['13 weeks bank discount'], dateOrder: 'mdy' },
  { name: 'Treasury', signature: ['1 Mo', '3 Mo', '6 Mo'], dateOrder: 'mdy' },
  { name: 'New York Fed', signature: ['Effective Date', 'Rate Type'], dateOrder: 'mdy' },
];

/** `VIX 261021C16000` has its strike in thousandths. Symbols from before 2010 spell no terms. */
function withPaddedStrike(text: string): string {
  const match = /^(\S+ *\d{6}[CP])(\d{1,8})$/.exec(text);
  if (match) return match[1] + match[2].padStart(8, '0');
  return /^[A-Z]+$/.test(text) ? text : '';
}

function clockOfMilliseconds(text: string): string {
  return /^\d{1,8}$/.test(text) ? new Date(Number(text)).toISOString().slice(11, 23) : text;
}

/** Unless prices are asked for as decimals. The largest 64-bit integer stands for no price. */
function fromBillionths(text: string): string {
  if (!/^\d{7,}$/.test(text)) return text;
  return text.length >= 19 ? '' : String(scaleDown(Number(text), 1e9));
}

/** Barchart's root for VX is VI, and its contract Y00 is the index. */
function barchartFuture(text: string): string {
  return text.replace(/^VIY00\b.*/, 'VIX').replace(/^VI([A-Z]\d\d)\b.*/, 'VX$1');
}
