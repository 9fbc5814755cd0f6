import { OPTION_SPECS, VX_FUTURE, type Calendar, type Instant, type IsoDate } from '@vixd/market';
import { z } from 'zod';
import { impliedSpotAt, NEAR_CLOSE_MS, precedes } from '../market/carry-over.ts';
import {
  marketStateSchema,
  type MarketState,
  type PointState,
  type Start,
  type SurfaceState,
} from '../market/market-state.ts';
import { improvesProducts, openingProducts, type ProductSources } from './opening-products.ts';

/** The market that a day's profit is measured from. It is stored, so add only optional fields. */
export const baselineSchema = z.object({
  tradeDate: z.string(),
  /** Whether it stands at the previous close. Otherwise it is the first market seen today. */
  fromClose: z.boolean(),
  state: marketStateSchema,
  /** The previous day's last market, for whatever is first quoted later today. */
  closing: marketStateSchema.optional(),
});
export type Baseline = z.infer<typeof baselineSchema>;

export interface BaselineInputs {
  now: MarketState;
  held?: Baseline;
  /** The last market seen before a close. It is used if that close was the previous one. */
  closing?: MarketState;
  /** The previous close as the user's history has it. */
  recorded?: MarketState;
  calendar: Calendar;
}

interface Sources extends ProductSources {
  /** What is known of the previous close, best first. */
  closings: MarketState[];
}

/** A first fit is replaced by one with this many times its quotes: the chain was still filling. */
export const FILLED_OUT = 1.25;

/**
 * Starts a day's baseline, or adds what it lacked: records arrive one by one, and closes can come
 * late. Gives `held` itself when there is nothing to add.
 */
export function updateBaseline(inputs: BaselineInputs): Baseline {
  const { now, recorded, calendar } = inputs;
  const tradeDate = calendar.tradeDate(now.time);
  const closeDate = calendar.previousTradingDay(tradeDate);
  const closeTime = calendar.closeTime(closeDate);
  const isToday = inputs.held?.tradeDate === tradeDate && precedes(inputs.held.state, now);
  const held = isToday ? inputs.held : undefined;
  const seen = [held?.closing, inputs.closing].find(
    (state) => state && precedes(state, now) && calendar.tradeDate(state.time) === closeDate,
  );
  const isSeenLate = seen !== undefined && closeTime - seen.time <= NEAR_CLOSE_MS;
  const closings = (isSeenLate ? [seen, recorded] : [recorded, seen]).filter((one) => !!one);
  const hasCloses =
    now.curve.points.some((point) => point.previousClose !== null) || closings.some(hasForwards);
  const fromClose =
    hasCloses || held?.fromClose === true || (closings.length > 0 && !hasForwards(now));
  const kept = held?.fromClose === fromClose ? held.state : undefined;
  const cleared = kept?.doubtful?.filter((expiry) => isSound(now, expiry)) ?? [];
  const corrected = [...(kept && hasCloses ? correctedCloses(kept, now) : []), ...cleared];
  const sources = { now, kept, seen, recorded, closings, closeDate, closeTime, corrected };
  if (held && kept && !lacksAnything(sources, kept)) return held;

  const time = fromClose ? closeTime : (kept?.time ?? now.time);
  const { curve, estimated, doubtful } = openingCurve(sources);
  const stands = kept?.curve.points.some(({ expiry }) => !cleared.includes(expiry));
  const firstForwards = stands
    ? (kept?.starts?.[VX_FUTURE.symbol] ?? { since: time, fromClose })
    : undefined;
  const curveStart = hasCloses
    ? closingStart(sources)
    : (firstForwards ?? { since: now.time, fromClose: false });
  const { products, starts } = openingProducts(sources, curveStart.fromClose ? curve : undefined);
  const state: MarketState = {
    time,
    origin: now.origin,
    curve,
    products,
    ...openingSmiles(sources, products),
    touched: kept?.touched ?? (seen ?? now).touched,
    expiryPrices: now.expiryPrices,
    starts: { ...starts, ...(curve.points.length > 0 && { [VX_FUTURE.symbol]: curveStart }) },
    estimated: estimated.filter(
      (expiry) =>
        hasCloses || (stands && (cleared.includes(expiry) || kept?.estimated?.includes(expiry))),
    ),
    ...(doubtful.length > 0 && { doubtful }),
  };
  return { tradeDate, fromClose, state, closing: seen };
}

function hasForwards({ curve }: MarketState): boolean {
  return curve.points.length > 0;
}

/** With no settlements, a previous day that was last seen well before its close starts there. */
function closingStart({ now, seen, recorded, closeTime }: Sources): Start {
  const isLastSeen = ({ expiry, previousClose }: PointState): boolean =>
    previousClose === null || previousClose === forwardIn(seen, expiry);
  const isEarly = seen !== undefined && closeTime - seen.time > NEAR_CLOSE_MS;
  return isEarly && !(recorded && hasForwards(recorded)) && now.curve.points.every(isLastSeen)
    ? { since: seen.time, fromClose: false }
    : { since: closeTime, fromClose: true };
}

function isSound(state: MarketState, expiry: IsoDate): boolean {
  return forwardIn(state, expiry) !== undefined && !state.doubtful?.includes(expiry);
}

function correctedCloses(kept: MarketState, now: MarketState): IsoDate[] {
  return now.curve.points.flatMap(({ expiry, previousClose, settlement }) => {
    const used = kept.curve.points.find((point) => point.expiry === expiry)?.previousClose ?? null;
    // A settled future that is only remembered has no previous close of its own.
    const isSame = used === previousClose || (settlement && previousClose === null);
    return used === null || isSame ? [] : expiry;
  });
}

