import type { Chain, PriceBand } from '@vixd/chains';
import type { Slab } from '@vixd/records';
import type { Drift } from './drift.ts';
import { impliedVols } from './implied-vols.ts';
import type { Kernel } from './kernel.ts';

/** A chain, with what its quotes say of the volatility near the forward. */
export interface Target {
  chain: Chain;
  bidVol: number;
  vol: number;
  askVol: number;
  /** The spread between the two, as a share of `vol`. */
  width: number;
  /** Whether these rest on quotes that only bound a price. */
  isWide: boolean;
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
  /**
   * A method that solves on the fit's grids scales them by `gridScale`, and says so in its slabs.
   * In a refit it may keep the prices of a target that it has met before, and its slabs need not join.
   */
  fit(
    targets: readonly Target[],
    drift: Drift,
    gridScale?: number,
    isRefit?: boolean,
  ): FittedSurface;
}

/** From this width on, the mids say little about the smile. */
export const WIDE = 0.3;

const NEAREST_QUOTES = 3;
/** Tight quotes among this many nearest speak before wide ones that are nearer still. */
const NEARBY_QUOTES = 7;
const MIN_VOL = 0.05;

/** The volatilities are medians over the nearest quotes, so that one wild quote does not count. */
export function targetOf(chain: Chain): Target {
  const nearest = quotesAtTheMoney(chain);
  const strikes: number[] = [];
  const timeValues: number[] = [];
  for (const share of [0, 0.5, 1]) {
    for (const band of nearest) {
      strikes.push(band.strike);
      timeValues.push(timeValueWithin(chain.forward, band, share));
    }
  }
  const vols = impliedVols(chain, strikes, timeValues);
  const count = nearest.length;
  const medianAt = (place: number): number =>
    median(vols.slice(place * count, (place + 1) * count));
  const [bidVol, vol, askVol] = [medianAt(0), Math.max(medianAt(1), MIN_VOL), medianAt(2)];
  const isWide = nearest.every((band) => band.isWide);
  return { chain, bidVol, vol, askVol, width: (askVol - bidVol) / vol, isWide };
}

/** The calls of the distribution that the kernel holds. */
export function modelCalls(kernel: Kernel, { rows, forward }: Chain): ModelCalls {
  return {
    calls: rows.map(({ strike }) => kernel.callAt(strike)),
    atTheMoney: kernel.callAt(forward),
  };
}

/** The time value a share of the way across the part of a band that a call can reach. */
function timeValueWithin(forward: number, { strike, low, high }: PriceBand, share: number): number {
  const payoff = Math.max(forward - strike, 0);
  const floor = Math.max(low, payoff);
  return floor + share * (Math.min(high, 0.99 * forward) - floor) - payoff;
}

/** Of one to three volatilities; of two, the higher. A missing one counts as zero. */
function median(vols: (number | null)[]): number {
  const [a, b, c] = [vols[0] ?? 0, vols.at(1) ?? 0, vols.at(2) ?? 0];
  return vols.length < 3 ? Math.max(a, b) : Math.max(Math.min(a, b), Math.min(Math.max(a, b), c));
}

function quotesAtTheMoney({ bands, forward }: Chain): PriceBand[] {
  const withBids = bands.filter(({ quote }) => quote.bid !== undefined);
  // In its last minutes an expiry has only asks out of the money.
  const nearby = nearestTo(forward, withBids.length > 0 ? withBids : bands, NEARBY_QUOTES);
  const tight = nearby.filter(({ isWide }) => !isWide);
  return nearestTo(forward, tight.length > 0 ? tight : nearby, NEAREST_QUOTES);
}

function nearestTo(level: number, bids: PriceBand[], count: number): PriceBand[] {
  let first = 0;
  while (
    first + count < bids.length &&
    bids[first + count].strike - level < level - bids[first].strike
  ) {
    first++;
  }
  return bids.slice(first, first + count);
}
