import { SPX_OPTIONS, standardCalendar, stockOptionExpiry, type IsoDate } from '@vixd/market';
import type { Row } from '../table/row.ts';
import type { OptionTerms } from './option-terms.ts';

const [STANDARD, WEEKLY] = SPX_OPTIONS.roots;
const AT_THE_CLOSE = /^(?:0|FALSE|N|NO|P|PM)$/;

const monthlies = new Map<string, IsoDate>();

function monthlyOf(expiry: IsoDate): IsoDate {
  const key = expiry.slice(0, 7);
  const [year, month] = [Number(key.slice(0, 4)), Number(key.slice(5))];
  const monthly = monthlies.get(key) ?? stockOptionExpiry({ year, month }, standardCalendar);
  monthlies.set(key, monthly);
  return monthly;
}

/**
 * Only the S&P 500's standard options settle in the morning, on the third Friday. Where a table
 * names no root, the date or a flag tells it. One that names the standard root may date it by its
 * last trading day.
 */
export function withIndexRoot(terms: OptionTerms, row: Row): OptionTerms {
  const { symbol, root, expiry, strike, right } = terms;
  if (symbol !== SPX_OPTIONS.symbol || expiry === undefined) return terms;
  if (root !== undefined && root !== STANDARD) return terms;
  const monthly = monthlyOf(expiry);
  const days = Number(expiry.slice(8)) - Number(monthly.slice(8));
  const flag = row.code('amSettled');
  const isMorning = flag === undefined ? root === STANDARD : !AT_THE_CLOSE.test(flag);
  // A column of roots alone may hold only the index's name.
  const isNamedApart = row.hasColumn('symbol') || row.hasColumn('underlying');
  if (days === -1 && isMorning && isNamedApart)
    return { symbol, root, expiry: monthly, strike, right };
  // Old files date the standard options by the Saturday after.
  const isMonthly = days >= 0 && standardCalendar.nextTradingDay(monthly) > expiry;
  if (isMorning || (isMonthly && flag === undefined)) return terms;
  return { symbol, root: WEEKLY, expiry, strike, right };
}
