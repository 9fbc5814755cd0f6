import type { Smile } from '@vixd/local-vol';
import {
  calendarClock,
  clockOf,
  DAY_MS,
  tenorOf,
  type Instant,
  type OptionSpec,
  type VarianceClock,
} from '@vixd/market';
import type { FittedExpiry } from './fitted-expiry.ts';
import type { Market } from './market.ts';
import { HELD_STRIKES, type SmileShock } from './shock.ts';
import type { Underlying } from './underlying.ts';

export interface OptionMarketTerms {
  spec: OptionSpec;
  underlying: Underlying;
  fitted: FittedExpiry;
  /** Before the shock. */
  time: Instant;
  market: Market;
  /** Years to run before the shock. */
  tenor: number;
}

/** A strike's volatility, with its first two derivatives in the forward. */
export interface StrikeVol {
  vol: number;
  slope: number;
  curvature: number;
}

/** The terms of an expiry that run down with time. */
export interface Horizon {
  t: number;
  /** The time that Black's formula takes: the fit's, less the share of its variance that has gone. */
  volTime: number;
  discount: number;
  /** The forward over the underlying's level: 1 for a future, and the carry for an ETP. */
  growth: number;
  forward: number;
}

/** Everything that the options of one expiry share. */
export class OptionMarket implements Horizon {
  readonly spec: OptionSpec;
  readonly underlying: Underlying;
  readonly smile: Smile;
  readonly carry: number;
  readonly t: number;
  readonly volTime: number;
  readonly discount: number;
  readonly growth: number;
  readonly forward: number;

  readonly caveat: string | undefined;
  readonly #terms: OptionMarketTerms;
  readonly #now: Moment;
  #nextDay: Horizon | undefined;
  #nextClose: Horizon | undefined;
  /** Only for SPX under a shock: what multiplies the index. */
  readonly #equityGrowth: number | undefined;
  readonly #followsForward: boolean;
  readonly #volResponse: number;
  readonly #volScale: number;
  readonly #volShift: number;
  readonly #smileShock: SmileShock | undefined;

