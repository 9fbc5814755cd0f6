import type { Smile } from '@vixd/local-vol';
import { DAY_MS, tenorOf, type Instant, type OptionSpec, type VarianceClock } from '@vixd/market';
import type { FittedExpiry } from './fitted-expiry.ts';
import type { Shock, SmileShock, SmileView } from './shock.ts';
import type { Underlying } from './underlying.ts';

export interface OptionMarketTerms {
  spec: OptionSpec;
  underlying: Underlying;
  fitted: FittedExpiry;
  time: Instant;
  clock: VarianceClock;
  view: SmileView;
  shock: Shock;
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
  /** A calendar day on, with the underlying unchanged. */
  readonly nextDay: Horizon;
  readonly caveat: string | undefined;
  readonly #followsForward: boolean;
  readonly #volResponse: number;
  readonly #volScale: number;
  readonly #volShift: number;
  readonly #smileShock: SmileShock | undefined;

  constructor(terms: OptionMarketTerms) {
    const { spec, underlying, fitted, time, shock, tenor } = terms;
    this.#smileShock = shock.smile?.({
      symbol: spec.symbol,
      t: tenor,
      forward: fitted.smile.forward,
    });
    const view = this.#smileShock?.view ?? terms.view;
    this.#followsForward = view.smileDynamics === 'sticky-moneyness';
    this.#volResponse = view.volResponse;
    this.#volScale = shock.volScale?.(tenor) ?? 1;
    this.#volShift = shock.volShift ?? 0;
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

  /**
   * The volatility that this smile gives a strike when the forward is `forward`. Deltas, the profit's
   * explanation, scenarios and value at risk all take the smile's move from here.
   */
  volAt(strike: number, forward = this.forward): StrikeVol {
    const slides = this.#followsForward && forward > 0;
    const point = this.smile.pointAt(strike, slides ? forward : undefined);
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
    return this.smile.skewAt(strike, centre) * this.#scaleAt(strike, forward);
  }

  /** The volatility at the money of the fit, after the shock. */
  get atmVol(): number {
    return Math.max(
      this.smile.atmVol * this.#scaleAt(this.smile.forward, this.forward) + this.#volShift,
      0,
    );
  }

  #scaleAt(strike: number, forward: number): number {
    const shocked = this.#volScale * (this.#smileShock?.scaleAt(strike) ?? 1);
    if (this.#volResponse === 0 || forward <= 0) return shocked;
    return shocked * (forward / this.smile.forward) ** this.#volResponse;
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
