import { yearsBetween, type Instant, type Right } from '@vixd/market';
import type { Exposure, Leg } from './exposure.ts';
import { PutTable } from './put-table.ts';
import type { ChainPricing, FairPrices } from './quoted-chain.ts';
import type { PricingMarket } from './volatility-view.ts';

/** What one expiry's options are written on: a future, or a product that holds futures. */
export interface Basket {
  settlesAt: Instant;
  legsAt: (time: Instant) => Leg[];
  /** The future's price, or the product's. */
  price: () => number;
  /** A product's options are American, and its forward is carried. */
  product?: { borrow: number; leverage: () => number };
}

/** Tables are solved again when this share of the time to expiry has passed. */
const TABLE_LIFE = 0.002;
/** A relative move of the forward below this cannot carry a price across its margin. */
const NEGLIGIBLE_MOVE = 5e-5;
/** While the borrow cost is below this share of the rate, no listed call is worth exercising. */
const CHEAP_BORROW = 0.3;

interface Tables extends Record<Right | 'european', PutTable> {
  discount: number;
  until: Instant;
}

/** Prices one expiry in the model of the futures. */
export class TablePricing implements ChainPricing {
  readonly #market: PricingMarket;
  readonly #basket: Basket;
  #tables: Tables | undefined;
  #checkedForward = 0;

  constructor(market: PricingMarket, basket: Basket) {
    this.#market = market;
    this.#basket = basket;
  }

  invalidate(): void {
    this.#tables = undefined;
    this.#checkedForward = 0;
  }

  mark(time: Instant): FairPrices & { hasMoved: boolean } {
    const { settlesAt, product } = this.#basket;
    const t = yearsBetween(time, settlesAt);
    const rate = this.#market.conventions.zeroRate(t);
    if (this.#tables && time > this.#tables.until) this.invalidate();
    const tables = (this.#tables ??= this.#solve(time, rate));
    const spot = this.#basket.price();
    const forward = product ? spot * Math.exp((rate - product.borrow) * t) : spot;
    const hasMoved = Math.abs(forward - this.#checkedForward) > NEGLIGIBLE_MOVE * forward;
    if (hasMoved) this.#checkedForward = forward;
    const { discount } = tables;
    return {
      hasMoved,
      forward,
      discount,
      timeValue: (strike) =>
        strike * tables.european.at(forward / strike) - Math.max(strike - forward, 0),
      price(strike, right) {
        const moneyness = forward / strike;
        const put = tables[right].at(moneyness);
        const held = discount * strike * (right === 'P' ? put : put + moneyness - 1);
        const isExercisable = tables[right] !== tables.european;
        return isExercisable ? Math.max(held, right === 'P' ? strike - spot : spot - strike) : held;
      },
    };
  }

  #solve(time: Instant, rate: number): Tables {
    const { settlesAt, legsAt, product } = this.#basket;
    const t = yearsBetween(time, settlesAt);
    const exposures = this.#market.view.exposures(legsAt, settlesAt);
    const exposureAt = (years: number): Exposure =>
      exposures(time + (years / t) * (settlesAt - time));
    const terms = { t, exposureAt, leverage: product?.leverage() };
    const european = new PutTable(terms);
    const american = (right: Right): PutTable => {
      if (!product || (right === 'C' && product.borrow < CHEAP_BORROW * rate)) return european;
      const earlyExercise = { rate, drift: rate - product.borrow, right };
      return new PutTable({ ...terms, earlyExercise }, european);
    };
    const until = time + TABLE_LIFE * (settlesAt - time);
    return { european, C: american('C'), P: american('P'), discount: Math.exp(-rate * t), until };
  }
}
