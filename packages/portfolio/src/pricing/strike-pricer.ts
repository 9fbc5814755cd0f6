import { millsRatio, SQRT_TWO_PI } from '@vixd/numerics';
import type { Horizon, OptionMarket } from '../market/option-market.ts';
import { VOL_POINT } from './unit-risk.ts';

/** Keeps the formulas finite with no time or no volatility left, where they give the payoff. */
const LEAST_DEVIATION = 1e-12;

/** The figures of a `UnitRisk` with one underlying, to be written over for option after option. */
export class Greeks {
  price = 0;
  delta = 0;
  gamma = 0;
  blackDelta = 0;
  blackGamma = 0;
  vega = 0;
  theta = 0;
  thetaToClose = 0;

  add(other: Greeks, size: number): void {
    this.price += size * other.price;
    this.delta += size * other.delta;
    this.gamma += size * other.gamma;
    this.blackDelta += size * other.blackDelta;
    this.blackGamma += size * other.blackGamma;
    this.vega += size * other.vega;
    this.theta += size * other.theta;
    this.thetaToClose += size * other.thetaToClose;
  }
}

/** Black's formula at one horizon, for the option that is out of the money, and undiscounted. */
class BlackPoint {
  /** 1 if that is the call, and -1 if it is the put. */
  side = 1;
  price = 0;
  delta = 0;
  deviation = 0;
  d1 = 0;
  density = 0;
  readonly #forward: number;
  readonly #rootTime: number;

  constructor({ forward, volTime }: Horizon) {
    this.#forward = forward;
    this.#rootTime = Math.sqrt(volTime);
  }

  /** F φ(d1) = K φ(d2), so one exponential serves the price and every derivative. */
  moveTo(strike: number, logMoneyness: number, vol: number): void {
    const forward = this.#forward;
    const side = strike >= forward ? 1 : -1;
    const deviation = Math.max(vol * this.#rootTime, LEAST_DEVIATION);
    const d1 = deviation / 2 - logMoneyness / deviation;
    const density = Math.exp(-0.5 * d1 * d1) / SQRT_TWO_PI;
    const asset = chanceBelow(side * d1, density);
    const cash = chanceBelow(side * (d1 - deviation), (density * forward) / strike);
    this.side = side;
    this.price = Math.max(side * (forward * asset - strike * cash), 0);
    this.delta = side * asset;
    this.deviation = deviation;
    this.d1 = d1;
    this.density = density;
  }
}

/** The same strike at a later time, with the underlying unchanged. */
class LaterPoint extends BlackPoint {
  readonly #horizon: Horizon;
  readonly #drift: number;
  readonly #logCarry: number;

  constructor(today: Horizon, horizon: Horizon) {
    super(horizon);
    this.#horizon = horizon;
    this.#drift = horizon.forward - today.forward;
    this.#logCarry = Math.log(today.growth / horizon.growth);
  }

  follow({ strike, vol, slope }: StrikePricer, logMoneyness: number): void {
    this.moveTo(strike, logMoneyness + this.#logCarry, vol + slope * this.#drift);
  }

  valueOfRight(strike: number, sign: number): number {
    const { forward, discount } = this.#horizon;
    return discount * (this.price + (this.side === sign ? 0 : sign) * (forward - strike));
  }
}

/** Φ(x), given φ(x). */
function chanceBelow(x: number, density: number): number {
  const tail = density * millsRatio(Math.abs(x));
  return x < 0 ? tail : 1 - tail;
}

/** European options of one expiry, strike by strike. A call and a put differ only by parity. */
export class StrikePricer {
  readonly market: OptionMarket;
  strike = NaN;
  /** The strike's volatility, with its first two derivatives in the forward. */
  vol = 0;
  slope = 0;
  curvature = 0;
  readonly #today: BlackPoint;
  readonly #tomorrow: LaterPoint;
  readonly #close: LaterPoint;

  constructor(market: OptionMarket) {
    this.market = market;
    this.#today = new BlackPoint(market);
    this.#tomorrow = new LaterPoint(market, market.nextDay);
    this.#close = new LaterPoint(market, market.nextClose);
  }

  moveTo(strike: number): void {
    const { forward } = this.market;
    const { vol, slope, curvature } = this.market.volAt(strike);
    this.strike = strike;
    this.vol = vol;
    this.slope = slope;
    this.curvature = curvature;
    const logMoneyness = Math.log(strike / forward);

    this.#today.moveTo(strike, logMoneyness, vol);
    this.#tomorrow.follow(this, logMoneyness);
    this.#close.follow(this, logMoneyness);
  }

  /**
   * Black's derivatives, and the chain rule for the volatility's own move with the forward.
   * `sign` is 1 for the call and -1 for the put.
   */
  fill(greeks: Greeks, sign: number): void {
    const { strike, vol, slope, curvature } = this;
    const { forward, volTime, discount, growth } = this.market;
    const { side, price, delta, deviation, d1, density } = this.#today;
    const exercised = side === sign ? 0 : sign;
    greeks.price = discount * (price + exercised * (forward - strike));
    greeks.theta = this.#tomorrow.valueOfRight(strike, sign) - greeks.price;
    greeks.thetaToClose = this.#close.valueOfRight(strike, sign) - greeks.price;

    let gamma = 0;
    let vega = 0;
    let smileGamma = 0;
    if (density > 0 && deviation > LEAST_DEVIATION) {
      const d2 = d1 - deviation;
      gamma = density / (forward * deviation);
      vega = density * forward * Math.sqrt(volTime);
      const vanna = (-density * d2) / vol;
      const volga = (vega * d1 * d2) / vol;
      smileGamma = (2 * vanna + volga * slope) * slope + vega * curvature;
    }
    const scale = discount * growth;
    greeks.blackDelta = scale * (delta + exercised);
    greeks.delta = greeks.blackDelta + scale * vega * slope;
    greeks.blackGamma = scale * growth * gamma;
    greeks.gamma = greeks.blackGamma + scale * growth * smileGamma;
    greeks.vega = discount * vega * VOL_POINT;
  }
}
