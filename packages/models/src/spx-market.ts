import { measureSwaps } from '@vixd/analytics';
import { smilesOf } from '@vixd/local-vol';
import type { FittedQuote, LocalVol, Slice, SurfaceFit, Swaps } from '@vixd/records';
import { VarianceCurve } from './variance-curve.ts';
import { isScored } from './vix-market.ts';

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
}

/** From a week to three months. A week's expiry at the open is a few hours short of seven days. */
const SCORED_YEARS = { least: 6.5 / 365, most: 92 / 365 };
/** At the money's volatility. */
const SCORED_DEVIATIONS = 3;
/** A swap with more of its variance beyond the quoted strikes says more of the fit than the market. */
const MOST_EXTRAPOLATED = 0.1;

/** Undefined when there is no quote to score, or no variance swap. */
export function spxMarketOf(fit: SurfaceFit): SpxMarket | undefined {
  const slices = fit.smiles.slices
    .filter(({ t }) => t >= SCORED_YEARS.least && t <= SCORED_YEARS.most)
    .map((slice) => ({ ...slice, quotes: slice.quotes.filter(isScoredIn(slice)) }))
    .filter(({ quotes }) => quotes.length > 0)
    .sort((a, b) => a.t - b.t);
  if (slices.length === 0) return undefined;
  const swaps = swapsOf(fit);
  if (swaps.length === 0) return undefined;
  const pieces = swaps.map((swap, i) => {
    const [from, before] = i === 0 ? [0, 0] : [swaps[i - 1].slice.t, totalOf(swaps[i - 1])];
    return { to: swap.slice.t, variance: (totalOf(swap) - before) / (swap.slice.t - from) };
  });
  const horizon = slices[slices.length - 1].t;
  return { slices, horizon, swaps, curve: new VarianceCurve(pieces), surface: fit.localVol };
}

function isScoredIn({ t, forward, atmVol }: Slice): (quote: FittedQuote) => boolean {
  const reach = SCORED_DEVIATIONS * (atmVol ?? NaN) * Math.sqrt(t);
  return (quote) => isScored(quote) && Math.abs(Math.log(quote.strike / forward)) <= reach;
}

function swapsOf(fit: SurfaceFit): SwapTerm[] {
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
