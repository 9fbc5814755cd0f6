import {
  rollSchedule,
  VX_FUTURE,
  yearsBetween,
  type Calendar,
  type Instant,
  type IsoDate,
} from '@vixd/market';
import { blackGreeks, intrinsicValue } from '@vixd/numerics';
import type { FittedQuote, LocalVol, Slice, SurfaceFit } from '@vixd/records';

export interface Future {
  expiry: IsoDate;
  t: number;
  forward: number;
}

export interface SmileQuote {
  moneyness: number;
  /** At the mid. */
  timeValue: number;
  /** The error in the time value that counts as one unit. */
  tolerance: number;
  /** Of the arbitrage-free fit to the market. */
  fittedVol: number;
}

export interface VixSmile extends Future {
  atmVol: number;
  /** In order of strike. */
  quotes: SmileQuote[];
}

/** What VXX holds between two times. A weight is a share of the contracts, not of their value. */
export interface Holding {
  from: number;
  to: number;
  legs: (Future & { weight: number })[];
}

/** All that a model may know. Futures and smiles are the monthly ones, which VXX holds. */
export interface VixMarket {
  spot: number;
  futures: Future[];
  smiles: VixSmile[];
  surface: LocalVol;
  holdings: Holding[];
}

export interface VixMarketInputs {
  fit: SurfaceFit;
  marketTime: Instant;
  calendar: Calendar;
  /** How far the holdings must reach, in years. */
  horizon: number;
}

/** The 30 days of variance that VIX measures, in years. */
export const VIX_WINDOW = 30 / 365;

/** No model here is expected to come closer to a quote than this, however tight it is. */
const VOL_TOLERANCE = 0.005;

/** The monthly slices that can be calibrated to, with only the quotes that are. */
export function monthlySlices({ smiles }: SurfaceFit, calendar: Calendar): Slice[] {
  return smiles.slices
    .filter(({ expiry, atmVol }) => calendar.isMonthlyExpiry(expiry) && atmVol !== null)
    .map((slice) => ({ ...slice, quotes: slice.quotes.filter(isScored) }))
    .filter(({ quotes }) => quotes.length > 0);
}

export function isScored({ fitted, modelVol, askVol }: FittedQuote): boolean {
  return fitted && modelVol !== null && askVol !== null;
}

/** Undefined when no monthly expiry has options. */
export function vixMarketOf(inputs: VixMarketInputs): VixMarket | undefined {
  const { fit, calendar } = inputs;
  const { spot, points = [] } = fit.localVol;
  const smiles = monthlySlices(fit, calendar).map(smileOf);
  const futures = points
    .filter(({ monthly }) => monthly)
    .map(({ expiry, t, forward }) => ({ expiry, t, forward }));
  if (spot === null || smiles.length === 0 || futures.length === 0) return undefined;
  return { spot, futures, smiles, surface: fit.localVol, holdings: holdingsOf(futures, inputs) };
}

/** Of a list that is not empty, the item whose time is closest to `t`. */
export function nearestInTime<T extends { t: number }>(items: readonly T[], t: number): T {
  return items.reduce((best, item) => (Math.abs(item.t - t) < Math.abs(best.t - t) ? item : best));
}

function smileOf({ expiry, t, forward, discount, atmVol, quotes }: Slice): VixSmile {
  const smileQuote = ({ strike, right, bid, ask, modelVol }: FittedQuote): SmileQuote => {
    const fittedVol = modelVol ?? 0;
    const { vega } = blackGreeks({ forward, strike, t, vol: fittedVol, right });
    const mid = (bid + ask) / 2 / discount;
    return {
      moneyness: strike / forward,
      timeValue: (mid - intrinsicValue(forward, strike, right)) / forward,
      tolerance: Math.hypot((ask - bid) / 2 / discount, vega * VOL_TOLERANCE) / forward,
      fittedVol,
    };
  };
  return { expiry, t, forward, atmVol: atmVol ?? 0, quotes: quotes.map(smileQuote) };
}

/** A future that is not quoted takes the price of the nearest that is. */
function holdingsOf(futures: Future[], inputs: VixMarketInputs): Holding[] {
  const leg = (expiry: IsoDate, weight: number): Holding['legs'] => {
    const t = yearsBetween(inputs.marketTime, VX_FUTURE.settlesAt(expiry));
    return weight > 0 ? [{ expiry, t, forward: nearestInTime(futures, t).forward, weight }] : [];
  };
  return rollSchedule(inputs).map(({ from, to, front, second, frontWeight }) => ({
    from,
    to,
    legs: [...leg(front, frontWeight), ...leg(second, 1 - frontWeight)],
  }));
}

/** The holdings between two times, cut at both ends. */
export function holdingsBetween(
  holdings: readonly Holding[],
  start: number,
  end: number,
): Holding[] {
  return holdings
    .map(({ from, to, legs }) => ({ from: Math.max(from, start), to: Math.min(to, end), legs }))
    .filter(({ from, to }) => to > from);
}
