import type { Chain } from '@vixd/chains';
import { MAX_KNOTS } from '../kernel.ts';

/** The levels whose volatilities are fitted: evenly spaced in asinh(log moneyness / deviation). */
export interface Knots {
  levels: number[];
  spacing: number;
}

/** Closer knots than this only fit noise. */
const MIN_SPACING = 0.2;
/** How far the knots reach past the outermost bids. */
const MARGIN = 0.1;
/** Knots stay while the ends that they should have lie within this many spacings of their own. */
const MAX_DRIFT = 0.75;

/** Knots across the bid strikes and the forward. The last ones are kept while they still suit. */
export function placeKnots(chain: Chain, deviation: number, previous?: Knots): Knots {
  const { forward, bands } = chain;

  const coordinate = (level: number): number => Math.asinh(Math.log(level / forward) / deviation);
  const isBid = ({ strike, low }: Chain['bands'][number]): boolean =>
    low > Math.max(forward - strike, 0);
  const low = Math.min(coordinate(bands.find(isBid)?.strike ?? forward), -0.5) - MARGIN;
  const high = Math.max(coordinate(bands.findLast(isBid)?.strike ?? forward), 0.5) + MARGIN;

  if (previous) {
    const { levels, spacing } = previous;
    const [first, last] = [coordinate(levels[0]), coordinate(levels[levels.length - 1])];
    if (Math.max(Math.abs(first - low), Math.abs(last - high)) < MAX_DRIFT * spacing)
      return { levels, spacing };
  }
  const count = Math.min(Math.ceil((high - low) / MIN_SPACING) + 1, MAX_KNOTS);
  const spacing = (high - low) / (count - 1);
  const levels: number[] = [];
  for (let k = 0; k < count; k++)
    levels.push(forward * Math.exp(deviation * Math.sinh(low + k * spacing)));
  return { levels, spacing };
}
