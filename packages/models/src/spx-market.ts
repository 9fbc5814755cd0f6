import { measureSwaps } from '@vixd/analytics';
import { smilesOf } from '@vixd/local-vol';
import { clockOf, SPX_OPTIONS, YEAR_MS, type Calendar } from '@vixd/market';
import { interpolate } from '@vixd/numerics';
import type { FittedQuote, LocalVol, MarketFit, Slice, SurfaceFit, Swaps } from '@vixd/records';
import { VarianceCurve } from './variance-curve.ts';
import { isScored, VIX_WINDOW } from './vix-market.ts';

export type SwapTerm = Swaps & { slice: Slice };

/** All that a model may know of SPX. */
export interface SpxMarket {
  /** The expiries that are scored, with only the quotes that are. */
  slices: Slice[];
  /** The years to the last of them. */
  horizon: number;
  /** Of every expiry whose quotes span its swaps, in order of time. Total variance rises. */
  swaps: SwapTerm[];
  /** The forward variance that those swaps give. */
  curve: VarianceCurve;
  surface: LocalVol;
  /** The variance clock's years up to a time. Total variance is linear in them between expiries. */
  elapsed: (t: number) => number;
}

/** From a week to three months. A week's expiry at the open is a few hours short of seven days. */
const SCORED_YEARS = { least: 6.5 / 365, most: 92 / 365 };
/** At the money's volatility. */
const SCORED_DEVIATIONS = 3;
/** A swap with more of its variance beyond the quoted strikes says more of the fit than the market. */
const MOST_EXTRAPOLATED = 0.1;

/** Undefined when there is no quote to score, or no variance swap. */
export function spxMarketOf(
  { VIX, SPX: fit }: MarketFit,
  calendar: Calendar,
): SpxMarket | undefined {
  if (!fit) return undefined;
  const slices = fit.smiles.slices
    .filter(({ t }) => t >= SCORED_YEARS.least && t <= SCORED_YEARS.most)
    .map((slice) => ({ ...slice, quotes: slice.quotes.filter(isScoredIn(slice)) }))
    .filter(({ quotes }) => quotes.length > 0)
    .sort((a, b) => a.t - b.t);
  if (slices.length === 0) return undefined;
  const swaps = swapsOf(fit);
  if (swaps.length === 0) return undefined;
  const horizon = slices[slices.length - 1].t;
  const clock = clockOf(calendar, SPX_OPTIONS.complex);
  const elapsed = (t: number): number => clock.years(fit.marketTime, fit.marketTime + t * YEAR_MS);
  const expiries = [...VIX.smiles.slices, ...(VIX.localVol.points ?? [])];
  const curve = curveOf(
    swaps,
    elapsed,
    expiries.flatMap(({ t }) => [t, t + VIX_WINDOW]),
  );
  return { slices, horizon, swaps, curve, surface: fit.localVol, elapsed };
}

/**
 * VIX's 30 days begin on a Wednesday, often between two Fridays' expiries. Sharing that week out by
 * the calendar would move a day's variance, so the curve is cut there and follows the clock.
 */
function curveOf(swaps: SwapTerm[], elapsed: SpxMarket['elapsed'], cuts: number[]): VarianceCurve {
  const times = swaps.map(({ slice }) => slice.t);
  const [clocks, totals] = [
    [0, ...times.map(elapsed)],
    [0, ...swaps.map(totalOf)],
  ];
  const totalAt = (t: number): number => interpolate(clocks, totals, elapsed(t));
  const edges = [0, ...times, ...cuts.filter((t) => t > 0 && t < times[times.length - 1])]
    .sort((a, b) => a - b)
    .filter((t, i, all) => i === 0 || t - all[i - 1] > 1e-6);
  return new VarianceCurve(
    edges
      .slice(1)
      .map((to, i) => ({ to, variance: (totalAt(to) - totalAt(edges[i])) / (to - edges[i]) })),
  );
}

function isScoredIn({ t, forward, atmVol }: Slice): (quote: FittedQuote) => boolean {
  const reach = SCORED_DEVIATIONS * (atmVol ?? NaN) * Math.sqrt(t);
  return (quote) => isScored(quote) && Math.abs(Math.log(quote.strike / forward)) <= reach;
}

/** A strip is made of the options that were fitted. Those in the money are wide, and span no strikes. */
function swapsOf({ smiles, localVol }: SurfaceFit): SwapTerm[] {
  const slices = smiles.slices.map((slice) => ({
    ...slice,
    quotes: slice.quotes.filter(({ fitted }) => fitted),
  }));
  const fit = { smiles: { ...smiles, slices }, localVol };
  const kept: SwapTerm[] = [];
  for (const { slice, smile } of smilesOf(fit).sort((a, b) => a.slice.t - b.slice.t)) {
    if (!smile || smile.strikes.length < 3) continue;
    const swap = { ...measureSwaps(smile), slice };
    const last = kept.at(-1);
    const rises = !last || (slice.t > last.slice.t && totalOf(swap) > totalOf(last));
    if (rises && swap.extrapolated <= MOST_EXTRAPOLATED) kept.push(swap);
  }
  return kept;
}

export function totalOf({ varianceSwap, slice }: SwapTerm): number {
  return varianceSwap * varianceSwap * slice.t;
}
