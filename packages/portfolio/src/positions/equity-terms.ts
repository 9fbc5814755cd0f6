import {
  ES_FUTURE,
  isIsoDate,
  isStandardExpiry,
  MICRO_ES_FUTURE,
  optionSpec,
  stockOptionExpiry,
  type Calendar,
  type IsoDate,
} from '@vixd/market';
import type { Unpriced } from '../market/unpriced.ts';
import type { Future, Series } from './instrument.ts';

const ROOTS = `(${ES_FUTURE.symbol}|${MICRO_ES_FUTURE.symbol})`;
const DATED = new RegExp(`^${ROOTS}:([^:]*)$`);
const CODED = new RegExp(`^[/@]?${ROOTS} ?([HMUZ])(\\d{1,2}|20\\d\\d)(?: INDEX)?$`);
const QUARTERS = 'HMUZ';

/** Reads `ES:2026-12-18`, `MESZ6` and their like. Undefined for the name of anything else. */
export function readEquityFuture(
  name: string,
  { tradeDate, calendar }: { tradeDate: IsoDate; calendar: Calendar },
): Future | Unpriced | undefined {
  const match = DATED.exec(name) ?? CODED.exec(name);
  if (!match) return undefined;
  const [, root, when, digits] = match;
  const expiry = digits
    ? stockOptionExpiry(
        { year: yearOf(digits, tradeDate), month: 3 * QUARTERS.indexOf(when) + 3 },
        calendar,
      )
    : when;
  if (!isIsoDate(expiry)) return { reason: 'the expiry must be a date as YYYY-MM-DD' };
  const [year, month] = expiry.split('-').map(Number);
  if (month % 3 !== 0 || expiry !== stockOptionExpiry({ year, month }, calendar)) {
    return {
      reason: `no ${root} future expires on ${expiry}: they settle on each quarter's third Friday`,
    };
  }
  return { kind: 'future', equity: true, mini: root === MICRO_ES_FUTURE.symbol, expiry };
}

/** Only the monthly SPX options settle in the morning. On any other day, SPX can only mean SPXW. */
export function withListedRoot<T extends Series>(series: T, calendar: Calendar): T {
  const weekly = optionSpec(series.symbol).roots.at(1);
  const isWeekly = weekly !== undefined && !isStandardExpiry(series.expiry, calendar);
  return isWeekly ? { ...series, root: weekly } : series;
}

/** A year of one digit is the nearest such year. */
function yearOf(digits: string, tradeDate: IsoDate): number {
  if (digits.length > 1) return 2000 + Number(digits.slice(-2));
  const thisYear = Number(tradeDate.slice(0, 4));
  return thisYear + ((Number(digits) - (thisYear % 10) + 14) % 10) - 4;
}
