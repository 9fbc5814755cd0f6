import type { IsoDate } from '@vixd/market';
import type { Risk } from '@vixd/records';

/** The desk's one view of how a smile moves with its underlying. */
export type SmileView = Required<Pick<Risk, 'smileDynamics' | 'volResponse'>>;

/** One expiry's options as a shock sees them, before it. */
export interface ShockedOptions {
  symbol: string;
  t: number;
  forward: number;
  /** See `Market.betaOf`. */
  beta: number;
}

/** What a shock does to the S&P 500. */
export interface EquityShock {
  /** What multiplies the index, its futures and SPY. */
  growth: number;
  /** What multiplies the volatility at the money of options with `t` years to run. */
  volScale(t: number): number;
}

/** What a shock does to one expiry's smile. */
export interface SmileShock {
  /** What multiplies a strike's volatility. */
  scaleAt(strike: number): number;
  /** For a move that was observed whole: the rule that it was measured against. */
  view?: SmileView;
}

export const HELD_STRIKES: SmileView = { smileDynamics: 'sticky-strike', volResponse: 0 };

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
  /** What multiplies the volatilities of options with `t` years to run, apart from SPX's. */
  volScale?: (t: number) => number;
  smile?: (options: ShockedOptions) => SmileShock | undefined;
  /** Added to every volatility. */
  volShift?: number;
  equity?: EquityShock;
  elapsedMs?: number;
  /** Whether variance goes with that time by the variance clock. Otherwise every hour counts alike. */
  onClock?: boolean;
  /** Daily closes that the move is spread over. With none, it continues today's move. */
  resets?: number;
  /** What multiplies every product's price, apart from the move that its futures give it. */
  productScale?: number;
  /** The same for one product: the move in its premium. */
  premiumScale?: (symbol: string) => number;
}