  constructor(terms: OptionMarketTerms) {
    const { spec, underlying, fitted, time, tenor, market } = terms;
    const [{ shock }, clock] = [market, clockOf(market.calendar, spec.complex)];
    const [{ symbol }, isEquity] = [spec, spec.complex === 'equity'];
    const beta = market.betaOf(symbol);
    this.#terms = terms;
    this.#smileShock = shock.smile?.({ symbol, t: tenor, forward: fitted.smile.forward, beta });
    const view = isEquity ? HELD_STRIKES : (this.#smileShock?.view ?? market.view);
    this.#followsForward = view.smileDynamics === 'sticky-moneyness';
    // Every product's volatility answers to the one index, whichever way the product moves.
    this.#volResponse = beta === 0 ? 0 : view.volResponse / beta;
    this.#volScale = (isEquity ? shock.equity?.volScale(tenor) : shock.volScale?.(tenor)) ?? 1;
    this.#equityGrowth = isEquity ? shock.equity?.growth : undefined;
    this.#volShift = shock.volShift ?? 0;
    this.spec = spec;
    this.underlying = underlying;
    this.smile = fitted.smile;
    this.carry = fitted.carry;
    // SPX has options of a few hours, whose value one night on calendar time would misstate.
    const fit = { time: fitted.fittedAt, volTime: fitted.smile.t };
    const unshocked = aged(fit, time, fitted, isEquity ? clock : calendarClock);
    const passage = shock.onClock ? clock : calendarClock;
    this.#now = aged(unshocked, time + (shock.elapsedMs ?? 0), fitted, passage);
    const today = horizonAt(this.#now, terms);
    this.t = today.t;
    this.volTime = today.volTime;
    this.discount = today.discount;
    this.growth = today.growth;
    this.forward = today.forward;

    this.caveat = fitted.caveat ?? underlying.caveat;
  }

  /** A calendar day on, with the underlying unchanged. */
  get nextDay(): Horizon {
    return (this.#nextDay ??= this.#horizon(this.#now.time + DAY_MS, calendarClock));
  }

  /** The same at the next close, on the variance clock. */
  get nextClose(): Horizon {
    const { nextClose, calendar } = this.#terms.market;
    const clock = clockOf(calendar, this.spec.complex);
    return (this.#nextClose ??= this.#horizon(nextClose, clock));
  }

  /**
   * The volatility that this smile gives a strike when the forward is `forward`. Deltas, the profit's
   * explanation, scenarios and value at risk all take the smile's move from here.
   */
  volAt(strike: number, forward = this.forward): StrikeVol {
    const slides = this.#followsForward && forward > 0;
    const point = this.smile.pointAt(
      this.#likeStrike(strike, forward),
      slides ? forward : undefined,
    );
    const scale = this.#scaleAt(strike, forward);
    const vol = Math.max(point.value * scale + this.#volShift, 0);
    if (forward <= 0) return { vol, slope: 0, curvature: 0 };
    // Derivatives in the forward's logarithm: the slide along the smile, and the response.
    const response = this.#volResponse;
    const slide = slides ? -point.slope : 0;
    const first = slide + response * point.value;
    const second = (slides ? point.curvature : 0) + response * (slide + first);
    const perForward = scale / forward;
    return { vol, slope: first * perForward, curvature: ((second - first) * perForward) / forward };
  }

  /** The change in volatility per point of strike, which a digital's price depends on. */
  skewAt(strike: number, forward = this.forward): number {
    const centre = this.#followsForward && forward > 0 ? forward : undefined;
    const like = this.#likeStrike(strike, forward);
    const stretch = this.#equityGrowth === undefined ? 1 : like / (strike * this.#volScale);
    return this.smile.skewAt(like, centre) * stretch * this.#scaleAt(strike, forward);
  }

  /** The volatility at the money of the fit, after the shock. */
  get atmVol(): number {
    return Math.max(
      this.smile.atmVol * this.#scaleAt(this.smile.forward, this.forward) + this.#volShift,
      0,
    );
  }

  #horizon(time: Instant, clock: VarianceClock): Horizon {
    return horizonAt(aged(this.#now, time, this.#terms.fitted, clock), this.#terms);
  }

  /**
   * The strike that was as many deviations from the forward before the shock. SPX's smile keeps
   * its shape on that scale, so the VIX that it implies moves by just the shock's factor.
   */
  #likeStrike(strike: number, forward: number): number {
    if (this.#equityGrowth === undefined) return strike;
    return (forward / this.#equityGrowth) * (strike / forward) ** (1 / this.#volScale);
  }

  #scaleAt(strike: number, forward: number): number {
    const shocked = this.#volScale * (this.#smileShock?.scaleAt(strike) ?? 1);
    if (this.#volResponse === 0 || forward <= 0) return shocked;
    return shocked * (forward / this.smile.forward) ** this.#volResponse;
  }
}

/** A time, and the time that Black's formula takes then. */
interface Moment {
  time: Instant;
  volTime: number;
}

/** The variance that is left goes as the clock does. */
function aged(
  from: Moment,
  time: Instant,
  { settlesAt }: FittedExpiry,
  clock: VarianceClock,
): Moment {
  if (time >= settlesAt) return { time, volTime: 0 };
  if (time === from.time) return from;
  const left = clock.years(time, settlesAt);
  return { time, volTime: left && from.volTime * (left / clock.years(from.time, settlesAt)) };
}

function horizonAt({ time, volTime }: Moment, { fitted, underlying }: OptionMarketTerms): Horizon {
  const { smile, settlesAt, discounting, carry } = fitted;
  const { t, discount } = tenorOf(settlesAt, time, { discounting, clock: calendarClock });
  // A short expiry's carry is mostly noise, so it is not extended back before the fit.
  const growth = Math.exp(carry * Math.min(t, smile.t));
  return { t, volTime, discount, growth, forward: underlying.level * growth };
}
