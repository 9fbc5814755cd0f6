import { VX_FUTURE, type Calendar, type Settlement } from '@vixd/market';
import type { DbnContract } from './contract.ts';
import type { DbnRecord } from './decoder.ts';

/** The settlement that a statistic gives, if it is one of VX. */
export function dbnSettlement(
  { time, date, price }: Extract<DbnRecord, { type: 'settlement' }>,
  contract: DbnContract,
  calendar: Calendar,
): Settlement | undefined {
  if (contract.kind !== 'future' || contract.symbol !== VX_FUTURE.symbol) return undefined;
  const { symbol, expiry } = contract;
  if (!time || !date || !price || price < 0 || !calendar.isTradingDay(date)) return undefined;
  const close = calendar.closeTime(date);
  // A price that is published before it can have been fixed is only an indication.
  if (time < (date === expiry ? VX_FUTURE.settlesAt(expiry) : close)) return undefined;
  return { kind: 'settlement', symbol, expiry, date, last: price, time: Math.min(time, close) };
}
