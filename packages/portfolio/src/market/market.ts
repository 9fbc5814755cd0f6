import {
  calendarClock,
  DAY_MS,
  flatCurve,
  isoTime,
  optionSpec,
  VX_FUTURE,
  yearsBetween,
  type Instant,
  type IsoDate,
  type OptionSpec,
  type VarianceClock,
} from '@vixd/market';
import { fittedExpiryOf, type FittedExpiry } from './fitted-expiry.ts';
import { FuturesCurve } from './futures-curve.ts';
import type { MarketState, PointState, SurfaceState } from './market-state.ts';
import { OptionMarket } from './option-market.ts';
import { returnLoadings, shockedGrowth } from './product-basket.ts';
import type { Shock, SmileView } from './shock.ts';
import { IMPLIED_SPOT, underlyingOf, type Underlying } from './underlying.ts';
import type { Unpriced } from './unpriced.ts';

/**
 * What every instrument is priced from: one state of the records, under at most one shock.
 * Whatever has a price without the shock has one with it.
 */
export class Market {
  readonly state: MarketState;
  readonly view: SmileView;
  readonly shock: Shock;
  readonly curve: FuturesCurve;
  /** This market without its shock. */
  readonly base: Market;
  readonly #underlyings = new Map<string, Underlying | Unpriced>();
  readonly #options = new Map<string, OptionMarket | Unpriced>();
  readonly #clock: VarianceClock;

  constructor(
    state: MarketState,
    view: SmileView,
    {
      shock = {},
      base,
      clock = calendarClock,
    }: { shock?: Shock; base?: Market; clock?: VarianceClock } = {},
  ) {
    this.state = state;
    this.view = view;
    this.shock = shock;
    this.base = base ?? this;
    this.curve = base?.curve.shocked(shock) ?? FuturesCurve.of(state.curve, state.time);
    this.#clock = clock;
  }

  get time(): Instant {
    return this.state.time + (this.shock.elapsedMs ?? 0);
  }

  shocked(shock: Shock): Market {
    return new Market(this.state, this.view, {
      shock,
      base: this.base,
      clock: this.#clock,
    });
  }

  /** A VX forward by its expiry, a product by its symbol, or `IMPLIED_SPOT` and a symbol. */
  underlying(key: string): Underlying | Unpriced {
    let found = this.#underlyings.get(key);
    if (!found) this.#underlyings.set(key, (found = this.#findUnderlying(key)));
    return found;
  }

  options(symbol: string, expiry: IsoDate): OptionMarket | Unpriced {
    const key = symbol + expiry;
    let found = this.#options.get(key);
    if (!found) this.#options.set(key, (found = this.#findOptions(optionSpec(symbol), expiry)));
    return found;
  }

  /** The future that has settled on this trade date, if `expiry` is its. No shock moves it. */
  settledFuture(expiry: IsoDate): (PointState & { settledAt: Instant }) | undefined {
    const settledAt = VX_FUTURE.settlesAt(expiry);
    if (settledAt > this.state.time) return undefined;
    const point = this.state.curve.points.find((one) => one.expiry === expiry);
    return point && { ...point, settledAt };
  }

  #findUnderlying(key: string): Underlying | Unpriced {
    if (key.startsWith(IMPLIED_SPOT)) {
      const symbol = key.slice(IMPLIED_SPOT.length);
      const spot = this.state.impliedSpots[symbol] ?? this.state.surfaces[symbol]?.localVol.spot;
      return spot ? this.#product(key, symbol, spot) : { reason: `${symbol} options have no fit` };
    }
    if (/^\d/.test(key)) {
      const t = yearsBetween(this.state.time, VX_FUTURE.settlesAt(key));
      return t > 0 ? this.curve.forwardAt(key, t) : { reason: `it settled on ${key}` };
    }
    const price = this.state.products[key]?.price;
    if (typeof price === 'number') return this.#product(key, key, price);
    return { reason: `${key} has no quote and no fair value, or is not a known product` };
  }

  #product(key: string, symbol: string, price: number): Underlying {
    const product = this.state.products[symbol];
    const growth = product ? shockedGrowth(product, this.shock, this.base) : 1;
    const { productScale = 1, premiumScale } = this.shock;
    const level = price * growth * productScale * (premiumScale?.(symbol) ?? 1);
    const loadings = (product ? returnLoadings(product, this.curve) : []).map(
      ({ expiry, perPoint }) => ({ expiry, perPoint: perPoint * level }),
    );
    const caveat = `the futures behind ${symbol} have no prices, so the delta by expiry omits it`;
    return underlyingOf(key, level, loadings, {
      product: symbol,
      caveat: loadings.length === 0 ? caveat : undefined,
    });
  }

  #findOptions(spec: OptionSpec, expiry: IsoDate): OptionMarket | Unpriced {
    const { symbol } = spec;
    const tenor = yearsBetween(this.state.time, spec.settlesAt(expiry));
    if (tenor <= 0) return { reason: `it expired on ${expiry}` };
    const surface = this.state.surfaces[symbol];
    if (!surface) return { reason: `${symbol} options have no fit` };
    const underlying = this.underlying(spec.forward === 'future' ? expiry : IMPLIED_SPOT + symbol);
    if ('reason' in underlying) return underlying;
    const fitted = this.#fittedExpiry(spec, surface, expiry);
    if ('reason' in fitted) return fitted;
    return new OptionMarket({
      spec,
      underlying,
      fitted,
      time: this.time,
      clock: this.#clock,
      view: this.view,
      shock: this.shock,
      tenor,
    });
  }

  #fittedExpiry(spec: OptionSpec, surface: SurfaceState, expiry: IsoDate): FittedExpiry | Unpriced {
    const settlesAt = spec.settlesAt(expiry);
    const isFittedLater = settlesAt <= surface.time;
    const fitted = fittedExpiryOf(spec, surface, isFittedLater ? surface.slices[0].expiry : expiry);
    if ('reason' in fitted) return fitted;
    if (isFittedLater) {
      // A day's start may have only smiles from after this expiry. The nearest one serves.
      return { ...fitted, settlesAt, fittedAt: fitted.fittedAt + settlesAt - fitted.settlesAt };
    }
    if (!this.state.carried?.includes(spec.symbol)) return fitted;
    const caveat = `its options are not being quoted, so it is priced on the smile of ${isoTime(surface.time)}`;
    // Hours of discounting would put an option that is about to settle below its intrinsic value.
    const isLastDay = settlesAt - this.state.time < DAY_MS;
    const discounting = isLastDay ? flatCurve(surface.time, 0) : fitted.discounting;
    return { ...fitted, discounting, caveat };
  }
}
