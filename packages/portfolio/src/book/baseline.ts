import { FITTED_SPECS, MINUTE_MS, type Calendar, type Instant, type IsoDate } from '@vixd/market';
import { z } from 'zod';
import { marketStateSchema, type MarketState, type SurfaceState } from '../market/market-state.ts';

/** The market that a day's profit is measured from. It is stored, so add only optional fields. */
export const baselineSchema = z.object({
  tradeDate: z.string(),
  /** Whether it stands at the previous close. Otherwise it is the first market seen today. */
  fromClose: z.boolean(),
  state: marketStateSchema,
});
export type Baseline = z.infer<typeof baselineSchema>;

export interface BaselineInputs {
  now: MarketState;
  held?: Baseline;
  /** The last market seen before a close. It is used if that close was the previous one. */
  closing?: MarketState;
  calendar: Calendar;
}

/** A product's price that was seen this near the close stands for its closing price. */
const NEAR_CLOSE_MS = 15 * MINUTE_MS;
/** A first fit is replaced by one with this many times its quotes: the book was still filling. */
const FILLED_OUT = 1.25;

/**
 * Starts a day's baseline, or adds what it lacked: records arrive one by one, and closes can come
 * late. Gives `held` itself when there is nothing to add.
 */
export function updateBaseline({ now, held, closing, calendar }: BaselineInputs): Baseline {
  const tradeDate = calendar.tradeDate(now.time);
  const closeDate = calendar.previousTradingDay(tradeDate);
  const isComparable = (state: MarketState): boolean =>
    state.origin === now.origin && state.time <= now.time;
  const yesterday =
    closing && isComparable(closing) && calendar.tradeDate(closing.time) === closeDate
      ? closing
      : undefined;
  const isToday = held?.tradeDate === tradeDate && isComparable(held.state);
  const fromClose =
    yesterday !== undefined ||
    (isToday && held.fromClose) ||
    now.curve.points.some((point) => point.previousClose !== null);
  const kept = isToday && held.fromClose === fromClose ? held.state : undefined;
  if (held && kept && !lacksAnything(kept, now, calendar.closeTime(closeDate))) return held;

  const time = fromClose ? calendar.closeTime(closeDate) : (kept?.time ?? now.time);
  const sources = { now, kept, yesterday, closeDate, time };
  const products = openingProducts(sources);
  const state: MarketState = {
    time,
    origin: now.origin,
    curve: openingCurve(sources),
    products,
    surfaces: {},
    impliedSpots: {},
    touched: kept?.touched ?? (yesterday ?? now).touched,
  };
  for (const { symbol } of FITTED_SPECS) {
    const surface = (state.surfaces[symbol] = openingSurface(symbol, sources));
    // Options move with their product, so their spot goes back by as much as its price does.
    const seen = yesterday && surface === yesterday.surfaces[symbol] ? yesterday : now;
    const [spot, price] = [surface?.localVol.spot, seen.products[symbol]?.price];
    const keptSpot = surface === kept?.surfaces[symbol] ? kept?.impliedSpots[symbol] : undefined;
    const movedBack = spot && price && (spot * (products[symbol]?.price ?? price)) / price;
    state.impliedSpots[symbol] = keptSpot ?? (movedBack || undefined);
  }
  return { tradeDate, fromClose, state };
}

interface Sources {
  now: MarketState;
  kept: MarketState | undefined;
  yesterday: MarketState | undefined;
  closeDate: IsoDate;
  time: Instant;
}

function lacksAnything(kept: MarketState, now: MarketState, previousClose: Instant): boolean {
  const lacksForward = now.curve.points.some(({ expiry, previousClose: close }) => {
    const known = kept.curve.points.find((point) => point.expiry === expiry);
    return !known || (close !== null && close !== known.forward);
  });
  const lacksProduct = Object.entries(now.products).some(([symbol, { price, previousClose }]) => {
    const known = kept.products[symbol];
    return price !== null && (!known || (known.previousClose === null && previousClose !== null));
  });
  const lacksSurface = FITTED_SPECS.some(({ symbol }) =>
    supersedes(now.surfaces[symbol], kept.surfaces[symbol], previousClose),
  );
  return lacksForward || lacksProduct || lacksSurface;
}

