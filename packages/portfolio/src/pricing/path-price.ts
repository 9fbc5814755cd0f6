import type { Market } from '../market/market.ts';
import type { Unpriced } from '../market/unpriced.ts';
import type { Resolution } from './resolution.ts';

export interface PathPrice {
  price: number;
  /** Only when it is simulated. */
  standardError?: number;
  caveat?: string;
}

/** Prices one product in a market, or in any shock of it. */
export type PathPricer = (market: Market, resolution?: Resolution) => PathPrice | Unpriced;
