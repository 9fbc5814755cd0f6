import { productTable, type ProductTable } from '@vixd/etp';
import {
  DAY_MS,
  flatCurve,
  isoTime,
  optionSpec,
  standardCalendar,
  VX_FUTURE,
  yearsBetween,
  type Calendar,
  type Instant,
  type IsoDate,
} from '@vixd/market';
import type { Series } from '../positions/instrument.ts';
import { productBeta, type DeskTerms } from './desk-terms.ts';
import { equityUnderlying, isEquityKey } from './equity-prices.ts';
import { fittedExpiryOf, type FittedExpiry } from './fitted-expiry.ts';
import { FuturesCurve } from './futures-curve.ts';
import type { MarketState, PointState, SurfaceState } from './market-state.ts';
import { OptionMarket } from './option-market.ts';
import { basketOf, returnLoadings, shockedGrowth, type Basket } from './product-basket.ts';
import type { Shock, SmileView } from './shock.ts';
import { IMPLIED_SPOT, underlyingOf, type Underlying } from './underlying.ts';
import type { Unpriced } from './unpriced.ts';

const KNOWN_PRODUCTS = productTable();

/**
 * What every instrument is priced from: one state of the records, under at most one shock.
 * Whatever has a price without the shock has one with it.
 */
export class Market {
  readonly state: MarketState;
  readonly view: SmileView;
  readonly shock: Shock;
  readonly curve: FuturesCurve;
  readonly calendar: Calendar;
  readonly products: ProductTable;
  readonly tradeDate: IsoDate;
  /** This market without its shock. */
  readonly base: Market;
  readonly #underlyings = new Map<string, Underlying | Unpriced>();
  readonly #options = new Map<string, OptionMarket | Unpriced>();
  #nextClose: Instant | undefined;

  constructor(
    state: MarketState,
    view: SmileView,
    {
      shock = {},
      base,
      calendar = standardCalendar,
      products = KNOWN_PRODUCTS,
    }: DeskTerms & { shock?: Shock; base?: Market } = {},
  ) {
    this.state = state;
    this.view = view;
    this.shock = shock;
    this.base = base ?? this;
    this.curve = base?.curve.shocked(shock) ?? FuturesCurve.of(state.curve, state.time);
    this.calendar = calendar;
    this.products = products;
    this.tradeDate = base?.tradeDate ?? calendar.tradeDate(state.time);
  }

  get time(): Instant {
    return this.state.time + (this.shock.elapsedMs ?? 0);
  }

  /** Today's close, or once that has come, the next one. */
  get nextClose(): Instant {
    if (this.base !== this) return this.base.nextClose;
    const { calendar, tradeDate } = this;
    const dateOfClose = (): IsoDate =>
      calendar.closeTime(tradeDate) > this.time ? tradeDate : calendar.nextTradingDay(tradeDate);
    return (this.#nextClose ??= calendar.closeTime(dateOfClose()));
  }

  shocked(shock: Shock): Market {
    const { base, calendar, products } = this;
    return new Market(this.state, this.view, { shock, base, calendar, products });
  }

  /** An ETP's move for each unit of the short-term index's: its leverage, or less if it is mid-term. */
  betaOf(symbol: string): number {
    return productBeta(this.products.get(symbol), this.tradeDate);
  }

  /** A VX forward by its expiry, a product by its symbol, or `IMPLIED_SPOT` and a symbol. */
  underlying(key: string): Underlying | Unpriced {
    let found = this.#underlyings.get(key);
    if (!found) this.#underlyings.set(key, (found = this.#findUnderlying(key)));
    return found;
  }

  options(series: Series): OptionMarket | Unpriced {
    const key = (series.root ?? series.symbol) + series.expiry;
    let found = this.#options.get(key);
    if (!found) this.#options.set(key, (found = this.#findOptions(series)));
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
    if (isEquityKey(key.replace(IMPLIED_SPOT, ''))) return equityUnderlying(key, this);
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
    const product = this.state.products[symbol] ?? this.#basket(symbol);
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

  #basket(symbol: string): Basket | undefined {
    const product = this.products.get(symbol);
    return product && basketOf(product, this.tradeDate, this.calendar);
  }

  #findOptions(series: Series): OptionMarket | Unpriced {
    const { symbol, expiry, root } = series;
    const spec = optionSpec(symbol);
    // In a day's opening market, a product that was first seen later stands at its own time.
    const time = this.state.starts?.[symbol]?.since ?? this.state.time;
    const tenor = yearsBetween(time, spec.settlesAt(expiry, root));
    if (tenor <= 0) return { reason: `it expired on ${expiry}` };
    const surface = this.state.surfaces[symbol];
    if (!surface) return { reason: `${symbol} options have no fit` };
    const underlying = this.underlying(spec.forward === 'future' ? expiry : IMPLIED_SPOT + symbol);
    if ('reason' in underlying) return underlying;
    const fitted = this.#fittedExpiry(series, surface);
    if ('reason' in fitted) return fitted;
    return new OptionMarket({ spec, underlying, fitted, time, tenor, market: this });
  }

  #fittedExpiry(series: Series, surface: SurfaceState): FittedExpiry | Unpriced {
    const { symbol, expiry, root } = series;
    const settlesAt = optionSpec(symbol).settlesAt(expiry, root);
    const isFittedLater = settlesAt <= surface.time;
    const nearest = { symbol, expiry: surface.slices[0].expiry, root: surface.slices[0].root };
    const fitted = fittedExpiryOf(isFittedLater ? nearest : series, surface, this.calendar);
    if ('reason' in fitted) return fitted;
    if (isFittedLater) {
      // A day's start may have only smiles from after this expiry. The nearest one serves.
      return { ...fitted, settlesAt, fittedAt: fitted.fittedAt + settlesAt - fitted.settlesAt };
    }
    if (!this.state.carried?.includes(symbol)) return fitted;
    const caveat = `its options are not being quoted, so it is priced on the smile of ${isoTime(surface.time)}`;
    // Hours of discounting would put an option that is about to settle below its intrinsic value.
    const isLastDay = settlesAt - this.state.time < DAY_MS;
    const discounting = isLastDay ? flatCurve(surface.time, 0) : fitted.discounting;
    return { ...fitted, discounting, caveat };
  }
}