function lacksAnything(sources: Sources, kept: MarketState): boolean {
  const { now, closeTime, corrected } = sources;
  if (!kept.starts || corrected.length > 0) return true;
  const lacksForward = now.curve.points.some(({ expiry, previousClose: close }) => {
    const known = forwardIn(kept, expiry);
    return known === undefined || (close !== null && close !== known);
  });
  const lacksSurface = OPTION_SPECS.some(({ symbol }) =>
    supersedes(now.surfaces[symbol], kept.surfaces[symbol], closeTime + NEAR_CLOSE_MS),
  );
  return lacksForward || lacksSurface || improvesProducts(sources, kept);
}

function supersedes(
  surface: SurfaceState | undefined,
  kept: SurfaceState | undefined,
  dayBegan: Instant,
): boolean {
  if (!surface || !kept) return surface !== undefined;
  const quotes = ({ slices }: SurfaceState): number =>
    slices.reduce((count, slice) => count + slice.strikes.length, 0);
  const isFirstSight = kept.time > dayBegan && surface.time - kept.time < NEAR_CLOSE_MS;
  const hasGrown = surface.slices.length > kept.slices.length;
  return isFirstSight && (hasGrown || quotes(surface) > FILLED_OUT * quotes(kept));
}

function openingSmiles(
  { now, kept, closings, closeTime }: Sources,
  products: MarketState['products'],
): Pick<MarketState, 'surfaces' | 'impliedSpots'> {
  const smiles: Pick<MarketState, 'surfaces' | 'impliedSpots'> = { surfaces: {}, impliedSpots: {} };
  for (const { symbol } of OPTION_SPECS) {
    const [known, newest] = [kept?.surfaces[symbol], now.surfaces[symbol]];
    const hasSplit = (now.products[symbol]?.splitFactor ?? 1) !== 1;
    const closing = hasSplit ? undefined : closings.find(({ surfaces }) => surfaces[symbol]);
    const stands = kept && known && !supersedes(newest, known, closeTime + NEAR_CLOSE_MS);
    const source = stands ? kept : (closing ?? now);
    const price = products[symbol]?.price;
    smiles.surfaces[symbol] = source.surfaces[symbol];
    // A smile that was kept before its product had a start is still at the price of its own time.
    const lacksPrice = source === kept && !kept.products[symbol];
    const seenAt = lacksPrice ? { ...kept, products: (closing ?? now).products } : source;
    const isSame = source === kept && kept.products[symbol]?.price === price;
    smiles.impliedSpots[symbol] = isSame
      ? kept.impliedSpots[symbol]
      : impliedSpotAt(seenAt, symbol, price);
  }
  return smiles;
}

function forwardIn(state: MarketState | undefined, date: IsoDate): number | undefined {
  return state?.curve.points.find(({ expiry }) => expiry === date)?.forward;
}

/**
 * A forward with no close of its own goes back in proportion to the nearest one that has. If its
 * price is doubtful, so is that start, and it is taken again once the price is sound.
 */
function openingCurve(
  sources: Sources,
): { curve: MarketState['curve'] } & Record<'estimated' | 'doubtful', IsoDate[]> {
  const { now, kept, closings, corrected } = sources;
  const earlier = [kept, ...closings];
  const firstOf = <T>(pick: (state: MarketState) => T | null | undefined): T | undefined =>
    earlier.map((state) => (state && pick(state)) ?? undefined).find((one) => one !== undefined);
  const known = now.curve.points.map(
    ({ expiry, previousClose }) =>
      previousClose ??
      firstOf((state) => {
        const isUsable = state === kept ? !corrected.includes(expiry) : isSound(state, expiry);
        return isUsable ? forwardIn(state, expiry) : null;
      }),
  );
  const ratioNear = (date: Instant): number => {
    let [ratio, least] = [1, Infinity];
    now.curve.points.forEach(({ expiry, forward }, index) => {
      const [opening, gap] = [known[index], Math.abs(Date.parse(expiry) - date)];
      if (opening === undefined || !isSound(now, expiry)) return;
      if (gap < least) [ratio, least] = [opening / forward, gap];
    });
    return ratio;
  };
  const points = now.curve.points.map(({ expiry, forward, monthly, previousClose }, index) => {
    const opening = known[index] ?? forward * ratioNear(Date.parse(expiry));
    return { expiry, forward: opening, monthly, previousClose };
  });
  const estimated = now.curve.points.filter(
    ({ expiry, previousClose }, index) =>
      known[index] === undefined || (previousClose === null && kept?.estimated?.includes(expiry)),
  );
  const absent = (kept?.curve.points ?? []).filter(({ expiry }) => !forwardIn(now, expiry));
  const levelOf = (field: 'spot' | 'index'): number | null => {
    const level = now.curve[field];
    return firstOf(({ curve }) => curve[field]) ?? (level && level * ratioNear(now.time));
  };
  const curve = {
    spot: levelOf('spot'),
    index: levelOf('index'),
    meanReversion: (kept ?? now).curve.meanReversion,
    points: [...points, ...absent].sort((a, b) => a.expiry.localeCompare(b.expiry)),
  };
  const doubtful = now.curve.points.flatMap(({ expiry, previousClose }, index) => {
    const isOwn = known[index] === undefined || kept?.doubtful?.includes(expiry);
    return previousClose === null && isOwn && !isSound(now, expiry) ? expiry : [];
  });
  doubtful.push(
    ...absent.flatMap(({ expiry }) => (kept?.doubtful?.includes(expiry) ? expiry : [])),
  );
  return { curve, estimated: estimated.map(({ expiry }) => expiry), doubtful };
}
