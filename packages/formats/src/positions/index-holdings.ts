// The S&P 500's options and futures, in vixd's own syntax.
import { SPX_OPTIONS, stockOptionExpiry, type Calendar } from '@vixd/market';
import { INDEX_FUTURES } from '../index-futures.ts';
import type { PositionLayout } from '../layouts/positions.ts';
import type { OptionContract } from '../symbol.ts';
import type { Holding } from './holding.ts';
import type { HoldingRow } from './row.ts';

const [STANDARD, WEEKLY] = SPX_OPTIONS.roots;
const WEEKLY_MARK = /SPXW|\((?:WEEKLY|QUARTERLY|EOM|PM)/i;
const STANDARD_MARK = /[[(]AM[\])]/i;

interface Context {
  calendar: Calendar;
  layout: PositionLayout | undefined;
}

/** Undefined for any other holding. */
export function spellIndexHolding(
  holding: Holding,
  row: HoldingRow,
  context: Context,
): { symbol: string; doubt?: string } | undefined {
  const { contract, symbol } = holding;
  if (contract?.kind === 'option' && contract.symbol === SPX_OPTIONS.symbol) {
    const isAdjusted = contract.root !== undefined && contract.root !== WEEKLY;
    return isAdjusted ? undefined : spellOption(contract, holding, row, context);
  }
  if (contract?.kind !== 'future' || !INDEX_FUTURES.some((one) => one.symbol === contract.symbol))
    return undefined;
  // Only the market's date can tell the decade of a one-digit year.
  const code = /ES ?([HMUZ]\d)\b/i.exec(symbol)?.[1].toUpperCase();
  return { symbol: code ? contract.symbol + code : `${contract.symbol}:${contract.expiry}` };
}

/**
 * Brokers often name only the index. Its standard options expire on the third Friday's morning, and
 * stop trading the day before. Any other day's are weeklies.
 */
function spellOption(
  { root, expiry, strike, right }: OptionContract,
  { isWorded }: Holding,
  row: HoldingRow,
  { calendar, layout }: Context,
): { symbol: string; doubt?: string } {
  const [year, month] = expiry.split('-').map(Number);
  const monthly = stockOptionExpiry({ year, month }, calendar);
  const spell = (name: string, date: string): string => `${name}:${date}:${strike}${right}`;
  const isMarked = (mark: RegExp): boolean => row.cells.some((cell) => mark.test(cell));
  const weekly = { symbol: spell(WEEKLY, expiry) };
  const isMorning = isMarked(STANDARD_MARK);
  if (root === WEEKLY || (isWorded && !isMorning && isMarked(WEEKLY_MARK))) return weekly;
  const standard = { symbol: spell(STANDARD, monthly) };
  if (expiry === monthly) return standard;
  if (!isWorded || expiry !== calendar.previousTradingDay(monthly)) return weekly;
  if (isMorning || layout?.datesLastTrade || row.text('root') !== undefined) return standard;
  const doubt = `it is taken for that day's ${WEEKLY}, but may be the standard option of ${monthly}, dated by its last trading day. Write ${WEEKLY} or that date`;
  return { ...weekly, doubt };
}
