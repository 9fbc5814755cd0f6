import { ES_FUTURE, stockOptionExpiry, type Calendar, type IsoDate } from '@vixd/market';
import { parseSymbol, type Contract } from '../symbol.ts';

export type DbnContract = Contract | { kind: 'future'; symbol: string; expiry: IsoDate };

const QUARTERLY = new RegExp(`^${ES_FUTURE.symbol}([HMUZ])(\\d)$`);

/** Reads an exchange's own symbol, as in use on `date`. A spread has no contract. */
export function dbnContract(
  symbol: string,
  date: IsoDate,
  calendar: Calendar,
): DbnContract | undefined {
  const match = QUARTERLY.exec(symbol);
  if (!match) return parseSymbol(symbol, date, calendar).contract;
  const thisYear = Number(date.slice(0, 4));
  const year = thisYear + ((Number(match[2]) - (thisYear % 10) + 10) % 10);
  const expiry = stockOptionExpiry({ year, month: 3 * 'HMUZ'.indexOf(match[1]) + 3 }, calendar);
  return { kind: 'future', symbol: ES_FUTURE.symbol, expiry };
}
