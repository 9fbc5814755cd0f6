import { basketAtClose, leverageOn, productTable } from '@vixd/etp';
import type { Calendar } from '@vixd/market';
import type { HistoricalDay } from './history.ts';

const PRODUCTS = productTable();
/** No real day has come near this, and the smallest split is beyond it. */
const SPLIT = 0.6;

const known = new WeakMap<HistoricalDay, Map<string, number | undefined>>();

/** How far a product's close moved apart from its futures, in the logarithm, if the day shows it. */
export function premiumMove(
  day: HistoricalDay,
  symbol: string,
  calendar: Calendar,
): number | undefined {
  const moves = known.get(day) ?? new Map<string, number | undefined>();
  if (!moves.has(symbol)) known.set(day, moves.set(symbol, measure(day, symbol, calendar)));
  return moves.get(symbol);
}

function measure(day: HistoricalDay, symbol: string, calendar: Calendar): number | undefined {
  const [product, move] = [PRODUCTS.get(symbol), day.levels[symbol]];
  if (!product || move === undefined) return undefined;
  const { legs } = basketAtClose(calendar, product.index, calendar.previousTradingDay(day.date));
  let [before, after] = [0, 0];
  for (const { expiry, weight } of legs) {
    const future = day.futures.find((one) => one.expiry === expiry);
    if (!future) return undefined;
    before += weight * future.close * Math.exp(-future.move);
    after += weight * future.close;
  }
  const premium = move - Math.log1p(leverageOn(product, day.date) * (after / before - 1));
  return Math.abs(premium) < SPLIT ? premium : undefined;
}
