import {
  InputError,
  VX_FUTURE,
  type Calendar,
  type Instant,
  type IsoDate,
  type Quote,
} from '@vixd/market';
import { createRandom, type Random } from '@vixd/numerics';
import { Conventions } from './conventions.ts';
import { EquityIndex } from './equity/equity-index.ts';
import { DEFAULT_SPX_CONTRACTS, SpxBoard } from './equity/spx-board.ts';
import { FactorPath } from './factor-path.ts';
import { listedFutures } from './listings.ts';
import { CORE, OptionExchange } from './option-exchange.ts';
import { listedProducts, SimulatedProduct, type Closing } from './products.ts';
import type { Board, TrueSlice } from './quoted-chain.ts';
import { REGIME_TERMS, type Regime } from './regime.ts';
import { SPREAD_RULES } from './spread.ts';
import { Tape } from './tape.ts';
import { productBoard, vixBoard } from './volatility-boards.ts';
import { VolatilityView } from './volatility-view.ts';

/** Every underlying whose options can be quoted. */
export const UNDERLYINGS = ['VIX', ...listedProducts().map(({ symbol }) => symbol), 'SPX'];

export interface SimulationOptions {
  seed: number;
  regime: Regime;
  start: Instant;
  calendar: Calendar;
  /**
   * Option quotes that are sent again in each second of market time although their price has not
   * moved: 40 by default. One call of `advanceTo` sends an option at most once.
   */
  quotesPerSecond?: number;
  /**
   * Whose options are quoted: VIX and VXX by default. Any other also brings a yield curve and the
   * calendar's variance clock, on which every option is then priced. SPX brings ES and SPY.
   */
  underlyings?: readonly string[];
  /** About how many SPX calls and puts are listed at the start. */
  spxContracts?: number;
}

interface ListedFuture {
  expiry: IsoDate;
  settlesAt: Instant;
  tape: Tape;
  finalSettlement?: number;
}

/**
 * A synthetic VIX complex that quotes around the clock and closes on the exchange's trading days.
 * The same options and the same calls give the same quotes.
 */
export class SimulatedMarket {
  readonly #calendar: Calendar;
  readonly #billRate: number;
  readonly #random: Random;
  readonly #path: FactorPath;
  readonly #index: Tape;
  readonly #products: { product: SimulatedProduct; tape: Tape }[];
  readonly #conventions: Conventions;
  readonly #equity: EquityIndex | undefined;
  readonly #options: OptionExchange;
  #futures: ListedFuture[] = [];
  /** The last close's settlements, closing values and rates. */
  #closes: Quote[];
  #nextClose: { date: IsoDate; time: Instant };

  constructor(options: SimulationOptions) {
    const { seed, regime, start, calendar, quotesPerSecond = 40 } = options;
    const { underlyings = CORE, spxContracts = DEFAULT_SPX_CONTRACTS } = options;
    const unknown = underlyings.find((symbol) => !UNDERLYINGS.includes(symbol));
    if (unknown) throw new InputError(`The simulator has no options on ${unknown}.`);
    const terms = REGIME_TERMS[regime];
    const { billRate } = terms;
    const date = calendar.previousTradingDay(calendar.closingDate(Math.floor(start) + 1));
    const random = createRandom(seed);
    const path = new FactorPath(terms, random, calendar.closeTime(date));
    this.#calendar = calendar;
    this.#billRate = billRate;
    this.#random = random;
    this.#path = path;

    this.#index = new Tape({ kind: 'index', symbol: 'VIX' }, undefined, random);
    this.#products = listedProducts().map((listed) => ({
      product: new SimulatedProduct(listed, { ...this.#closing(date), calendar, billRate }),
      tape: new Tape({ kind: 'etp', symbol: listed.symbol }, SPREAD_RULES.product, random),
    }));

