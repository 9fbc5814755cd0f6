import { basketAtClose, leverageOn, type Product } from '@vixd/etp';
import { VX_FUTURE, yearsBetween, type Calendar, type Instant, type IsoDate } from '@vixd/market';
import type { FuturesCurve } from './futures-curve.ts';
import type { ProductState } from './market-state.ts';
import type { Shock } from './shock.ts';
import type { Loading } from './underlying.ts';

/** Stands in for every future when one has no price. Only their relative moves then matter. */
const NOMINAL_PRICE = 20;

export type Basket = Pick<ProductState, 'leverage' | 'effectiveLeverage' | 'holdings'>;

/** What a product's terms say that it holds, for one whose options are quoted and whose shares are not. */
export function basketOf(product: Product, tradeDate: IsoDate, calendar: Calendar): Basket {
  const { legs } = basketAtClose(calendar, product.index, calendar.previousTradingDay(tradeDate));
  const leverage = leverageOn(product, tradeDate);
  return {
    leverage,
    effectiveLeverage: leverage,
    holdings: legs.map((leg) => ({ ...leg, price: null })),
  };
}

/**
 * The product's return for each point of each future. Weights count contracts, so a future's share
 * of the return is its weight over the basket's price. Empty unless all of them are on the curve.
 */
export function returnLoadings(product: Basket, curve: FuturesCurve): Loading[] {
  let basket = 0;
  for (const { expiry, weight } of product.holdings) {
    const node = curve.nodeOf(expiry);
    if (!node) return [];
    basket += weight * node.forward;
  }
  return product.holdings.map(({ expiry, weight }) => {
    return { expiry, perPoint: (product.effectiveLeverage * weight) / basket };
  });
}

/** What a shock multiplies a product's price by. It can lose everything, but no more. */
export function shockedGrowth(
  product: Basket,
  { forward: move, resets = 0 }: Shock,
  { curve, time }: { curve: FuturesCurve; time: Instant },
): number {
  if (!move || product.holdings.length === 0) return 1;
  const nodes = product.holdings.map(({ expiry }) => curve.nodeOf(expiry));
  const arePriced = nodes.every((node) => node !== undefined);
  let [before, after] = [0, 0];
  product.holdings.forEach(({ expiry, weight }, index) => {
    const future = arePriced
      ? nodes[index]
      : { expiry, t: yearsBetween(time, VX_FUTURE.settlesAt(expiry)), forward: NOMINAL_PRICE };
    before += weight * future.forward;
    after += weight * move(future);
  });
  if (resets === 0) return Math.max(1 + product.effectiveLeverage * (after / before - 1), 0);
  const dailyReturn = (after / before) ** (1 / resets) - 1;
  return Math.max(1 + product.leverage * dailyReturn, 0) ** resets;
}
