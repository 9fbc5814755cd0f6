import type { IsoDate } from '@vixd/market';
import type { Risk } from '@vixd/records';

/** The desk's one view of how a smile moves with its underlying. */
export type SmileView = Required<Pick<Risk, 'smileDynamics' | 'volResponse'>>;

/** One expiry's options as a shock sees them, before it. */
export interface ShockedOptions {
  symbol: string;
  t: number;
  forward: number;
}

/** What a shock does to one expiry's smile. */
export interface SmileShock {
  /** What multiplies a strike's volatility. */
  scaleAt(strike: number): number;
  /** For a move that was observed whole: the rule that it was measured against. */
  view?: SmileView;
}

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
  smile?: (options: ShockedOptions) => SmileShock | undefined;
  /** Added to every volatility. */
  volShift?: number;
  elapsedMs?: number;
  /** Daily closes that the move is spread over. With none, it continues today's move. */
  resets?: number;
  /** What multiplies every product's price, apart from the move that its futures give it. */
  productScale?: number;
  /** The same for one product: the move in its premium. */
  premiumScale?: (symbol: string) => number;
}
