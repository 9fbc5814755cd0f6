import type { Calendar } from './calendar.ts';
import { markPrice } from './quote.ts';
import type { TickSnapshot } from './snapshot.ts';
import type { IsoDate } from './time.ts';

/** Each VX future's price at the close before this session: its settlement, or else its last quote. */
export function previousCloses(
  { closes, marketTime }: TickSnapshot,
  calendar: Calendar,
): (expiry: IsoDate) => number | null {
  const date = calendar.previousTradingDay(calendar.tradeDate(marketTime));
  return (expiry) => {
    const quote = closes.settlements[date]?.[expiry] ?? closes.lastFutures[date]?.[expiry];
    return (quote && markPrice(quote)) ?? null;
  };
}