    const isFlat = underlyings.every((symbol) => CORE.includes(symbol));
    const conventions = new Conventions(terms, calendar, isFlat);
    const view = new VolatilityView(terms.dynamics, path, conventions);
    const market = { calendar, path, conventions, view, spreadScale: terms.spreadScale };
    const boards: Board[] = underlyings.includes('VIX') ? [vixBoard(market)] : [];
    for (const { product } of this.#products) {
      if (underlyings.includes(product.terms.symbol)) boards.push(productBoard(market, product));
    }
    if (underlyings.includes('SPX')) {
      this.#equity = new EquityIndex(market, terms.equity, random);
      this.#equity.relist(date);
      boards.push(new SpxBoard(market, this.#equity, spxContracts));
    }
    this.#conventions = conventions;
    const refreshesPerSecond = quotesPerSecond;
    this.#options = new OptionExchange({ boards, path, view, random, refreshesPerSecond });
    this.#options.relist(date);
    this.#listFutures(date);
    this.#closes = this.#closesOf(this.#closing(date));
    this.#nextClose = this.#closeAfter(date);
    this.#travel(start);
  }

  /** The last close and the whole cache, as they stand now. */
  opening(): Quote[] {
    return [...this.#closes, ...this.#quote(Infinity)];
  }

  /**
   * Moves the market on, and returns in time order each close on the way and then the quotes that
   * changed. None is dated after `time`. A time that is not later than the last gives nothing.
   */
  advanceTo(time: Instant): Quote[] {
    const elapsedMs = time - this.#path.time;
    return elapsedMs > 0 ? [...this.#travel(time), ...this.#quote(elapsedMs)] : [];
  }

  /** The forwards, volatilities and prices behind an underlying's latest quotes, by settlement. */
  truth(symbol: string): TrueSlice[] {
    return this.#options.truth(symbol);
  }

  /** Stops at each final settlement and each close up to `time`. */
  #travel(time: Instant): Quote[] {
    const quotes: Quote[] = [];
    for (;;) {
      const expiring = this.#futures.find((future) => future.finalSettlement === undefined);
      const stop = Math.min(expiring?.settlesAt ?? Infinity, this.#nextClose.time);
      this.#path.moveTo(Math.min(stop, time));
      this.#equity?.follow();
      if (stop > time) return quotes;
      if (stop !== expiring?.settlesAt) quotes.push(...this.#close(this.#nextClose.date));
      else expiring.finalSettlement = Number(this.#path.forward(stop).toFixed(2));
    }
  }

  #close(date: IsoDate): Quote[] {
    const lastTicks = this.#ticks(date, true);
    const closing = this.#closing(date);
    for (const { product } of this.#products) product.close(closing);
    this.#listFutures(date);
    this.#closes = this.#closesOf(closing);
    this.#futures = this.#futures.filter((future) => future.finalSettlement === undefined);
    this.#nextClose = this.#closeAfter(date);
    const delisted = [...(this.#equity?.relist(date) ?? []), ...this.#options.relist(date)];
    return [...lastTicks, ...this.#closes, ...delisted];
  }

  #closing(date: IsoDate): Closing {
    const settle = (expiry: IsoDate): number =>
      Number(this.#path.forward(VX_FUTURE.settlesAt(expiry)).toFixed(4));
    return { date, settle };
  }

  #closesOf({ date, settle }: Closing): Quote[] {
    const stamp = { time: this.#path.time, origin: 'simulated' } as const;
    return [
      { kind: 'rate', symbol: 'USD', last: this.#billRate, ...stamp },
      ...this.#conventions.yields.map((point): Quote => {
        return { kind: 'yield', symbol: 'USD', ...point, ...stamp };
      }),
      ...this.#futures.map(({ expiry, finalSettlement }): Quote => {
        const last = finalSettlement ?? settle(expiry);
        return { kind: 'settlement', symbol: 'VX', expiry, date, last, ...stamp };
      }),
      ...this.#products.map(({ product }) => product.nav),
    ];
  }

  #closeAfter(lastClose: IsoDate): { date: IsoDate; time: Instant } {
    const date = this.#calendar.nextTradingDay(lastClose);
    return { date, time: this.#calendar.closeTime(date) };
  }

  #listFutures(date: IsoDate): void {
    for (const { expiry, monthly } of listedFutures(this.#calendar, date)) {
      if (this.#futures.some((future) => future.expiry === expiry)) continue;
      const spread = monthly ? SPREAD_RULES.monthlyFuture : SPREAD_RULES.weeklyFuture;
      const tape = new Tape({ kind: 'future', symbol: 'VX', expiry }, spread, this.#random);
      this.#futures.push({ expiry, settlesAt: VX_FUTURE.settlesAt(expiry), tape });
    }
    this.#futures.sort((a, b) => a.settlesAt - b.settlesAt);
  }

  #quote(elapsedMs: number): Quote[] {
    const tradeDate = this.#calendar.tradeDate(this.#path.time);
    return [
      ...this.#ticks(tradeDate, elapsedMs === Infinity),
      ...this.#options.requote(tradeDate, elapsedMs),
    ];
  }

  #ticks(tradeDate: IsoDate, all: boolean): Quote[] {
    const path = this.#path;
    const { time } = path;
    return [
      ...this.#index.follow(path.forward(time), time, all),
      ...this.#futures.flatMap(({ settlesAt, tape }) =>
        settlesAt > time ? tape.follow(path.forward(settlesAt), time, all) : [],
      ),
      ...this.#products.flatMap(({ product, tape }) =>
        tape.follow(product.fairValue(path, tradeDate), time, all),
      ),
      ...(this.#equity?.ticks(all) ?? []),
    ];
  }
}
