import type { Smile } from '@vixd/local-vol';
import { DAY_MS, tenorOf, type Instant, type OptionSpec, type VarianceClock } from '@vixd/market';
import type { FittedExpiry } from './fitted-expiry.ts';
import type { Underlying } from './underlying.ts';

export interface OptionMarketTerms {
  spec: OptionSpec;
  underlying: Underlying;
  fitted: FittedExpiry;
  time: Instant;
  clock: VarianceClock;
  /** Whether the smile moves with the forward, or each strike keeps its volatility. */
  followsForward: boolean;
  volScale: number;
  volShift: number;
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
  /** A calendar day on, with the underlying unchanged. */
  readonly nextDay: Horizon;
  readonly caveat: string | undefined;
  readonly #terms: OptionMarketTerms;

  constructor(terms: OptionMarketTerms) {
    const { spec, underlying, fitted, time } = terms;
    this.#terms = terms;
    this.spec = spec;
    this.underlying = underlying;
    this.smile = fitted.smile;
    this.carry = fitted.carry;
    const today = horizonAt(time, terms);
    this.t = today.t;
    this.volTime = today.volTime;
    this.discount = today.discount;
    this.growth = today.growth;
    this.forward = today.forward;
    this.nextDay = horizonAt(time + DAY_MS, terms);
    this.caveat = fitted.caveat ?? underlying.caveat;
  }

  /** The volatility that this smile gives a strike when the forward is `forward`. */
  volAt(strike: number, forward = this.forward): StrikeVol {
    const { followsForward, volScale, volShift } = this.#terms;
    const moves = followsForward && forward > 0;
    const { value, slope, curvature } = this.smile.pointAt(strike, moves ? forward : undefined);
    const perForward = moves ? volScale / forward : 0;
    return {
      vol: Math.max(value * volScale + volShift, 0),
      slope: -slope * perForward,
      curvature: moves ? ((curvature + slope) * perForward) / forward : 0,
    };
  }

  /** The change in volatility per point of strike, which a digital's price depends on. */
  skewAt(strike: number, forward = this.forward): number {
    const { followsForward, volScale } = this.#terms;
    const centre = followsForward && forward > 0 ? forward : undefined;
    return this.smile.skewAt(strike, centre) * volScale;
  }

  /** The volatility at the money of the fit, after the shock. */
  get atmVol(): number {
    const { volScale, volShift } = this.#terms;
    return Math.max(this.smile.atmVol * volScale + volShift, 0);
  }
}

function horizonAt(time: Instant, { fitted, underlying, clock }: OptionMarketTerms): Horizon {
  const { smile, settlesAt, fittedAt, discounting, carry } = fitted;
  const { t, varianceTime, discount } = tenorOf(settlesAt, time, { discounting, clock });
  const volTime = varianceTime && smile.t * (varianceTime / clock.years(fittedAt, settlesAt));
  // A short expiry's carry is mostly noise, so it is not extended back before the fit.
  const growth = Math.exp(carry * Math.min(t, smile.t));
  return { t, volTime, discount, growth, forward: underlying.level * growth };
}
