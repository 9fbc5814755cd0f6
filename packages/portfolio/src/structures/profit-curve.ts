import { DAY_MS, SPX_OPTIONS, VIX_OPTIONS, VX_FUTURE, type Instant } from '@vixd/market';
import { findRoot, intrinsicValue } from '@vixd/numerics';
import { equityLevel } from '../market/equity-prices.ts';
import type { Market } from '../market/market.ts';
import type { Shock } from '../market/shock.ts';
import { IMPLIED_SPOT } from '../market/underlying.ts';
import {
  equityFutureKey,
  isEquity,
  isPathProduct,
  productOf,
  settlesAt,
  type Instrument,
  type Series,
} from '../positions/instrument.ts';
import { isTouched } from '../pricing/path-pricer.ts';
import type { PathPricer } from '../pricing/path-price.ts';
import { formulaPrice } from '../pricing/valuer.ts';
import { shockOf } from '../stress/curve-moves.ts';
import { equityLinkOf, equityShockOf } from '../stress/equity-link.ts';

export interface TradedLeg {
  instrument: Instrument;
  /** The quantity times the multiplier. */
  size: number;
  /** What one unit costs, in points. */
  cost: number;
}

export interface Pricing {
  market: Market;
  pathPricers: ReadonlyMap<string, PathPricer>;
}

/** The 30-day future's log move is sought this far either way. */
const FURTHEST_MOVE = 8;
const TRADING_SHARE = 5 / 7;

/** The prices that can move apart from each other: each VX future, each ETP, and the S&P 500. */
export function driversOf(instrument: Instrument): string[] {
  if (isEquity(instrument)) return [SPX_OPTIONS.symbol];
  if (instrument.kind === 'share') return [instrument.symbol];
  const dates = [instrument.expiry, ...(instrument.kind === 'spread' ? [instrument.far] : [])];
  const product = productOf(instrument);
  return product ? [product] : dates.map((date) => `${VX_FUTURE.symbol} ${date}`);
}

/** A share never ends. */
export function endOf(instrument: Instrument): Instant {
  return instrument.kind === 'share' ? Infinity : settlesAt(instrument);
}

/** Some legs' profit, now or at one later time, by the level of what the first to expire rests on. */
export class ProfitCurve {
  readonly legs: readonly TradedLeg[];
  /** The leg that expires first. */
  readonly lead: Instrument;
  readonly horizon: Instant;
  /** The price on the axis, and where it is now. */
  readonly name: string;
  readonly level: number;
  /** Whether every leg rests on that price. */
  readonly hasOneDriver: boolean;
  readonly #pricing: Pricing;
  readonly #key: string;
  readonly #equitySlope: number;

  constructor(legs: readonly TradedLeg[], pricing: Pricing, horizon?: Instant) {
    const { market } = pricing;
    const instruments = legs.map((leg) => leg.instrument);
    const first = Math.min(...instruments.map(endOf));
    const leads = instruments.filter((one) => endOf(one) === first);
    const lead = leads.find((one) => 'strike' in one) ?? leads[0];
    const own = productOf(lead) ?? ('expiry' in lead ? lead.expiry : '');
    const isImplied = 'strike' in lead && 'level' in market.underlying(IMPLIED_SPOT + own);
    this.legs = legs;
    this.lead = lead;
    this.horizon = horizon ?? first;
    this.name = productOf(lead)?.replace(':', ' ') ?? driversOf(lead)[0];
    this.hasOneDriver = new Set(instruments.flatMap(driversOf)).size === 1;
    this.#pricing = pricing;
    this.#key = isImplied ? IMPLIED_SPOT + own : own;
    this.#equitySlope = equityLinkOf(market, []).slope;
    this.level = this.#levelIn(market);
  }

  /** The options that expire with the lead, whose smile is the distribution of the axis then. */
  get series(): Series | undefined {
    const { lead } = this;
    if (lead.kind !== 'future') return lead.kind === 'share' ? undefined : lead;
    return { symbol: (lead.equity ? SPX_OPTIONS : VIX_OPTIONS).symbol, expiry: lead.expiry };
  }

  isOnAxis(instrument: Instrument): boolean {
    return driversOf(instrument).join() === driversOf(this.lead)[0];
  }

