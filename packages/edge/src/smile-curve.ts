import { BORDER } from './banded.ts';
import type { Loading, Observation } from './regression.ts';

/** The unknowns: a shift of the forward, one of the discount factor's logarithm, and then the spline's. */
export const [FORWARD, DISCOUNT] = [0, 1];
const FIRST_KNOT = BORDER;

/** SPX's spreads are a thousandth of its volatility, and wider knots than these miss by more. */
const SPACING = 0.12;
const MOST_INTERVALS = 56;

/** The logarithm of one expiry's volatility, as a cubic spline in asinh(log moneyness / deviation). */
export class SmileCurve {
  /** How many unknowns there are in all. */
  readonly size: number;
  readonly #placeOf: (strike: number) => number;
  readonly #start: number;
  readonly #spacing: number;
  readonly #intervals: number;

  constructor(forward: number, deviation: number, [lowest, highest]: [number, number]) {
    this.#placeOf = (strike) => Math.asinh(Math.log(strike / forward) / deviation);
    this.#start = this.#placeOf(lowest);
    const width = this.#placeOf(highest) - this.#start;
    this.#intervals = Math.min(Math.max(Math.ceil(width / SPACING), 1), MOST_INTERVALS);
    this.#spacing = width / this.#intervals;
    this.size = FIRST_KNOT + this.#intervals + 3;
  }

  /** The curve at a strike, plus so much of each shift. */
  at(strike: number, { ofCurve = 1, ofForward = 0, ofDiscount = 0 } = {}): Loading {
    const place = (this.#placeOf(strike) - this.#start) / this.#spacing;
    const interval = Math.min(Math.max(Math.floor(place), 0), this.#intervals - 1);
    const u = place - interval;
    const v = 1 - u;
    const k = FIRST_KNOT + interval;
    const sixth = ofCurve / 6;
    return {
      columns: [FORWARD, DISCOUNT, k, k + 1, k + 2, k + 3],
      weights: [
        ofForward,
        ofDiscount,
        sixth * v * v * v,
        sixth * (4 - 3 * u * u * (1 + v)),
        sixth * (4 - 3 * v * v * (1 + u)),
        sixth * u * u * u,
      ],
    };
  }

  /** The belief that the curve's bend wanders at random, by one unit over a unit of its coordinate. */
  smoothness(): Observation[] {
    const weights = [-1, 3, -3, 1];
    return Array.from({ length: this.#intervals }, (_, interval) => ({
      columns: weights.map((_, step) => FIRST_KNOT + interval + step),
      weights,
      value: 0,
      noise: this.#spacing ** 2.5,
    }));
  }
}
