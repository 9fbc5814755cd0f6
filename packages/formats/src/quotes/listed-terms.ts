// Checks of a vendor's row against what the exchange lists.
import { addDays, findOptionSpec, VXX_OPTIONS, weekday, type IsoDate } from '@vixd/market';
import { BadRow } from '../cells/bad-row.ts';
import type { Reading } from '../reading.ts';
import type { Row } from '../table/row.ts';

const SATURDAY = 6;

/** No strike is listed this many times above its underlying. */
export const FARTHEST_STRIKE = 100;

/** The VIX has never closed below this, so its strikes can be judged with no spot. */
const LOWEST_VIX = 9;

export const THOUSANDTHS_ADVICE =
  'If strikes are in thousandths, give --mapping "HEADER=strikeThousandths"';

/** Gives the day on which a contract that a file dates `written` expires. Throws `BadRow`. */
export type ExpiryReader = (written: IsoDate, settlesWithVx: boolean) => IsoDate;

export function expiryReader({ calendar, note }: Reading): ExpiryReader {
  const known = new Map<IsoDate, IsoDate | undefined>();
  const findVx = (written: IsoDate): IsoDate | undefined => {
    const expiry = calendar.expiries(written, addDays(written, 5)).at(0)?.expiry;
    if (expiry === undefined || expiry === written) return expiry;
    if (calendar.previousTradingDay(expiry) !== written) return undefined;
    note('A VIX option or future that is dated the day before an expiry is taken as that expiry.');
    return expiry;
  };
  return (written, settlesWithVx) => {
    if (!settlesWithVx) {
      // Until 2015, listed options were dated the Saturday after their last trading day.
      return weekday(written) === SATURDAY ? calendar.previousTradingDay(written) : written;
    }
    if (!known.has(written)) known.set(written, findVx(written));
    const expiry = known.get(written);
    if (expiry !== undefined) return expiry;
    throw new BadRow('bad-field', `${written} is no VIX expiry (vixd calendar lists them)`);
  };
}

export function settlesWithVx(symbol: string): boolean {
  return findOptionSpec(symbol)?.forward === 'future';
}

export function checkStrike(strike: number | undefined, symbol: string): void {
  if (strike === undefined || strike <= FARTHEST_STRIKE * LOWEST_VIX || !settlesWithVx(symbol))
    return;
  const detail = `strike ${strike} is far above any that is listed on ${symbol}`;
  throw new BadRow('bad-field', `${detail}. ${THOUSANDTHS_ADVICE}`);
}

/** An option that delivers another amount is an adjusted one, and no part of the usual chain. */
export function checkMultiplier(
  row: Row,
  { symbol, root }: { symbol: string; root?: string },
): void {
  if (/^(?:[1-9E]|Y|YES|TRUE)$/.test(row.code('adjusted') ?? '') && (root ?? symbol) === symbol)
    throw new BadRow('bad-field', 'the option is marked as an adjusted one');
  if (!row.hasColumn('multiplier')) return;
  // yfinance has a word here.
  const multiplier = Number(row.text('multiplier'));
  if (!(multiplier > 0) || (root ?? symbol) !== symbol) return;
  const standard = (findOptionSpec(symbol) ?? VXX_OPTIONS).multiplier;
  if (multiplier === standard) return;
  throw new BadRow('bad-field', `the multiplier is ${multiplier}, not the standard ${standard}`);
}

export function checkCurrency(row: Row): void {
  const currency = row.code('currency');
  if (currency === undefined || /^(?:USD|US\$|\$|US DOLLARS?)$/.test(currency)) return;
  throw new BadRow('bad-field', `the prices are in ${currency}, not USD`);
}
