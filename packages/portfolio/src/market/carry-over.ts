import {
  DAY_MS,
  MINUTE_MS,
  OPTION_SPECS,
  stockClose,
  VX_FUTURE,
  type Calendar,
  type Instant,
  type IsoDate,
  type OptionSpec,
} from '@vixd/market';
import { equityGrowth, equityProduct } from './equity-prices.ts';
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
): Pick<MarketState, 'surfaces' | 'impliedSpots' | 'carried' | 'products'> {
  const products = { ...now.products };
  const [surfaces, impliedSpots] = [{ ...now.surfaces }, { ...now.impliedSpots }];
  const carried: string[] = [];
  for (const { symbol, complex } of OPTION_SPECS) {
    const [surface, product] = [last?.surfaces[symbol], now.products[symbol]];
    if (!last || !surface || surfaces[symbol]) continue;
    if (now.time - surface.time > OLDEST_SMILE_MS || (product?.splitFactor ?? 1) !== 1) continue;
    surfaces[symbol] = surface;
    carried.push(symbol);
    const seen = last.products[symbol]?.price;
    // Overnight the index stands still, and only its futures say where its options would be.
    const level = complex === 'equity' && seen ? seen * (equityGrowth(last, now) ?? 1) : undefined;
    if (level) products[symbol] = equityProduct(level);
    impliedSpots[symbol] = impliedSpotAt(last, symbol, level ?? product?.price);
  }
  return { surfaces, impliedSpots, carried, products };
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
  const series = OPTION_SPECS.filter(({ forward }) => forward === 'carry').flatMap((spec) =>
    (spec.complex === 'equity' ? [today] : [yesterday, today]).flatMap((date) =>
      spec.roots.map((root) => ({ spec, root, date })),
    ),
  );
  for (const { spec, root, date } of series) {
    const [key, settlesAt] = [expiryKey(root, date), spec.settlesAt(date, root)];
    if (now.time < settlesAt) continue;
    // The records of one moment arrive one by one, so a price is fixed only once time moves on.
    const isArriving = last?.time === now.time && now.time - settlesAt <= NEAR_CLOSE_MS;
    const fixed = isArriving ? undefined : last?.expiryPrices?.[key];
    // A price from later in the day is still near the close, but says nothing of the opening.
    const isAtClose = date === today && settlesAt === stockClose(date);
    const seen = nearest([now, last], settlesAt);
    const price = fixed ?? levelOf(spec, seen ?? (isAtClose ? now : undefined), isAtClose);
    if (price) prices[key] = price;
  }
  return prices;
}

/** The quoted S&P 500 is its official close, but at the opening it still holds yesterday's prices. */
function levelOf(
  { symbol, complex }: OptionSpec,
  state: MarketState | undefined,
  isAtClose: boolean,
): number | null | undefined {
  const close = complex === 'equity' && isAtClose ? state?.equityIndex : undefined;
  return close ?? state?.products[symbol]?.price ?? state?.surfaces[symbol]?.localVol.spot;
}

function nearest(states: (MarketState | undefined)[], time: Instant): MarketState | undefined {
  const gap = (state: MarketState): number => Math.abs(state.time - time);
  return states
    .filter((state): state is MarketState => state !== undefined && gap(state) <= NEAR_CLOSE_MS)
    .sort((a, b) => gap(a) - gap(b))
    .at(0);
}
