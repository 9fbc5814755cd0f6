import {
  daysBetween,
  type Calendar,
  type IsoDate,
  type Quote,
  type Settlement,
} from '@vixd/market';
import type { CurveMoves } from './curve-moves.ts';

/** Each monthly future's move from one close to the next, by its maturity at the first. */
export interface HistoricalDay extends CurveMoves {
  date: IsoDate;
}

/** What past days say of one day's moves. Plain data, so it crosses threads. */
export interface History {
  days: HistoricalDay[];
}

export function historyOf(quotes: readonly Quote[], calendar: Calendar): History {
  const settlements = quotes.filter((quote) => quote.kind === 'settlement');
  return { days: historicalDays(settlements, calendar) };
}

/** With fewer contracts than this, a day says too little of the curve's shape. */
const FEWEST_CONTRACTS = 2;

/** The settlements of monthly futures on trading days, by date and then by expiry, both in order. */
export function monthlyCloses(
  settlements: readonly Settlement[],
  calendar: Calendar,
): Map<IsoDate, Map<IsoDate, number>> {
  const usable = settlements.filter(
    ({ date, expiry }) => calendar.isMonthlyExpiry(expiry) && calendar.isTradingDay(date),
  );
  usable.sort((a, b) => a.date.localeCompare(b.date) || a.expiry.localeCompare(b.expiry));
  const closes = new Map<IsoDate, Map<IsoDate, number>>();
  for (const { date, expiry, last } of usable) {
    closes.set(date, (closes.get(date) ?? new Map<IsoDate, number>()).set(expiry, last));
  }
  return closes;
}

/** One-day moves, oldest first. A gap in the files is skipped, never taken for one day. */
export function historicalDays(
  settlements: readonly Settlement[],
  calendar: Calendar,
): HistoricalDay[] {
  const closes = monthlyCloses(settlements, calendar);
  return [...closes].flatMap(([date, prices]) => {
    const dayBefore = calendar.previousTradingDay(date);
    const pairs = [...(closes.get(dayBefore) ?? [])].flatMap(([expiry, before]) => {
      const after = prices.get(expiry);
      return after === undefined ? [] : { expiry, move: after / before - 1 };
    });
    // Without the front month, near futures would be given the small moves of far ones.
    const hasFront = pairs.at(0)?.expiry === calendar.monthlyExpiriesAfter(dayBefore, 1)[0];
    if (!hasFront || pairs.length < FEWEST_CONTRACTS) return [];
    const days = pairs.map(({ expiry }) => daysBetween(dayBefore, expiry));
    const moves = pairs.map(({ move }) => move);
    // A future nearer than that day's front month moves more than it did, along the same slope.
    const steepening = ((1 + moves[0]) / (1 + moves[1])) ** (days[0] / (days[1] - days[0]));
    return { date, days: [0, ...days], moves: [(1 + moves[0]) * steepening - 1, ...moves] };
  });
}
