import type { Chain, PriceBand } from '@vixd/chains';
import { blackImpliedVol } from '@vixd/numerics';

/** What an expiry's quotes say of its volatility near the forward. */
export interface VolRange {
  bid: number;
  mid: number;
  ask: number;
}

const NEAREST_QUOTES = 3;

/** The medians over the nearest quotes with a bid, so that one wild quote does not count. */
export function volAtTheMoney(chain: Chain): VolRange {
  const nearest = nearestBids(chain, chain.forward, NEAREST_QUOTES);
  const median = (share: number): number =>
    nearest.map((band) => volWithin(chain, band, share)).sort((a, b) => a - b)[nearest.length >> 1];
  return { bid: median(0), mid: median(0.5), ask: median(1) };
}

/** The volatility at the mid of the quote nearest to a level. */
export function volNear(chain: Chain, level: number): number {
  return volWithin(chain, nearestBids(chain, level, 1)[0], 0.5);
}

/** The volatility a share of the way across the part of a band that a call can reach. */
function volWithin({ forward, t }: Chain, { strike, low, high }: PriceBand, share: number): number {
  const floor = Math.max(low, forward - strike, 0);
  const price = floor + share * (Math.min(high, 0.99 * forward) - floor);
  return blackImpliedVol({ price, forward, strike, t, right: 'C' }).vol ?? 0;
}

function nearestBids({ bands }: Chain, level: number, count: number): PriceBand[] {
  const bids = bands.filter(({ quote }) => quote.bid !== undefined);
  let first = 0;
  while (
    first + count < bids.length &&
    bids[first + count].strike - level < level - bids[first].strike
  ) {
    first++;
  }
  return bids.slice(first, first + count);
}
