import { offsetAt, type Smile } from './smile.ts';
import type { Underlying } from './underlying.ts';

export interface OptionMarketTerms {
  underlying: Underlying;
  smile: Smile;
  t: number;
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
  discount: number;
  /** The forward over the underlying's level: 1 for a future, and the carry for a note. */
  growth: number;
  forward: number;
}

/** Everything that the options of one expiry share. */
export class OptionMarket implements Horizon {
  readonly underlying: Underlying;
  readonly smile: Smile;
  readonly t: number;
  readonly discount: number;
  readonly growth: number;
  readonly forward: number;
  /** A calendar day on, with the underlying unchanged. */
  readonly nextDay: Horizon;
  readonly doubt: string | undefined;
  readonly #terms: OptionMarketTerms;

  constructor(terms: OptionMarketTerms) {
    const { underlying, smile, t } = terms;
    this.#terms = terms;
    this.underlying = underlying;
    this.smile = smile;
    const today = horizonAt(t, terms);
    this.t = t;
    this.discount = today.discount;
    this.growth = today.growth;
    this.forward = today.forward;
    this.nextDay = horizonAt(Math.max(t - 1 / 365, 0), terms);
    this.doubt = smile.doubt ?? underlying.doubt;
  }

  /** The volatility that this smile gives a strike when the forward is `forward`. */
  volAt(strike: number, forward = this.forward): StrikeVol {
    const { smile, followsForward, volScale, volShift } = this.#terms;
    const moves = followsForward && forward > 0;
    const { value, slope, curvature } = smile.shape.at(
      Math.log(strike / (moves ? forward : smile.forward)),
    );
    const perForward = moves ? volScale / forward : 0;
    return {
      vol: Math.max((value + offsetAt(smile, strike)) * volScale + volShift, 0),
      slope: -slope * perForward,
      curvature: moves ? ((curvature + slope) * perForward) / forward : 0,
    };
  }

  /** The change in volatility per point of strike, which a digital's price depends on. */
  skewAt(strike: number, forward = this.forward): number {
    const { smile, followsForward, volScale } = this.#terms;
    const centre = followsForward && forward > 0 ? forward : smile.forward;
    return (smile.shape.at(Math.log(strike / centre)).slope * volScale) / strike;
  }

  /** The volatility at the money of the fit, after the shock. */
  get atmVol(): number {
    const { smile, volScale, volShift } = this.#terms;
    return Math.max(smile.atmVol * volScale + volShift, 0);
  }
}

function horizonAt(t: number, { smile, underlying }: OptionMarketTerms): Horizon {
  // A short expiry's carry is mostly noise, so it is not extended back before the fit.
  const growth = Math.exp(smile.carry * Math.min(t, smile.t));
  return { t, discount: Math.exp(-smile.rate * t), growth, forward: underlying.level * growth };
}
