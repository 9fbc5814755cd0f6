import { measureForwardVariance } from '@vixd/analytics';
import { smilesOf } from '@vixd/local-vol';
import { bracket, intrinsicValue } from '@vixd/numerics';
import type { Slice, SurfaceFit, VarianceGap } from '@vixd/records';
import { totalOf, type SpxMarket, type SwapTerm } from '../spx-market.ts';
import { levelAt } from '../variance-curve.ts';
import { VIX_WINDOW } from '../vix-market.ts';
import { localVolConvexity } from './local-vol-bound.ts';

/** A VIX future's tick, which is taken as its spread when it has no bid and ask. */
const FUTURE_TICK = 0.05;
/** A week or more from an SPX expiry, interpolation misses by more than crossing the spreads costs. */
const FURTHEST_EXPIRY = 6.5 / 365;
/** Of a swap. An end that falls on one expiry takes only a rounding error from the next. */
const NEGLIGIBLE_SHARE = 1e-6;

export interface Gap extends Omit<VarianceGap, 'levels'> {
  /** Between the oldest and the newest expiry that it rests on. NaN when the smiles do not say. */
  quotesApartMs: number;
}

/**
 * Both markets price the variance of the 30 days after a VIX expiry: VIX by its future and a strip
 * of options, and SPX by two variance swaps (Bergomi 2014; Gatheral 2019).
 */
export function varianceGaps(vix: SurfaceFit, spx: SpxMarket): Gap[] {
  const convexityAt = localVolConvexity(spx.surface);
  return smilesOf(vix).flatMap((fitted) => {
    const { slice } = fitted;
    const { expiry, t, forward } = slice;
    const strip = measureForwardVariance(fitted, []);
    const holdings = forwardSwap(spx, t);
    if (!strip || !holdings) return [];
    const [vixLevel, spxLevel] = [strip.level, levelAt(spx.curve, t)];
    // A small change in a variance moves its root by the change over twice the root.
    const fromVix = (square: number): number => square / (2 * vixLevel);
    const fromSpx = (part: (swap: SwapTerm, held: number) => number): number =>
      (1e4 * spx.swaps.reduce((sum, swap, i) => sum + part(swap, holdings[i]), 0)) / (2 * spxLevel);

    const point = vix.localVol.points?.find((one) => one.expiry === expiry);
    const spread = point?.ask && point.bid ? point.ask - point.bid : FUTURE_TICK;
    const vixCost = fromVix(forward * spread + stripCost(slice, () => 2));
    const spxCost = fromSpx((swap, held) =>
      held === 0 ? 0 : Math.abs(held) * stripCost(swap.slice, (strike) => 2 / strike ** 2),
    );
    const unquoted =
      fromVix(strip.extrapolated * (vixLevel ** 2 - forward ** 2) + stripLeeway(slice, () => 2)) +
      fromSpx((swap, held) => {
        if (held === 0) return 0;
        const between = stripLeeway(swap.slice, (strike) => 2 / strike ** 2);
        return Math.abs(held) * (swap.extrapolated * totalOf(swap) + between);
      });
    const used = spx.swaps.filter((_, i) => Math.abs(holdings[i]) * VIX_WINDOW > NEGLIGIBLE_SHARE);
    const times = [fitted, ...used].map((one) => Date.parse(one.slice.quotedAt ?? ''));
    const gap = vixLevel - spxLevel;
    const isWithin = Math.abs(gap) <= vixCost + spxCost + unquoted;
    const bound = spxLevel * convexityAt(t);
    return {
      ...{ expiry, t, forward, vixLevel, spxLevel, gap, vixCost, spxCost, unquoted },
      quotesApartMs: Math.max(...times) - Math.min(...times),
      signal: isWithin ? 'within' : gap > 0 ? 'vix-rich' : 'vix-cheap',
      futureBound: Number.isFinite(bound) ? bound : null,
    };
  });
}

/** How much of each swap's total variance makes the 30 days after `t`, if swaps lie near both ends. */
function forwardSwap({ swaps, elapsed }: SpxMarket, t: number): number[] | undefined {
  const times = swaps.map(({ slice }) => slice.t);
  if (t < times[0] || t + VIX_WINDOW > times[times.length - 1] + 1e-9) return undefined;
  const isNear = (end: number): boolean => times.some((at) => Math.abs(at - end) < FURTHEST_EXPIRY);
  if (!isNear(t) || !isNear(t + VIX_WINDOW)) return undefined;
  const holdings = swaps.map(() => 0);
  const hold = (at: number, sign: number): void => {
    const { index, share } = bracket(times.map(elapsed), elapsed(at));
    holdings[index] += (sign * (1 - share)) / VIX_WINDOW;
    holdings[index + 1] += (sign * share) / VIX_WINDOW;
  };
  hold(t, -1);
  hold(t + VIX_WINDOW, 1);
  return holdings;
}

/**
 * Half the spread of each option that was fitted, times its share of the strikes, undiscounted. One
 * with no bid can be left out, at the cost of what it is worth.
 */
function stripCost({ quotes, discount }: Slice, weightAt: (strike: number) => number): number {
  const strip = quotes.filter(({ fitted }) => fitted);
  return strip.reduce((sum, { strike, bid, ask, model }, i) => {
    const [below, above] = [strip[Math.max(i - 1, 0)], strip.at(i + 1) ?? strip[i]];
    const width = (above.strike - below.strike) / 2;
    const cost = Math.min((ask - bid) / 2, bid > 0 ? Infinity : model);
    return sum + (width * weightAt(strike) * cost) / discount;
  }, 0);
}

/**
 * How far a strip could be from the fit's for lack of strikes, undiscounted. Prices are convex, so
 * between two quotes they lie under the chord and above the two chords beside it: in a triangle.
 * Only holes of over a standard deviation count. Across less, the fit's smoothness settles the price.
 */
function stripLeeway(
  { quotes, forward, discount, t, atmVol }: Slice,
  weightAt: (strike: number) => number,
): number {
  const deviation = (atmVol ?? 0) * Math.sqrt(t);
  const calls = new Map<number, number>();
  for (const { strike, right, model } of quotes.filter(({ fitted }) => fitted)) {
    const timeValue = model / discount - intrinsicValue(forward, strike, right);
    calls.set(strike, timeValue + intrinsicValue(forward, strike, 'C'));
  }
  const points = [...calls].sort(([a], [b]) => a - b);
  const chords = points.slice(1).map(([to, price], i) => {
    const [from, before] = points[i];
    return { from, to, slope: (price - before) / (to - from) };
  });
  const slopes = [-1, ...chords.map(({ slope }) => slope), 0];
  return chords.reduce((sum, { from, to, slope }, i) => {
    const [left, right] = [slope - slopes[i], slopes[i + 2] - slope];
    if (Math.log(to / from) <= deviation || !(left > 0 && right > 0)) return sum;
    const area = ((to - from) ** 2 * left * right) / (2 * (left + right));
    return sum + area * weightAt(Math.sqrt(from * to));
  }, 0);
}
