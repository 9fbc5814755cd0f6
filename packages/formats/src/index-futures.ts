import {
  ES_FUTURE,
  MICRO_ES_FUTURE,
  standardCalendar,
  stockOptionExpiry,
  type Calendar,
  type IsoDate,
} from '@vixd/market';
import { toCode } from './cells/cell-text.ts';
import { readExpiry, readMonth, undecorated } from './symbol-spellings.ts';
import { MONTH_CODES, yearOf } from './symbol.ts';

/** A future on the S&P 500. */
export interface IndexFuture {
  kind: 'future';
  symbol: (typeof INDEX_FUTURES)[number]['symbol'];
  expiry: IsoDate;
  multiplier: number;
}

export const INDEX_FUTURES = [ES_FUTURE, MICRO_ES_FUTURE];

const CODED = /^[/@]?(?<micro>M)?ES ?(?<code>[HMUZ])(?<year>\d\d?|20\d\d)(?: [A-Z]{3}\d\d'\d\d)?$/;
const WORDED =
  /^[/@]?(?:(?<micro>M)?ES|(?<named>MICRO )?E-?MINI S&P(?: 500)?(?: STOCK PRICE)?)(?: FUT(?:URES?)?)?(?:, ?|[ :])(?<date>.+?)(?: FUT(?:URES?)?)?$/;

/** Reads `/ESZ6`, `MESZ26`, `ES Dec18'26 @CME` or `E-mini S&P 500 Futures, Dec-26`. */
export function parseIndexFuture(
  text: string,
  tradeDate: IsoDate,
  calendar: Calendar = standardCalendar,
): IndexFuture | undefined {
  if (!/ES|MINI/i.test(text)) return undefined;
  const name = undecorated(toCode(text.trim()).replace(/\s+/g, ' '));
  const parts: Partial<Record<string, string>> =
    (CODED.exec(name) ?? WORDED.exec(name))?.groups ?? {};
  const { micro, named, code, year, date } = parts;
  const written =
    code && year
      ? { year: yearOf(year, tradeDate), month: MONTH_CODES.indexOf(code) + 1 }
      : date && (readMonth(date) ?? readExpiry(date));
  if (!written) return undefined;
  const { symbol, multiplier } = (micro ?? named) ? MICRO_ES_FUTURE : ES_FUTURE;
  const expiry = typeof written === 'string' ? written : stockOptionExpiry(written, calendar);
  return { kind: 'future', symbol, expiry, multiplier };
}
