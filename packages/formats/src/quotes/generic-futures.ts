import { VX_FUTURE, type Calendar, type IsoDate } from '@vixd/market';
import { BadRow } from '../cells/bad-row.ts';

/** The place on the curve that `UX1 Index`, `VX2!`, `VXc3`, `F4` or `M5` names. The front is 1. */
export function genericRank(name: string): number | undefined {
  const rank = /^(?:UX|VXC?|F|M)([1-9])(?:!| INDEX)?$/i.exec(name)?.[1];
  return rank === undefined ? undefined : Number(rank);
}

/** The monthly future in that place on that day. */
export function genericFuture(
  rank: number,
  date: IsoDate,
  calendar: Calendar,
): { kind: 'future'; symbol: string; expiry: IsoDate } {
  if (calendar.isMonthlyExpiry(date)) {
    const detail = `a future expires on ${date}, and vendors differ on which is then the first`;
    throw new BadRow('bad-field', detail);
  }
  const expiry = calendar.monthlyExpiriesAfter(date, rank)[rank - 1];
  return { kind: 'future', symbol: VX_FUTURE.symbol, expiry };
}
