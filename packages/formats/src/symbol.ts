import {
  addDays,
  findFutureSpec,
  findOptionSpec,
  INDEX_SYMBOLS,
  isIsoDate,
  isoDate,
  splitRoot,
  standardCalendar,
  stockOptionExpiry,
  VX_FUTURE,
  VXX_OPTIONS,
  weekday,
  type Calendar,
  type IsoDate,
  type Right,
} from '@vixd/market';
import { toCode } from './cells/cell-text.ts';
import { monthNumber } from './cells/month-names.ts';
import {
  readSpelledFuture,
  readSpelledOption,
  undecorated,
  type Month,
} from './symbol-spellings.ts';

export interface FutureContract {
  kind: 'future';
  /** `VXM` is the mini, which settles with `VX` at a tenth of its size. */
  symbol: 'VX' | 'VXM';
  expiry: IsoDate;
  multiplier: number;
}

export interface OptionContract {
  kind: 'option';
  /** The underlying. */
  symbol: string;
  /** Only where it names a different contract from the symbol's own, as `SPXW` and `VXX1` do. */
  root?: string;
  expiry: IsoDate;
  strike: number;
  right: Right;
  multiplier: number;
}

/** A plain ticker. Any that is not a known index is taken as an exchange-traded product. */
export interface Ticker {
  kind: 'index' | 'etp';
  symbol: string;
  multiplier: number;
}

export type Contract = FutureContract | OptionContract | Ticker;

export type ParsedSymbol =
  { contract: Contract; reason?: never } | { contract?: never; reason: string };

/** Stands for the trade date where the decade of a one-digit year does not matter. */
export const ANY_DATE = '2025-01-02';

export const MONTH_CODES = 'FGHJKMNQUVXZ';
const [WEDNESDAY, SATURDAY] = [3, 6];
const MAX_SYMBOL_LENGTH = 60;

