import type { Chain, PriceBand } from '@vixd/chains';
import { blackImpliedVol } from '@vixd/numerics';
import type { Slab } from '@vixd/records';
import type { Drift } from './drift.ts';
import type { Kernel } from './kernel.ts';

/** A chain, with what its quotes say of the volatility near the forward. */
export interface Target {
  chain: Chain;
  bidVol: number;
  vol: number;
  askVol: number;
  /** The spread between the two, as a share of `vol`. */
  width: number;
}

/** Undiscounted European calls of one expiry: at each of its rows' strikes, and at its forward. */
export interface ModelCalls {
  calls: number[];
  atTheMoney: number;
}

export interface FittedSurface {
  slabs: Slab[];
  /** One for each target. */
  prices: ModelCalls[];
}

/** A way to build a surface through the targets, which come in order of expiry. */
export interface SurfaceMethod {
  fit(targets: readonly Target[], drift: Drift): FittedSurface;
}

/** From this width on, the mids say little about the smile. */
export const WIDE = 0.3;

const NEAREST_QUOTES = 3;
const MIN_VOL = 0.05;

/** The volatilities are medians over the nearest quotes, so that one wild quote does not count. */
export function targetOf(chain: Chain): Target {
  const nearest = nearestBids(chain, chain.forward, NEAREST_QUOTES);
  const median = (share: number): number =>
    nearest.map((band) => volWithin(chain, band, share)).sort((a, b) => a - b)[nearest.length >> 1];
  const [bidVol, vol, askVol] = [median(0), Math.max(median(0.5), MIN_VOL), median(1)];
  return { chain, bidVol, vol, askVol, width: (askVol - bidVol) / vol };
}

/** The calls of the distribution that the kernel holds. */
export function modelCalls(kernel: Kernel, { rows, forward }: Chain): ModelCalls {
  return {
    calls: rows.map(({ strike }) => kernel.callAt(strike)),
    atTheMoney: kernel.callAt(forward),
  };
}

/** The volatility a share of the way across the part of a band that a call can reach. */
function volWithin({ forward, t }: Chain, { strike, low, high }: PriceBand, share: number): number {
  const floor = Math.max(low, forward - strike, 0);
  const price = floor + share * (Math.min(high, 0.99 * forward) - floor);
  return blackImpliedVol({ price, forward, strike, t, right: 'C' }).vol ?? 0;
}

function nearestBids({ bands }: Chain, level: number, count: number): PriceBand[] {
  const withBids = bands.filter(({ quote }) => quote.bid !== undefined);
  // In its last minutes an expiry has only asks out of the money.
  const bids = withBids.length > 0 ? withBids : bands;
  let first = 0;
  while (
    first + count < bids.length &&
    bids[first + count].strike - level < level - bids[first].strike
  ) {
    first++;
  }
  return bids.slice(first, first + count);
}