function supersedes(
  surface: SurfaceState | undefined,
  kept: SurfaceState | undefined,
  previousClose: Instant,
): boolean {
  if (!surface || !kept) return surface !== undefined;
  const quotes = ({ slices }: SurfaceState): number =>
    slices.reduce((count, slice) => count + slice.strikes.length, 0);
  const isFirstSight = kept.time > previousClose && surface.time - kept.time < NEAR_CLOSE_MS;
  const hasGrown = surface.slices.length > kept.slices.length;
  return isFirstSight && (hasGrown || quotes(surface) > FILLED_OUT * quotes(kept));
}

function openingSurface(symbol: string, sources: Sources): SurfaceState | undefined {
  const { now, kept, yesterday, time } = sources;
  const [known, newest] = [kept?.surfaces[symbol], now.surfaces[symbol]];
  if (known && !supersedes(newest, known, time - 1)) return known;
  const hasSplit = (now.products[symbol]?.splitFactor ?? 1) !== 1;
  return (hasSplit ? undefined : yesterday?.surfaces[symbol]) ?? newest;
}

/** A forward with no close of its own goes back in proportion to the nearest one that has. */
function openingCurve({ now, kept, yesterday }: Sources): MarketState['curve'] {
  const forwardIn = (state: MarketState | undefined, date: IsoDate): number | undefined =>
    state?.curve.points.find(({ expiry }) => expiry === date)?.forward;
  const known = now.curve.points.map(
    ({ expiry, previousClose }) =>
      previousClose ?? forwardIn(kept, expiry) ?? forwardIn(yesterday, expiry),
  );
  const ratioNear = (date: Instant): number => {
    let [ratio, least] = [1, Infinity];
    now.curve.points.forEach(({ expiry, forward }, index) => {
      const [opening, gap] = [known[index], Math.abs(Date.parse(expiry) - date)];
      if (opening !== undefined && gap < least) [ratio, least] = [opening / forward, gap];
    });
    return ratio;
  };
  const points = now.curve.points.map(({ expiry, forward, monthly }, index) => {
    const opening = known[index] ?? forward * ratioNear(Date.parse(expiry));
    return { expiry, forward: opening, monthly, previousClose: null };
  });
  const absent = (kept?.curve.points ?? []).filter(({ expiry }) => !forwardIn(now, expiry));
  const levelOf = (field: 'spot' | 'index'): number | null => {
    const level = now.curve[field];
    return kept?.curve[field] ?? yesterday?.curve[field] ?? (level && level * ratioNear(now.time));
  };
  return {
    spot: levelOf('spot'),
    index: levelOf('index'),
    meanReversion: (kept ?? now).curve.meanReversion,
    points: [...points, ...absent].sort((a, b) => a.expiry.localeCompare(b.expiry)),
  };
}

function openingProducts(sources: Sources): MarketState['products'] {
  const { now, kept, yesterday, closeDate, time } = sources;
  const products = { ...kept?.products };
  for (const [symbol, product] of Object.entries(now.products)) {
    const known = products[symbol];
    const isSettled = known && (known.previousClose !== null || product.previousClose === null);
    if (product.price === null || isSettled) continue;
    const isAfterClose = product.previousCloseDate === closeDate;
    const seen = yesterday && time - yesterday.time < NEAR_CLOSE_MS ? yesterday : undefined;
    const closing = seen?.products[symbol]?.price ?? null;
    const price =
      closing === null
        ? ((isAfterClose ? product.previousClose : null) ?? known?.price ?? product.price)
        : closing * (isAfterClose ? product.splitFactor : 1);
    products[symbol] = { ...product, price, effectiveLeverage: product.leverage };
  }
  return products;
}
