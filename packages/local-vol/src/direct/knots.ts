import type { Chain, PriceBand } from '@vixd/chains';
import { MAX_KNOTS } from '../kernel.ts';

/** The levels whose volatilities are fitted: evenly spaced in asinh(log moneyness / deviation). */
export interface Knots {
  levels: number[];
  spacing: number;
}

export interface KnotHints {
  /** The last knots, which are kept while they still suit. */
  previous?: Knots;
  /** Further levels to reach. */
  cover?: readonly number[];
}

/** Closer knots than this only fit noise. */
const MIN_SPACING = 0.2;
/** How far the knots reach from the forward at least, and how far past the outermost bids. */
const [MIN_REACH, MARGIN] = [0.5, 0.1];
/** Knots stay while the ends that they should have lie within this many spacings of their own. */
const MAX_DRIFT = 0.75;

/** Knots across the forward and every strike whose bid has time value. */
export function placeKnots(
  chain: Chain,
  deviation: number,
  { previous, cover = [] }: KnotHints,
): Knots {
  const { forward, bands } = chain;
  const coordinate = (level: number): number => Math.asinh(Math.log(level / forward) / deviation);
  const isBid = ({ strike, low }: PriceBand): boolean => low > Math.max(forward - strike, 0);
  const lowest = Math.min(bands.find(isBid)?.strike ?? forward, ...cover);
  const highest = Math.max(bands.findLast(isBid)?.strike ?? forward, ...cover);
  const low = Math.min(coordinate(lowest), -MIN_REACH) - MARGIN;
  const high = Math.max(coordinate(highest), MIN_REACH) + MARGIN;

  if (previous) {
    const { levels, spacing } = previous;
    const drift = Math.max(
      Math.abs(coordinate(levels[0]) - low),
      Math.abs(coordinate(levels[levels.length - 1]) - high),
    );
    if (drift < MAX_DRIFT * spacing) return { levels, spacing };
  }
  const count = Math.min(Math.ceil((high - low) / MIN_SPACING) + 1, MAX_KNOTS);
  const spacing = (high - low) / (count - 1);
  const levels = Array.from(
    { length: count },
    (_, k) => forward * Math.exp(deviation * Math.sinh(low + k * spacing)),
  );
  return { levels, spacing };
}
