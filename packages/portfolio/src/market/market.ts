import { settlementTime, yearsBetween, YEAR_MS, type Instant, type IsoDate } from '@vixd/market';
import type { Risk } from '@vixd/records';
import type { OptionUnderlying } from '../positions/instrument.ts';
import { FuturesCurve } from './futures-curve.ts';
import type { MarketState } from './market-state.ts';
import { OptionMarket } from './option-market.ts';
import { returnLoadings, shockedGrowth } from './product-basket.ts';
import type { Shock } from './shock.ts';
import { surfaceOf } from './surface.ts';
import { OPTIONS_SPOT, underlyingOf, type Underlying } from './underlying.ts';
import type { Unpriced } from './unpriced.ts';

export type SmileDynamics = Risk['smileDynamics'];

/**
 * What every instrument is priced from: one state of the records, under at most one shock.
 * Whatever has a price without the shock has one with it.
 */
export class Market {
  readonly state: MarketState;
  readonly smileDynamics: SmileDynamics;
  readonly shock: Shock;
  readonly curve: FuturesCurve;
  /** This market without its shock. */
  readonly base: Market;
  readonly #underlyings = new Map<string, Underlying | Unpriced>();
  readonly #options = {
    VIX: new Map<IsoDate, OptionMarket | Unpriced>(),
    VXX: new Map<IsoDate, OptionMarket | Unpriced>(),
  };

  constructor(
    state: MarketState,
    smileDynamics: SmileDynamics,
    { shock = {}, base }: { shock?: Shock; base?: Market } = {},
  ) {
    this.state = state;
    this.smileDynamics = smileDynamics;
    this.shock = shock;
    this.base = base ?? this;
    this.curve = base?.curve.shocked(shock) ?? FuturesCurve.of(state.curve, state.time);
  }

  get time(): Instant {
    return this.state.time + (this.shock.elapsedMs ?? 0);
  }

  shocked(shock: Shock): Market {
    return new Market(this.state, this.smileDynamics, { shock, base: this.base });
  }

  /** A VX forward by its expiry, a product by its symbol, or `OPTIONS_SPOT`. */
  underlying(key: string): Underlying | Unpriced {
    let found = this.#underlyings.get(key);
    if (!found) this.#underlyings.set(key, (found = this.#findUnderlying(key)));
    return found;
  }

  options(symbol: OptionUnderlying, expiry: IsoDate): OptionMarket | Unpriced {
    let found = this.#options[symbol].get(expiry);
    if (!found) this.#options[symbol].set(expiry, (found = this.#findOptions(symbol, expiry)));
    return found;
  }

  #findUnderlying(key: string): Underlying | Unpriced {
    if (key === OPTIONS_SPOT) {
      const spot = this.state.optionsSpot ?? this.state.VXX?.localVol.spot;
      return spot ? this.#product(key, 'VXX', spot) : { reason: 'VXX options have no fit' };
    }
    if (/^\d/.test(key)) {
      const t = yearsBetween(this.state.time, settlementTime('VX', key));
      return t > 0 ? this.curve.forwardAt(key, t) : { reason: `it settled on ${key}` };
    }
    const price = this.state.products[key]?.price;
    if (typeof price === 'number') return this.#product(key, key, price);
    return { reason: `${key} has no quote and no fair value, or is not a known product` };
  }

  #product(key: string, symbol: string, price: number): Underlying {
    const product = this.state.products[symbol];
    const growth = product ? shockedGrowth(product, this.shock, this.base) : 1;
    const level = price * growth * (this.shock.productScale ?? 1);
    const loadings = (product ? returnLoadings(product, this.curve) : []).map(
      ({ expiry, perPoint }) => ({ expiry, perPoint: perPoint * level }),
    );
    const doubt = `the futures behind ${symbol} have no prices, so the delta by expiry omits it`;
    return underlyingOf(key, level, loadings, {
      product: symbol,
      doubt: loadings.length === 0 ? doubt : undefined,
    });
  }

  #findOptions(symbol: OptionUnderlying, expiry: IsoDate): OptionMarket | Unpriced {
    const fullTerm = yearsBetween(this.state.time, settlementTime(symbol, expiry));
    if (fullTerm <= 0) return { reason: `it expired on ${expiry}` };
    const surface = this.state[symbol];
    if (!surface) return { reason: `${symbol} options have no fit` };
    const underlying = this.underlying(symbol === 'VIX' ? expiry : OPTIONS_SPOT);
    if ('reason' in underlying) return underlying;
    const smile = surfaceOf(symbol, surface).smileAt(expiry);
    if ('reason' in smile) return smile;
    const { volScale, volShift = 0, elapsedMs = 0 } = this.shock;
    return new OptionMarket({
      underlying,
      smile,
      t: Math.max(fullTerm - elapsedMs / YEAR_MS, 0),
      followsForward: this.smileDynamics === 'sticky-moneyness',
      volScale: volScale?.(fullTerm) ?? 1,
      volShift,
    });
  }
}