  /** Whether the level on the axis is all that its value at the horizon depends on. */
  isFixedByAxis(instrument: Instrument): boolean {
    if (instrument.kind === 'share') return instrument.symbol === this.name;
    return this.isOnAxis(instrument) && endOf(instrument) === this.horizon;
  }

  /** NaN, as is the next, at a level that no move of the market reaches. */
  today(level: number): number {
    const market = this.#marketAt(level, {});
    return this.#profit((instrument) => this.#priceIn(instrument, market));
  }

  atHorizon(level: number): number {
    if (this.horizon === Infinity) return this.today(level);
    const elapsedMs = this.horizon - this.#pricing.market.time;
    const passage = {
      elapsedMs,
      onClock: true,
      resets: Math.round((TRADING_SHARE * elapsedMs) / DAY_MS),
    };
    let market: Market | undefined;
    return this.#profit((instrument) =>
      this.isFixedByAxis(instrument)
        ? this.#settledAt(instrument, level)
        : this.#priceIn(instrument, (market ??= this.#marketAt(level, passage))),
    );
  }

  #profit(priceOf: (instrument: Instrument) => number): number {
    return this.legs.reduce((sum, leg) => sum + leg.size * (priceOf(leg.instrument) - leg.cost), 0);
  }

  #settledAt(instrument: Instrument, level: number): number {
    if (!('strike' in instrument)) return level;
    const plain = intrinsicValue(level, instrument.strike, instrument.right);
    if (instrument.kind === 'digital') return plain > 0 ? 1 : 0;
    if (instrument.kind !== 'barrier') return plain;
    const { direction, barrier, knock } = instrument;
    const isBeyond = direction === 'up' ? level >= barrier : level <= barrier;
    const isHit = isBeyond || isTouched(instrument, this.#pricing.market);
    return isHit === (knock === 'in') ? plain : 0;
  }

  #priceIn(instrument: Instrument, market: Market | undefined): number {
    if (!market) return NaN;
    if (!isPathProduct(instrument)) {
      const price = formulaPrice(instrument, market);
      return typeof price === 'number' ? price : NaN;
    }
    const found = this.#pricing.pathPricers.get(instrument.id)?.(market);
    return found && 'price' in found ? found.price : NaN;
  }

  #levelIn(market: Market): number {
    const underlying = market.underlying(this.#key);
    return 'level' in underlying ? underlying.level : NaN;
  }

  /** With one driver, only that moves. Several move together, as they do in the scenarios. */
  #marketAt(level: number, passage: Shock): Market | undefined {
    const { market } = this.#pricing;
    const watchesIndex = this.legs.some(
      ({ instrument }) => instrument.kind === 'barrier' && !productOf(instrument),
    );
    if (this.hasOneDriver && !watchesIndex) {
      return market.shocked({ ...passage, ...this.#ownMove(level, 'elapsedMs' in passage) });
    }
    const moved = (move: number): Market => {
      const { forward } = shockOf(Math.expm1(move), 0);
      const equity = equityShockOf(this.#equitySlope * move, forward);
      return market.shocked({ ...passage, forward, equity });
    };
    const move = findRoot((tried) => this.#levelIn(moved(tried)) - level, {
      lower: -FURTHEST_MOVE,
      upper: FURTHEST_MOVE,
      tolerance: 1e-10,
    });
    return move === undefined ? undefined : moved(move);
  }

  #ownMove(level: number, isAtHorizon: boolean): Shock {
    const { lead } = this;
    const growth = level / this.level;
    if (!productOf(lead)) return { forward: ({ forward }) => forward * growth };
    if (!isEquity(lead) || !isAtHorizon || endOf(lead) !== this.horizon) {
      return { premiumScale: () => growth };
    }
    // The index has caught up with its forward by then, so a future has grown by less than it has.
    const { market } = this.#pricing;
    const options = 'strike' in lead ? market.options(lead) : undefined;
    const forward = options && 'forward' in options ? options.forward : this.level;
    const spot = options ? this.level : (equityLevel(market.state) ?? this.level);
    return {
      premiumScale: (key) => level / (key.startsWith(equityFutureKey('')) ? forward : spot),
    };
  }
}
