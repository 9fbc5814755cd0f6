import { ES_FUTURE, SPX_OPTIONS, SPY_FUND } from '@vixd/market';
import type { FlaggedInput, Published } from '@vixd/records';
import { equityFutureKey } from '../positions/instrument.ts';
import type { MarketState, ProductState, SurfaceState } from './market-state.ts';
import type { Market } from './market.ts';
import { IMPLIED_SPOT, underlyingOf, type Underlying } from './underlying.ts';
import type { Unpriced } from './unpriced.ts';

const [INDEX, FUND, FUTURE] = [SPX_OPTIONS.symbol, SPY_FUND.symbol, equityFutureKey('')];

/** Whether this is the name of SPX, SPY or an ES future among a market's products. */
export function isEquityKey(key: string): boolean {
  return key === INDEX || key === FUND || key.startsWith(FUTURE);
}

export function equityKeyOf({ symbol, expiry }: Pick<FlaggedInput, 'symbol' | 'expiry'>): string {
  return symbol === ES_FUTURE.symbol && expiry ? equityFutureKey(expiry) : (symbol ?? '');
}

/**
 * The S&P 500's prices, as products that hold no futures, so that a day's start is found for them
 * as for any other. The index is where its options put it: its own quote stops with the stocks.
 */
export function equityProducts(
  record: Published<'equity'> | undefined,
  surface: SurfaceState | undefined,
): MarketState['products'] {
  const prices: [string, number | undefined][] = [
    ...(record?.futures ?? []).map(({ expiry, price }): [string, number] => [
      equityFutureKey(expiry),
      price,
    ]),
    [FUND, record?.fund?.price],
    [INDEX, surface?.localVol.spot ?? record?.index?.price],
  ];
  return Object.fromEntries(
    prices.flatMap(([key, price]) => (price ? [[key, equityProduct(price)]] : [])),
  );
}

export function equityProduct(price: number): ProductState {
  const none = { previousClose: null, previousCloseDate: '', leverage: 0, effectiveLeverage: 0 };
  return { price, ...none, splitFactor: 1, holdings: [] };
}

/** The S&P 500's growth between two markets, by the first price that both have. Futures come first. */
export function equityGrowth(before: MarketState, after: MarketState): number | undefined {
  for (const [key, { price }] of Object.entries(after.products)) {
    const earlier = isEquityKey(key) && before.products[key]?.price;
    const isSound = [before, after].every(({ doubtful }) => !doubtful?.includes(key));
    if (price && earlier && isSound) return price / earlier;
  }
  return undefined;
}

/** The level that deltas are stated against. SPY or the nearest future stands in for the index. */
export function equityLevel({ products, impliedSpots }: MarketState): number | undefined {
  const fund = products[FUND]?.price;
  const future = Object.keys(products).find((key) => key.startsWith(FUTURE)) ?? '';
  const level =
    impliedSpots[INDEX] ?? products[INDEX]?.price ?? (fund && fund / SPY_FUND.shareOfIndex);
  return level ?? products[future]?.price ?? undefined;
}

/** SPY, an ES future, or the index as its options imply it. All move by the same share. */
export function equityUnderlying(key: string, market: Market): Underlying | Unpriced {
  const found = unshockedPrice(key, market.base);
  if ('reason' in found) return found;
  const { price, caveat, note } = found;
  const { equity, premiumScale } = market.shock;
  const level = price * (equity?.growth ?? 1) * (premiumScale?.(key) ?? 1);
  const perIndexPoint = price / (equityLevel(market.state) ?? price);
  return { ...underlyingOf(key, level, [], { caveat }), perIndexPoint, note };
}

function unshockedPrice(
  key: string,
  market: Market,
): { price: number; caveat?: string; note?: string } | Unpriced {
  const { products, impliedSpots, surfaces } = market.state;
  const expiry = key.startsWith(FUTURE) ? key.slice(FUTURE.length) : undefined;
  if (expiry && ES_FUTURE.settlesAt(expiry) <= market.state.time) {
    return { reason: `it settled on ${expiry}` };
  }
  const quoted = products[key]?.price;
  if (quoted) return { price: quoted };
  if (expiry) {
    const options = market.options({ symbol: INDEX, expiry });
    if ('reason' in options) return { reason: `it has no quote, and ${options.reason}` };
    const note = `it has no quote, so its price is the forward of ${INDEX}'s options`;
    return {
      price: options.forward,
      note,
      caveat: options.caveat && `${note}, and ${options.caveat}`,
    };
  }
  const spot = impliedSpots[INDEX] ?? surfaces[INDEX]?.localVol.spot;
  if (key.startsWith(IMPLIED_SPOT)) {
    return spot ? { price: spot } : { reason: `${INDEX} options have no fit` };
  }
  const level = spot ?? products[INDEX]?.price;
  if (!level)
    return { reason: `${key} has no quote and no fair value, since ${INDEX} has no price` };
  const caveat = `it has no quote, so its price is a tenth of ${INDEX}, which can be 0.8% off`;
  return { price: level * SPY_FUND.shareOfIndex, caveat };
}
