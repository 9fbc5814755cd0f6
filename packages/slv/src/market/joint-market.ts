import { localVolAt } from '@vixd/local-vol';
import {
  addDays,
  newYorkDate,
  rollSchedule,
  VX_FUTURE,
  yearsBetween,
  type Calendar,
  type IsoDate,
} from '@vixd/market';
import type { JointModel, LocalVol, MarketFit, Slab, Slice } from '@vixd/records';
import { factorOf, ETP, type Interval } from '../engine/dynamics.ts';
import { tabulate } from '../engine/levels.ts';
import type { JointSettings } from '../settings.ts';
import { targetOf, type Target } from './targets.ts';
import { timeline } from './timeline.ts';

/** Both markets' fits, in the terms that the calibration works in. */
export interface JointMarket extends Pick<JointModel, 'futures' | 'noteForwards'> {
  /** VXX's expiries and then the monthly ones of VIX, each in time order. */
  targets: Target[];
  intervals: Interval[];
  /** For each VXX expiry, its surface's volatility since the one before. */
  noteVols: Float64Array[];
  /** For each future, the VIX surface's mean volatility while it is the front month. */
  spotVols: Float64Array[];
}

export interface MarketOptions extends Pick<JointSettings, 'horizon'> {
  calendar: Calendar;
  /** How many futures there must still be at the horizon. VXX needs two. */
  ranks?: number;
}

export function slicesWithin(slices: Slice[], horizon: number): Slice[] {
  return slices.filter(({ t, quotes }) => t > 0 && t <= horizon && quotes.some((q) => q.fitted));
}

/** Undefined when there is no monthly VIX smile within the horizon. */
export function jointMarket(fit: MarketFit, options: MarketOptions): JointMarket | undefined {
  const { calendar, ranks = 2 } = options;
  const vix = slicesWithin(fit.VIX.smiles.slices, options.horizon).filter(({ expiry }) =>
    calendar.isMonthlyExpiry(expiry),
  );
  if (vix.length === 0) return undefined;
  const vxx = slicesWithin(fit.VXX.smiles.slices, options.horizon);

  const expiries = [...vix, ...vxx].map((slice) => slice.t).sort((a, b) => a - b);
  const horizon = expiries[expiries.length - 1];
  const rolls = rollSchedule({ calendar, marketTime: fit.marketTime, horizon });
  const later = calendar.monthlyExpiriesAfter(rolls[rolls.length - 1].front, ranks - 1);
  const futures = monthlyFutures(fit, calendar, later[later.length - 1]);
  const intervals = timeline({ rolls, futures, expiries });

  const indexOf = (slice: Slice): number => futures.findIndex((f) => f.expiry === slice.expiry);
  const targets = [
    ...vxx.map((slice) => targetOf('VXX', slice, ETP)),
    ...vix.map((slice) => targetOf('VIX', slice, factorOf(indexOf(slice)))),
  ];
  const start = { t: 0, forward: fit.VXX.localVol.spot ?? vxx[0]?.forward };
  const noteForwards =
    vxx.length > 0 ? [start, ...vxx].map(({ t, forward }) => ({ t, forward })) : [];
  return {
    futures,
    noteForwards,
    targets,
    intervals,
    noteVols: noteVolsOf(fit.VXX.localVol, noteForwards),
    spotVols: futures.map(({ t, forward }, index) =>
      meanVols(fit.VIX.localVol.slabs, futures[index - 1]?.t ?? 0, t, forward),
    ),
  };
}

/** The target that an interval's correction of `symbol` answers to, if there is one. */
export function ownerOf(market: JointMarket, symbol: Target['symbol'], interval: Interval): number {
  const settlement = market.futures[interval.front].t;
  return market.targets.findIndex(
    ({ symbol: own, t }) => own === symbol && (own === 'VIX' ? t === settlement : t >= interval.to),
  );
}

/** Every monthly future that the basket holds, and any later one that the curve has. */
function monthlyFutures(
  fit: MarketFit,
  calendar: Calendar,
  lastHeld: IsoDate,
): JointModel['futures'] {
  const { localVol, smiles } = fit.VIX;
  const lastQuoted = localVol.points?.at(-1)?.expiry ?? lastHeld;
  const futures: JointModel['futures'] = [];
  let [expiry] = calendar.monthlyExpiriesAfter(addDays(newYorkDate(fit.marketTime), -1), 1);
  for (
    ;
    expiry <= lastHeld || expiry <= lastQuoted;
    [expiry] = calendar.monthlyExpiriesAfter(expiry, 1)
  ) {
    const slice = smiles.slices.find((candidate) => candidate.expiry === expiry);
    const t = slice?.t ?? yearsBetween(fit.marketTime, VX_FUTURE.settlesAt(expiry));
    if (t > 0) futures.push({ expiry, t, forward: slice?.forward ?? curveAt(fit, t) });
  }
  return futures;
}

/** The forward under the fitted reversion levels, the last of which holds for ever. */
function curveAt({ VIX: { localVol, smiles } }: MarketFit, t: number): number {
  const { points = [], meanReversion = 0, spot } = localVol;
  const next = points.find((point) => point.t >= t) ?? points.at(-1);
  if (next === undefined || spot === null) return smiles.slices[smiles.slices.length - 1].forward;
  const last = points.findLast((point) => point.t < t) ?? { t: 0, forward: spot };
  return next.theta + (last.forward - next.theta) * Math.exp(-meanReversion * (t - last.t));
}

/** The root mean square of a surface over a stretch of time, by level over `forward`. */
function meanVols(slabs: Slab[], from: number, to: number, forward: number): Float64Array {
  const parts = slabs.flatMap((slab, index) => {
    const end = index === slabs.length - 1 ? to : Math.min(slab.to, to);
    const share = (end - Math.max(slabs[index - 1]?.to ?? 0, from)) / (to - from);
    return share > 0 ? [{ slab, share }] : [];
  });
  return tabulate((level) =>
    Math.sqrt(
      parts.reduce(
        (sum, { slab, share }) => sum + share * localVolAt(slab, level * forward) ** 2,
        0,
      ),
    ),
  );
}

/** One table serves each stretch between expiries: the forward drifts little within one. */
function noteVolsOf({ slabs }: LocalVol, forwards: JointModel['noteForwards']): Float64Array[] {
  return forwards.slice(1).map(({ t, forward }, index) => {
    const start = forwards[index];
    return meanVols(slabs, start.t, t, Math.sqrt(start.forward * forward));
  });
}
