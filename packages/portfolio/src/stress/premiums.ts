import { basketAtClose, leverageOn, type Product } from '@vixd/etp';
import type { Calendar } from '@vixd/market';
import type { Market } from '../market/market.ts';
import type { HistoricalDay } from './history.ts';

/** No real day has come near this, and the smallest split is beyond it. */
const SPLIT = 0.6;

const known = new WeakMap<HistoricalDay, Map<Product, number | undefined>>();

/** How far a product's close moved apart from its futures, in the logarithm, if the day shows it. */
export function premiumMove(
  day: HistoricalDay,
  symbol: string,
  { calendar, products }: Market,
): number | undefined {
  const product = products.get(symbol);
  if (!product) return undefined;
  const moves = known.get(day) ?? new Map<Product, number | undefined>();
  if (!moves.has(product)) known.set(day, moves.set(product, measure(day, product, calendar)));
  return moves.get(product);
}

function measure(day: HistoricalDay, product: Product, calendar: Calendar): number | undefined {
  const move = day.levels[product.symbol];
  if (move === undefined) return undefined;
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
