import { isTwoSided, zeroRate } from '@vixd/market';
import { interpolate } from '@vixd/numerics';
import { pairsOf, type ListedExpiry } from './listed-expiry.ts';
import { median } from './median.ts';

/** A call less its put, which is the discount factor times the forward less the strike. */
interface Pair {
  strike: number;
  mid: number;
  halfSpread: number;
}

/** An expiry fixes its own discount when the zero rate's standard error is under this. */
const MOST_RATE_ERROR = 0.0025;
/** A rate outside these comes of bad quotes. */
const RATES = { least: -0.02, most: 0.15 };
const LEAST_PAIRS = 5;
const LEAST_HALF_SPREAD = 0.025;
/** The pairs that the line must pass through, or the chain is not of one moment. */
const LEAST_AGREEING = 0.6;
/** Market makers skew whole runs of strikes alike, so many pairs count as only this many. */
const MOST_INDEPENDENT = 10;

/**
 * Gives each expiry of European options on one spot the discount factor of its own calls and puts,
 * where they fix one. The others keep the yield curve's or, if no rate was quoted, follow those that do.
 */
export function withParityDiscounts(expiries: ListedExpiry[], hasRate: boolean): ListedExpiry[] {
  const own = expiries.map((listed) => {
    const discount = parityDiscount(listed);
    return discount === undefined
      ? undefined
      : { ...listed, discount, discountSource: 'parity' as const };
  });
  const fixed = own.filter((listed) => listed !== undefined);
  const [times, rates] = [fixed.map(({ t }) => t), fixed.map(zeroRate)];
  return expiries.map((listed, i) => {
    if (own[i] || hasRate || fixed.length === 0) return own[i] ?? listed;
    const discount = Math.exp(-interpolate(times, rates, listed.t) * listed.t);
    return { ...listed, discount, discountSource: 'neighbours' };
  });
}

function parityDiscount(listed: ListedExpiry): number | undefined {
  const pairs = pairsOf(listed).flatMap(({ strike, call, put }): Pair[] => {
    if (!isTwoSided(call) || !isTwoSided(put)) return [];
    const halfSpread = Math.max((call.ask - call.bid + put.ask - put.bid) / 2, LEAST_HALF_SPREAD);
    return [{ strike, mid: (call.bid + call.ask - put.bid - put.ask) / 2, halfSpread }];
  });
  if (pairs.length < LEAST_PAIRS) return undefined;
  const agreeing = withinSpreads(pairs, withinSpreads(pairs, pairs, medianLine), weightedLine);
  if (agreeing.length < Math.max(LEAST_PAIRS, LEAST_AGREEING * pairs.length)) return undefined;
  const { slope, error } = weightedLine(agreeing);
  const rate = zeroRate({ t: listed.t, discount: -slope });
  const isFixed = error / -slope / listed.t <= MOST_RATE_ERROR;
  return isFixed && rate >= RATES.least && rate <= RATES.most ? -slope : undefined;
}

interface Line {
  intercept: number;
  slope: number;
}

/** Those of `pairs` whose spreads hold the line through `some`. */
function withinSpreads(pairs: Pair[], some: Pair[], lineThrough: (some: Pair[]) => Line): Pair[] {
  if (some.length < LEAST_PAIRS) return [];
  const { intercept, slope } = lineThrough(some);
  return pairs.filter(
    ({ strike, mid, halfSpread }) => Math.abs(intercept + slope * strike - mid) <= halfSpread,
  );
}

/** A start that stale strikes cannot tilt: the median slope between pairs half the chain apart. */
function medianLine(pairs: Pair[]): Line {
  const half = pairs.length >> 1;
  const slopes = pairs
    .slice(half)
    .map(({ strike, mid }, i) => (mid - pairs[i].mid) / (strike - pairs[i].strike));
  const slope = median(slopes);
  return { slope, intercept: median(pairs.map(({ strike, mid }) => mid - slope * strike)) };
}

/** Least squares. A mid is taken to lie anywhere within its spread. */
function weightedLine(pairs: Pair[]): Line & { error: number } {
  const mean = (value: (pair: Pair) => number): number =>
    pairs.reduce((sum, pair) => sum + value(pair) / pair.halfSpread ** 2, 0) / weight;
  const weight = pairs.reduce((sum, { halfSpread }) => sum + 1 / halfSpread ** 2, 0);
  const [centre, level] = [mean(({ strike }) => strike), mean(({ mid }) => mid)];
  const spread = mean(({ strike }) => (strike - centre) ** 2);
  const slope = mean(({ strike, mid }) => (strike - centre) * (mid - level)) / spread;
  const repeats = Math.max(pairs.length / MOST_INDEPENDENT, 1);
  return {
    slope,
    intercept: level - slope * centre,
    error: Math.sqrt(repeats / (3 * weight * spread)),
  };
}
