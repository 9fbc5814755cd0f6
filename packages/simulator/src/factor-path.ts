import { YEAR_MS, yearsBetween, type Instant } from '@vixd/market';
import type { Random } from '@vixd/numerics';
import type { RegimeTerms } from './regime.ts';

/** Jumps happen less often than options charge for. The difference is the seller's premium. */
const REALISED_JUMP_SHARE = 0.4;
/** The slow factor comes back sooner than futures expect, which keeps a long run in its regime. */
const REALISED_SLOW_SPEED = 4;
/** Order flow pushes the front of the curve about, and is forgotten within minutes. */
const ORDER_FLOW = { speed: YEAR_MS / 120_000, deviation: 0.004 };
/** The market's view of the volatility of volatility wanders over weeks. */
const NERVES = { speed: 25, deviation: 0.08 };

/** The one path that the market really takes. */
export class FactorPath {
  readonly #terms: RegimeTerms;
  readonly #random: Random;
  #time: Instant;
  #fast = 0;
  #slow = 0;
  #flow = 0;
  #nerves = 0;

  constructor(terms: RegimeTerms, random: Random, time: Instant) {
    this.#terms = terms;
    this.#random = random;
    this.#time = time;
  }

  get time(): Instant {
    return this.#time;
  }

  /** Multiplies the variance that options are priced on. It rises with the index. */
  get activity(): number {
    return Math.exp(0.6 * Math.tanh(this.#fast + this.#flow) + this.#nerves);
  }

  /** The fair price of the future that settles at `settlesAt`. For the present, it is the index. */
  forward(settlesAt: Instant): number {
    const { dynamics, shape } = this.#terms;
    const left = Math.max(yearsBetween(this.#time, settlesAt), 0);
    const resting =
      shape.longRun + (shape.index - shape.longRun) * Math.exp(-shape.curveSpeed * left);
    const fast = (this.#fast + this.#flow) * Math.exp(-dynamics.fastSpeed * left);
    return resting * Math.exp(fast + this.#slow * Math.exp(-dynamics.slowSpeed * left));
  }

  /** Samples the exact transition, so a step of any length is as good as many short ones. */
  moveTo(time: Instant): void {
    const years = yearsBetween(this.#time, time);
    const { fastSpeed, fastVol, slowVol } = this.#terms.dynamics;
    const slowSpeed = REALISED_SLOW_SPEED;
    const revert = (value: number, speed: number, deviation: number): number =>
      value * Math.exp(-speed * years) +
      deviation * Math.sqrt(-Math.expm1(-2 * speed * years)) * this.#random.normal();

    this.#fast = revert(this.#fast, fastSpeed, fastVol / Math.sqrt(2 * fastSpeed));
    this.#slow = revert(this.#slow, slowSpeed, slowVol / Math.sqrt(2 * slowSpeed));
    this.#flow = revert(this.#flow, ORDER_FLOW.speed, ORDER_FLOW.deviation);
    this.#nerves = revert(this.#nerves, NERVES.speed, NERVES.deviation);
    this.#jump(years);
    this.#time = time;
  }

  /** Adds the jumps of the last `years` less their mean, so the curve keeps its resting shape. */
  #jump(years: number): void {
    const { fastSpeed, jumpsPerYear, meanJump, slowJumpShare } = this.#terms.dynamics;
    const slowSpeed = REALISED_SLOW_SPEED;
    const rate = jumpsPerYear * REALISED_JUMP_SHARE;
    const exponential = (): number => -Math.log(this.#random.uniform());
    let fast = (rate * Math.expm1(-fastSpeed * years)) / fastSpeed;
    let slow = (rate * Math.expm1(-slowSpeed * years)) / slowSpeed;
    for (let ago = exponential() / rate; ago < years; ago += exponential() / rate) {
      const size = exponential();
      fast += size * Math.exp(-fastSpeed * ago);
      slow += size * Math.exp(-slowSpeed * ago);
    }
    this.#fast += fast * meanJump * (1 - slowJumpShare);
    this.#slow += slow * meanJump * slowJumpShare;
  }
}