/** The root is matched lazily, so the fixed-width tail is read first: a root can end in a digit. */
const OPTION = /^(?:O:|[.-])?([A-Z][A-Z0-9.]{0,6}?) *(\d\d)(\d\d)(\d\d)([CP])(\d{8})$/;
const FUTURE =
  /^[/@]?(VXM|VX|UX|VI(?=[A-Z]\d\d))(\d\d)?[ /]?([FGHJKMNQUVXZ])(\d{1,2}|\d{4})(?: \(([A-Z]{3}) '?\d\d\))?$/;
const LABELLED_FUTURE = /^(?:VX(\d\d)? ?)?([FGHJKMNQUVXZ]) ?\(([A-Z]{3,9}) (\d\d|\d{4})\)$/;
/** After the ticker may come its country or its exchange: `VXX US Equity`, `VXX.P`. */
const TICKER = /^[_^$.]?([A-Z][A-Z0-9]{0,5})(?:\.[PZKNO]|\.US| US)?(?: EQUITY| INDEX)?$/;
const FUTURE_ROOT = /^(?:(?:VXM?|UX)(?:[A-Z]?\d+)?|VI[FGHJKMNQUVXZ]\d\d)$/;

/**
 * Reads a future, an option or a ticker, in any letter case. A year of one digit is the
 * nearest such year to `tradeDate`.
 */
export function parseSymbol(
  text: string,
  tradeDate: IsoDate,
  calendar: Calendar = standardCalendar,
): ParsedSymbol {
  const name = toCode(text.trim()).replace(/\s+/g, ' ');
  const contract =
    name.length > MAX_SYMBOL_LENGTH
      ? undefined
      : (readOption(name, calendar) ?? readFuture(name, tradeDate, calendar) ?? readTicker(name));
  if (contract) return { contract };
  const shown = JSON.stringify(text.slice(0, 40));
  return { reason: `${shown} is not a symbol such as VXF26, VIX260121C00020000 or VXX` };
}

/** A ticker without the mark that vendors put before an index, as in `^VIX`, `_VIX` and `$SPX`. */
export function readTicker(name: string): Ticker | undefined {
  const symbol = TICKER.exec(name)?.[1];
  if (symbol === undefined || FUTURE_ROOT.test(symbol)) return undefined;
  return { kind: INDEX_SYMBOLS.includes(symbol) ? 'index' : 'etp', symbol, multiplier: 1 };
}

export function readOption(
  name: string,
  calendar: Calendar = standardCalendar,
): OptionContract | undefined {
  // Interactive Brokers puts the exchange's symbol and the multiplier in brackets after its own.
  const match = OPTION.exec(/\[(.*) 100\]$/.exec(name)?.[1] ?? name);
  if (match) {
    const [, root, year, month, day, right, thousandths] = match;
    return optionOf(root, `20${year}-${month}-${day}`, Number(thousandths) / 1000, right as Right);
  }
  const spelled = name.length > MAX_SYMBOL_LENGTH ? undefined : readSpelledOption(name);
  if (!spelled) return undefined;
  const { root, expiry, strike, right, isWorded } = spelled;
  const isExact = !isWorded && typeof expiry === 'string';
  return optionOf(root, isExact ? expiry : optionExpiry(root, expiry, calendar), strike, right);
}

/**
 * The expiry that a month or a date stands for. Options on futures stop trading the day before they
 * expire, and some brokers date them by that day.
 */
export function optionExpiry(root: string, written: IsoDate | Month, calendar: Calendar): IsoDate {
  const isOnFuture = findOptionSpec(splitRoot(root).symbol)?.forward === 'future';
  if (typeof written !== 'string') {
    return isOnFuture
      ? calendar.monthlyExpiry(written.year, written.month)
      : stockOptionExpiry(written, calendar);
  }
  // Until 2015, listed options were dated the Saturday after their last trading day.
  if (!isOnFuture)
    return weekday(written) === SATURDAY ? calendar.previousTradingDay(written) : written;
  return (
    calendar
      .expiries(written, calendar.nextTradingDay(written))
      .find(({ expiry }) => expiry === written || calendar.previousTradingDay(expiry) === written)
      ?.expiry ?? written
  );
}

function optionOf(
  root: string,
  expiry: string,
  strike: number,
  right: Right,
): OptionContract | undefined {
  if (!isIsoDate(expiry) || strike === 0) return undefined;
  const named = splitRoot(root);
  const option: OptionContract = {
    kind: 'option',
    symbol: named.symbol,
    expiry,
    strike,
    right,
    multiplier: (findOptionSpec(splitRoot(root).symbol) ?? VXX_OPTIONS).multiplier,
  };
  if (named.root) option.root = named.root;
  return option;
}

/** The spelling that `readOption` reads. */
export function optionSymbol(
  root: string,
  { expiry, strike, right }: Pick<OptionContract, 'expiry' | 'strike' | 'right'>,
): string {
  const thousandths = String(Math.round(1000 * strike)).padStart(8, '0');
  return `${root}${expiry.slice(2).replaceAll('-', '')}${right}${thousandths}`;
}

interface FutureName {
  code: string;
  year: string;
  /** Which of the year's Wednesdays a weekly settles on. */
  week: string | undefined;
}

function readFuture(
  name: string,
  tradeDate: IsoDate,
  calendar: Calendar,
): FutureContract | undefined {
  const future = (root: string, expiry: IsoDate | undefined): FutureContract | undefined => {
    const { symbol, multiplier } = findFutureSpec(root) ?? VX_FUTURE;
    if (!isIsoDate(expiry)) return undefined;
    return { kind: 'future', symbol, expiry, multiplier };
  };
  const spelled = readSpelledFuture(name);
  if (spelled) {
    const { root, expiry } = spelled;
    const isDate = typeof expiry === 'string';
    return future(root, isDate ? expiry : calendar.monthlyExpiry(expiry.year, expiry.month));
  }

  const coded = FUTURE.exec(undecorated(name));
  if (coded) {
    const [, root, week, code, year, month] = coded;
    if (month && monthNumber(month) !== MONTH_CODES.indexOf(code) + 1) return undefined;
    return future(root, expiryOf({ code, year, week }, tradeDate, calendar));
  }
  const labelled = LABELLED_FUTURE.exec(name);
  if (!labelled) return undefined;
  const [, week, code, month, year] = labelled;
  if (monthNumber(month) !== MONTH_CODES.indexOf(code) + 1) return undefined;
  return future('VX', expiryOf({ code, year, week }, tradeDate, calendar));
}

function expiryOf(name: FutureName, tradeDate: IsoDate, calendar: Calendar): IsoDate | undefined {
  const digits = Number(name.year);
  if (name.year.length === 4 && (digits < 2000 || digits > 2199)) return undefined;
  return expiryIn(yearOf(name.year, tradeDate), name, calendar);
}

/** The year in a future's symbol. One digit is the nearest such year to `tradeDate`. */
export function yearOf(written: string, tradeDate: IsoDate): number {
  const digits = Number(written);
  if (written.length > 1) return digits < 100 ? 2000 + digits : digits;
  const thisYear = Number(tradeDate.slice(0, 4));
  const year = thisYear + ((digits - (thisYear % 10) + 10) % 10);
  // Nothing is listed nine years out, so that digit is last year's contract, now settled.
  return year - thisYear > 5 ? year - 10 : year;
}

function expiryIn(year: number, name: FutureName, calendar: Calendar): IsoDate | undefined {
  const month = MONTH_CODES.indexOf(name.code) + 1;
  if (name.week === undefined) return calendar.monthlyExpiry(year, month);
  const newYear = isoDate(year, 1, 1);
  const daysIn = ((WEDNESDAY - weekday(newYear) + 7) % 7) + 7 * (Number(name.week) - 1);
  const wednesday = addDays(newYear, daysIn);
  const expiry = calendar.weeklyExpiry(wednesday);
  const isInMonth = [wednesday, expiry].some((date) => Number(date.slice(5, 7)) === month);
  return isInMonth && wednesday.startsWith(String(year)) ? expiry : undefined;
}
