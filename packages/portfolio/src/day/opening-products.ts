import { VX_FUTURE, type Instant, type IsoDate } from '@vixd/market';
import { NEAR_CLOSE_MS } from '../market/carry-over.ts';
import { equityGrowth, isEquityKey } from '../market/equity-prices.ts';
import type { MarketState, ProductState, Start } from '../market/market-state.ts';

export interface ProductSources {
  now: MarketState;
  kept: MarketState | undefined;
  /** The last market seen on the previous trading day. */
  seen: MarketState | undefined;
  /** That day's close in the user's history. */
  recorded: MarketState | undefined;
  closeDate: IsoDate;
  closeTime: Instant;
  /** The futures whose previous close has been corrected or withdrawn since `kept` was made. */
  corrected: IsoDate[];
}

/** Where a product's start comes from, worst first. A better one replaces it when it appears. */
export const RANKS = { firstSight: 0, futures: 1, closingValue: 2, atPremium: 3, closingPrice: 4 };

/** A start that rests on a doubtful price ranks just below its kind, so a sound one replaces it. */
const DOUBT = 0.5;

/** A recorded close this far from what else is known is in other shares: it is split-adjusted. */
const OTHER_SHARES = 1.8;

type Rated = Start & { price: number; rank: number };

/** Whether `now` gives a product a start that it lacks, or a better one. */
export function improvesProducts(sources: ProductSources, kept: MarketState): boolean {
  const curve = kept.starts?.[VX_FUTURE.symbol]?.fromClose ? kept.curve : undefined;
  return Object.entries(sources.now.products).some(
    ([symbol, product]) => betterStart(symbol, product, sources, curve) !== undefined,
  );
}

/** `closingCurve` is the futures at the previous close, if they are known. */
export function openingProducts(
  sources: ProductSources,
  closingCurve: MarketState['curve'] | undefined,
): Required<Pick<MarketState, 'products' | 'starts'>> {
  const { now, kept } = sources;
  const [products, starts] = [{ ...kept?.products }, { ...kept?.starts }];
  for (const [symbol, product] of Object.entries(now.products)) {
    const better = betterStart(symbol, product, sources, closingCurve);
    if (!better) continue;
    const { price, ...start } = better;
    products[symbol] = { ...product, price, effectiveLeverage: product.leverage };
    starts[symbol] = start;
  }
  return { products, starts };
}

function betterStart(
  symbol: string,
  product: ProductState,
  sources: ProductSources,
  closingCurve: MarketState['curve'] | undefined,
): Rated | undefined {
  const { kept } = sources;
  const known = kept?.products[symbol];
  // Version 1 stored no rank, and replaced only a start that it took with no previous close.
  const storedRank = known?.previousClose === null ? RANKS.futures : RANKS.closingPrice;
  const held = known ? (kept.starts?.[symbol]?.rank ?? storedRank) : -1;
  if (product.price === null || held === RANKS.closingPrice) return undefined;
  const start = bestStart(symbol, { ...product, price: product.price }, sources, closingCurve);
  const inputs = [symbol, ...product.holdings.map(({ expiry }) => expiry)];
  const isDoubtful = inputs.some((input) => sources.now.doubtful?.includes(input));
  if (isDoubtful && start.rank < RANKS.closingPrice) start.rank -= DOUBT;
  const isCorrected =
    sources.corrected.length > 0 ||
    (known?.closingValue !== undefined && known.closingValue !== product.closingValue);
  return start.rank > held || (isCorrected && start.fromClose) ? start : undefined;
}

function bestStart(
  symbol: string,
  product: ProductState & { price: number },
  { now, seen, recorded, closeDate, closeTime }: ProductSources,
  closingCurve: MarketState['curve'] | undefined,
): Rated {
  const atClose = (price: number, rank: number): Rated => {
    return { price, rank, since: closeTime, fromClose: true };
  };
  const isAfterClose = product.previousCloseDate === closeDate;
  const split = isAfterClose ? product.splitFactor : 1;
  const isNearClose = seen && Math.abs(closeTime - seen.time) <= NEAR_CLOSE_MS;
  const isSound = !seen?.doubtful?.includes(symbol);
  const seenPrice = isNearClose && isSound ? seen.products[symbol]?.price : undefined;
  if (seenPrice) return atClose(seenPrice * split, RANKS.closingPrice);

  const fromValue = isAfterClose ? product.previousClose : null;
  const closes = isEquityKey(symbol) ? [isNearClose ? seen : undefined, recorded] : [];
  const growth = closes
    .map((close) => close && equityGrowth(close, now))
    .find((one) => one && Math.abs(Math.log(one)) < Math.log(OTHER_SHARES));
  const fromFutures = isAfterClose
    ? priceBefore(product, now.curve, closingCurve)
    : growth && product.price / growth;
  const expected = fromValue ?? fromFutures ?? product.price;
  const inFile = recorded?.products[symbol]?.price;
  // On the day of a split, the file may have the close in either day's shares.
  const closing = (inFile ? [inFile * split, inFile] : []).find(
    (price) => Math.abs(Math.log(price / expected)) < Math.log(OTHER_SHARES),
  );
  if (closing) return atClose(closing, RANKS.closingPrice);
  const ignoredClose = inFile ?? undefined;
  const rank = product.isQuoted ? RANKS.atPremium : RANKS.closingValue;
  if (fromValue !== null) return { ...atClose(fromValue, rank), ignoredClose };
  if (fromFutures) return { ...atClose(fromFutures, RANKS.futures), ignoredClose };
  const { price } = product;
  return { price, rank: RANKS.firstSight, since: now.time, fromClose: false, ignoredClose };
}

/** Takes the move of a product's futures out of its price. */
export function priceBefore(
  { price, leverage, holdings }: ProductState & { price: number },
  now: MarketState['curve'],
  before: MarketState['curve'] | undefined,
): number | undefined {
  const levelOn = ({ points }: MarketState['curve']): number =>
    holdings.reduce((sum, { expiry, weight }) => {
      return sum + weight * (points.find((point) => point.expiry === expiry)?.forward ?? NaN);
    }, 0);
  const growth = before ? 1 + leverage * (levelOn(now) / levelOn(before) - 1) : NaN;
  return growth > 0 ? price / growth : undefined;
}
