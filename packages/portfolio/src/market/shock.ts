import type { IsoDate } from '@vixd/market';

/** A future as a shock sees it. The index is one with `t` of zero and the front future's expiry. */
export interface ShockedFuture {
  expiry: IsoDate;
  t: number;
  forward: number;
}

/** A change to the market. Bumps, scenarios and historical days are all shocks. */
export interface Shock {
  /** A future's new price. */
  forward?: (future: ShockedFuture) => number;
  /** What multiplies the volatilities of options with `t` years to run. */
  volScale?: (t: number) => number;
  /** Added to every volatility. */
  volShift?: number;
  elapsedMs?: number;
  /** Daily closes that the move is spread over. With none, it continues today's move. */
  resets?: number;
  /** What multiplies every product's price, apart from the move that its futures give it. */
  productScale?: number;
}
