import type { IsoDate } from '@vixd/market';

export interface Loading {
  expiry: IsoDate;
  /** How far the underlying moves when this future rises one point. */
  perPoint: number;
}

/** A price that positions depend on, looked through to the futures on the curve. */
export interface Underlying {
  /** Names it across markets: an expiry, a product's symbol, or an implied spot. */
  key: string;
  level: number;
  /** Empty for the S&P 500, and for a product whose futures have no prices. */
  loadings: Loading[];
  /** The sum of the loadings. */
  parallel: number;
  /** Only for a price of the S&P 500: how far it moves when the index rises one point. */
  perIndexPoint?: number;
  /** The exchange-traded product that it is a price of. */
  product: string | undefined;
  /** Why figures that rest on it are less reliable. */
  caveat: string | undefined;
  /** Where its price comes from, if that is not its own quote and is as good. */
  note?: string;
}

/** Before a symbol, names a product's price as its options imply it. Its own quote can lag them. */
export const IMPLIED_SPOT = 'options:';

export function underlyingOf(
  key: string,
  level: number,
  loadings: Loading[],
  { product, caveat }: { product?: string; caveat?: string } = {},
): Underlying {
  const parallel = loadings.reduce((sum, loading) => sum + loading.perPoint, 0);
  return { key, level, loadings, parallel, product, caveat };
}

/** Its move when every VX future rises one point, or NaN if that is unknown. */
export function perFuturesPoint({ loadings, parallel, perIndexPoint }: Underlying): number {
  return loadings.length > 0 || perIndexPoint !== undefined ? parallel : NaN;
}
