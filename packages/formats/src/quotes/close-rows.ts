import { InputError, isIsoDate, isoTime, newYorkDate, VX_FUTURE, type IsoDate } from '@vixd/market';
import { attemptRow, BadRow } from '../cells/bad-row.ts';
import { scaleDown } from '../cells/numbers.ts';
import type { Skip } from '../file-report.ts';
import { parseSymbol } from '../symbol.ts';
import type { Row } from '../table/row.ts';
import type { QuoteLayout, QuoteReading, RawEvent } from './quote-layout.ts';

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
  prepare({ columns, firstRows }, reading) {
    const day = 'date' in columns ? undefined : dayOfList(reading);
    const readRow = (row: Row): RawEvent[] | Skip => {
      const product = row.code('product') ?? productOf(row);
      if (product !== VX_FUTURE.symbol)
        return { reason: 'other-underlying', detail: `${product} is not VX` };
      const date = day ?? requireDate(row);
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
    const isMonthly = ({ expiry }: RawEvent): boolean =>
      reading.calendar.isMonthlyExpiry(expiry as IsoDate);
    const priceOf = ({ date, last }: RawEvent): string => JSON.stringify([date, last]);
    const monthlyPrices = new Set<string>();
    const readSettlements = (row: Row): RawEvent[] | Skip => {
      const events = attemptRow(() => readRow(row));
      if (!Array.isArray(events)) return events;
      for (const event of events.filter(isMonthly)) monthlyPrices.add(priceOf(event));
      return events;
    };
    // A weekly may stand above the monthly whose price it repeats.
    firstRows.forEach(readSettlements);
    return (row) => {
      const events = readSettlements(row);
      const event = Array.isArray(events) ? events.at(0) : undefined;
      const isRepeat = event && !isMonthly(event) && monthlyPrices.has(priceOf(event));
      if (!isRepeat || event.date === event.expiry || (event.date as IsoDate) < RESCALED_ON)
        return events;
      reading.note("A weekly's settlement that only repeats a monthly's is not used.");
      return [];
    };
  },
};

/** Cboe's list of a day's settlements has the day only in its file's name. */
function dayOfList(reading: QuoteReading): IsoDate {
  const name = reading.file.split(/[/\\]/).at(-1) ?? '';
  const named = /(?<!\d)(20\d\d)[-_]?(\d\d)[-_]?(\d\d)(?!\d)/.exec(name)?.slice(1).join('-');
  if (isIsoDate(named) && reading.calendar.isTradingDay(named)) {
    reading.note("Settlements with no date are taken as those of the day in the file's name.");
    return named;
  }
  const time = reading.hints.offer(reading, 'time');
  if (time !== undefined) return newYorkDate(Date.parse(time));
  const flag = reading.wants ? '' : ', or give --as-of DATE';
  throw new InputError(
    `${reading.file} does not say which day it settles. Put the date in its name, ` +
      `as in settlements_2026-03-05.csv${flag}.`,
  );
}

/** An expiry alone would make any market's row a VX future's, so the symbol is looked at too. */
function productOf(row: Row): string {
  const name = row.code('contract') ?? row.code('symbol');
  const expiry = row.date('expiry');
  if (name === undefined || expiry === undefined || /^(?:VXM?|UX|VIX)$/.test(name)) return 'VX';
  return parseSymbol(name, expiry).contract?.kind === 'future' ? 'VX' : name;
}

export function requireDate(row: Row): IsoDate {
  const date = row.date('date');
  if (date === undefined) throw new BadRow('bad-time', 'the date is missing');
  return date;
}

export function closeOf(date: IsoDate, { calendar }: QuoteReading): string {
  return isoTime(calendar.closeTime(date));
}

function readExpiry(row: Row, date: IsoDate, { calendar, file, note }: QuoteReading): IsoDate {
  const written = row.date('expiry');
  const name = row.code('contract') ?? row.code('symbol');
  if (written !== undefined) {
    if (calendar.isMonthlyExpiry(written) || date < RESCALED_ON) return written;
    const next = calendar.nextTradingDay(written);
    if (!calendar.isMonthlyExpiry(next)) return written;
    note('A future that is dated the day before a monthly expiry is taken as that expiry.');
    return next;
  }
  if (name === undefined) throw new BadRow('bad-field', 'the contract is missing');
  const { contract, reason } = parseSymbol(name, date, calendar);
  if (contract?.kind !== 'future') throw new BadRow('bad-field', reason ?? `${name} is no future`);
  // A label such as "F (Jan 2026)" gives only the month. Cboe's file name tells a weekly apart.
  const named = /VX_(\d{4}-\d\d-\d\d)\.csv(?:\.gz)?$/i.exec(file)?.[1];
  const isSameMonth = isIsoDate(named) && named.slice(0, 7) === contract.expiry.slice(0, 7);
  return isSameMonth && name.includes('(') ? named : contract.expiry;
}
