import type { Calendar } from './calendar.ts';
import { VX_FUTURE } from './contract-table.ts';
import { rollAtClose } from './roll.ts';
import { yearsBetween, type Instant, type IsoDate } from './time.ts';

/** A stretch of time over which VXX holds the same contracts. Times are years from market time. */
export interface RollPeriod {
  from: number;
  to: number;
  /** The next monthly future to settle, and the one after it. */
  front: IsoDate;
  second: IsoDate;
  /** The front future's share of the contracts held, by number. */
  frontWeight: number;
}

export interface RollScheduleOptions {
  calendar: Calendar;
  marketTime: Instant;
  /** Years from market time. */
  horizon: number;
}

/** VXX's holdings up to the horizon. A period ends at each close and at each monthly settlement. */
export function rollSchedule({ calendar, marketTime, horizon }: RollScheduleOptions): RollPeriod[] {
  const periods: RollPeriod[] = [];
  const append = (end: Instant, holding: Omit<RollPeriod, 'from' | 'to'>): void => {
    const from = periods.at(-1)?.to ?? 0;
    const to = Math.min(yearsBetween(marketTime, end), horizon);
    if (to > from) periods.push({ from, to, ...holding });
  };

  let lastClose = calendar.previousTradingDay(calendar.closingDate(marketTime));
  while ((periods.at(-1)?.to ?? 0) < horizon) {
    const { expiries, frontWeight } = rollAtClose(calendar, lastClose);
    const [front, second, third] = expiries;
    const settlement = VX_FUTURE.settlesAt(front);
    lastClose = calendar.nextTradingDay(lastClose);
    const close = calendar.closeTime(lastClose);
    append(Math.min(settlement, close), { front, second, frontWeight });
    if (settlement < close) append(close, { front: second, second: third, frontWeight: 1 });
  }
  return periods;
}
