import {
  DAY_MS,
  FITTED_SPECS,
  MINUTE_MS,
  VX_FUTURE,
  type Calendar,
  type Instant,
  type IsoDate,
} from '@vixd/market';
import { expiryKey, type MarketState } from './market-state.ts';

/** A price that was seen this near a close stands for the closing price. */
export const NEAR_CLOSE_MS = 15 * MINUTE_MS;
/** A long weekend, and a day to spare. */
const OLDEST_SMILE_MS = 5 * DAY_MS;

/** Whether `earlier` is of the same market as `now`, and not of a demonstration or a later replay. */
export function precedes(earlier: MarketState, now: MarketState): boolean {
  return earlier.origin === now.origin && earlier.time <= now.time;
}

/**
 * Adds what the records have let go of, but positions still rest on: the last smiles, the future
 * that settled today, and the prices at which options on products expired.
 */
export function carryOver(
  now: MarketState,
  earlier: MarketState | undefined,
  calendar: Calendar,
): MarketState {
  const last = earlier && precedes(earlier, now) ? earlier : undefined;
  const tradeDate = calendar.tradeDate(now.time);
  return {
    ...now,
    ...lastSmiles(now, last),
    curve: { ...now.curve, points: withSettledFuture(now, last, tradeDate) },
    expiryPrices: expiryPrices(now, last, [calendar.previousTradingDay(tradeDate), tradeDate]),
  };
}

function lastSmiles(
  now: MarketState,
  last: MarketState | undefined,
): Pick<MarketState, 'surfaces' | 'impliedSpots' | 'carried'> {
  const [surfaces, impliedSpots] = [{ ...now.surfaces }, { ...now.impliedSpots }];
  const carried: string[] = [];
  for (const { symbol } of FITTED_SPECS) {
    const [surface, product] = [last?.surfaces[symbol], now.products[symbol]];
    if (!last || !surface || surfaces[symbol]) continue;
    if (now.time - surface.time > OLDEST_SMILE_MS || (product?.splitFactor ?? 1) !== 1) continue;
    surfaces[symbol] = surface;
    carried.push(symbol);
    impliedSpots[symbol] = impliedSpotAt(last, symbol, product?.price);
  }
  return { surfaces, impliedSpots, carried };
}

/** Options move with their product, so their spot goes as far from `seen` as its price does. */
export function impliedSpotAt(
  seen: MarketState,
  symbol: string,
  price: number | null | undefined,
): number | undefined {
  const spot = seen.impliedSpots[symbol] ?? seen.surfaces[symbol]?.localVol.spot ?? undefined;
  const seenPrice = seen.products[symbol]?.price;
  return spot && seenPrice && price ? (spot * price) / seenPrice : seen.impliedSpots[symbol];
}

function withSettledFuture(
  { time, curve: { points } }: MarketState,
  last: MarketState | undefined,
  expiry: IsoDate,
): MarketState['curve']['points'] {
  const [published, remembered] = [points, last?.curve.points].map((some) =>
    some?.find((point) => point.expiry === expiry),
  );
  // A remembered point's previous close may be of the day before, so the baseline finds its own.
  const point = published ?? (remembered && { ...remembered, previousClose: null });
  if (!point || time < VX_FUTURE.settlesAt(expiry)) return points;
  const live = points.filter((one) => one !== published);
  const forwards = Object.fromEntries(live.map((one) => [one.expiry, one.forward]));
  const later = { ...forwards, ...remembered?.settlement?.later };
  return [{ ...point, settlement: { final: point.settlement?.final ?? false, later } }, ...live];
}

/** An exercise leaves shares, which the positions may not show until the next day's are loaded. */
function expiryPrices(
  now: MarketState,
  last: MarketState | undefined,
  [yesterday, today]: IsoDate[],
): Record<string, number> {
  const prices: Record<string, number> = {};
  for (const spec of FITTED_SPECS.filter(({ forward }) => forward === 'carry')) {
    for (const date of [yesterday, today]) {
      const [key, settlesAt] = [expiryKey(spec.symbol, date), spec.settlesAt(date)];
      if (now.time < settlesAt) continue;
      // The records of one moment arrive one by one, so a price is fixed only once time moves on.
      const isArriving = last?.time === now.time && now.time - settlesAt <= NEAR_CLOSE_MS;
      const fixed = isArriving ? undefined : last?.expiryPrices?.[key];
      const seen = nearest([now, last], settlesAt) ?? (date === today ? now : undefined);
      const level =
        seen?.products[spec.symbol]?.price ?? seen?.surfaces[spec.symbol]?.localVol.spot;
      const price = fixed ?? level;
      if (price) prices[key] = price;
    }
  }
  return prices;
}

function nearest(states: (MarketState | undefined)[], time: Instant): MarketState | undefined {
  const gap = (state: MarketState): number => Math.abs(state.time - time);
  return states
    .filter((state): state is MarketState => state !== undefined && gap(state) <= NEAR_CLOSE_MS)
    .sort((a, b) => gap(a) - gap(b))
    .at(0);
}
