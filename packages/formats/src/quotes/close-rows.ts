import { isIsoDate, isoTime, newYorkDate, VX_FUTURE, type IsoDate } from '@vixd/market';
import { BadRow } from '../cells/bad-row.ts';
import { fromPercent, scaleDown } from '../cells/numbers.ts';
import { parseSymbol } from '../symbol.ts';
import type { Row } from '../table/row.ts';
import type { QuoteLayout, QuoteReading } from './quote-layout.ts';

/** Until this day the futures were quoted on ten times the index. */
const RESCALED_ON: IsoDate = '2007-03-26';

/** Cboe's history of one future, in either layout, and its list of one day's settlements. */
export const SETTLEMENT_TABLE: QuoteLayout = {
  name: 'settlements',
  fields: ['date', 'product', 'contract', 'symbol', 'expiry', 'settle', 'price'],
  matches: (has) =>
    !has('bid', 'strike') &&
    has('contract', 'symbol', 'expiry') &&
    // Beside live prices with no date, a settlement is the previous day's.
    (has('date') || !has('lastTrade')) &&
    (has('settle') || (has('product') && has('price'))),
  prepare({ columns }, reading) {
    const { time } = reading.hints.supply(reading, { time: !('date' in columns) });
    return (row) => {
      const product = row.code('product') ?? productOf(row);
      if (product !== VX_FUTURE.symbol)
        return { reason: 'other-underlying', detail: `${product} is not VX` };
      const date = time ? newYorkDate(Date.parse(time)) : requireDate(row);
      const expiry = readExpiry(row, date, reading);
      const price = row.number(row.hasColumn('settle') ? 'settle' : 'price');
      if (!price) {
        reading.note('A settlement price of zero, or none, means that the day has no price.');
        return [];
      }
      if (date < RESCALED_ON) reading.note(`Prices before ${RESCALED_ON} are divided by ten.`);
      const last = date < RESCALED_ON ? scaleDown(price, 10) : price;
      return [{ ts: closeOf(date, reading), kind: 'settlement', symbol: 'VX', expiry, date, last }];
    };
  },
};

/** FRED's bill rates, which are in percent and blank on holidays. */
export const RATE_TABLE: QuoteLayout = {
  name: 'rates',
  fields: ['date', 'percentRate', 'rate'],
  matches: (has) => has('date') && has('percentRate', 'rate') && !has('bid', 'last', 'settle'),
  isRagged: true,
  prepare({ columns }, reading) {
    const field = 'percentRate' in columns ? 'percentRate' : 'rate';
    return (row) => {
      const [date, value] = [requireDate(row), row.number(field)];
      if (value === undefined) return [];
      const hasSign = row.text(field)?.endsWith('%');
      // A bill rate of 0.05 has been both a fraction and a percentage, so nothing can be assumed.
      if (field === 'rate' && !hasSign) {
        throw new BadRow('bad-field', 'the rate has no unit. Name its column "rate %" or DTB3');
      }
      const last = hasSign ? value : fromPercent(value);
      return [{ ts: closeOf(date, reading), kind: 'rate', symbol: 'USD', last }];
    };
  },
};

/** An expiry alone would make any market's row a VX future's, so the symbol is looked at too. */
function productOf(row: Row): string {
  const name = row.code('contract') ?? row.code('symbol');
  const expiry = row.date('expiry');
  if (name === undefined || expiry === undefined || /^(?:VXM?|UX|VIX)$/.test(name)) return 'VX';
  return parseSymbol(name, expiry).contract?.kind === 'future' ? 'VX' : name;
}

function requireDate(row: Row): IsoDate {
  const date = row.date('date');
  if (date === undefined) throw new BadRow('bad-time', 'the date is missing');
  return date;
}

function closeOf(date: IsoDate, { calendar }: QuoteReading): string {
  return isoTime(calendar.closeTime(date));
}

function readExpiry(row: Row, date: IsoDate, { calendar, file }: QuoteReading): IsoDate {
  const written = row.date('expiry');
  const name = row.code('contract') ?? row.code('symbol');
  if (written !== undefined) return written;
  if (name === undefined) throw new BadRow('bad-field', 'the contract is missing');
  const { contract, reason } = parseSymbol(name, date, calendar);
  if (contract?.kind !== 'future') throw new BadRow('bad-field', reason ?? `${name} is no future`);
  // A label such as "F (Jan 2026)" gives only the month. Cboe's file name tells a weekly apart.
  const named = /VX_(\d{4}-\d\d-\d\d)\.csv(?:\.gz)?$/i.exec(file)?.[1];
  const isSameMonth = isIsoDate(named) && named.slice(0, 7) === contract.expiry.slice(0, 7);
  return isSameMonth && name.includes('(') ? named : contract.expiry;
}
