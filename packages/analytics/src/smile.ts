import type { Right } from '@vixd/market';
import { blackPrice } from '@vixd/numerics';
import type { Slice } from '@vixd/records';

/** A fitted slice's volatility: linear in log strike between the quoted strikes, flat outside. */
export class Smile {
  readonly forward: number;
  readonly t: number;
  /** Rising. */
  readonly strikes: number[];
  readonly #vols: number[];

  constructor({ forward, t, quotes }: Slice) {
    const volByStrike = new Map<number, number>();
    for (const { strike, right, modelVol } of quotes) {
      const isPreferred = right === outOfTheMoney(forward, strike) || !volByStrike.has(strike);
      if (modelVol && isPreferred) volByStrike.set(strike, modelVol);
    }
    const points = [...volByStrike].sort(([a], [b]) => a - b);
    this.forward = forward;
    this.t = t;
    this.strikes = points.map(([strike]) => strike);
    this.#vols = points.map(([, vol]) => vol);
  }

  get lowest(): number {
    return this.strikes[0];
  }

  get highest(): number {
    return this.strikes[this.strikes.length - 1];
  }

  volAt(strike: number): number {
    const { strikes } = this;
    const above = strikes.findIndex((quoted) => quoted >= strike);
    if (above <= 0) return this.#vols[above === 0 ? 0 : strikes.length - 1];
    const below = above - 1;
    const share = Math.log(strike / strikes[below]) / Math.log(strikes[above] / strikes[below]);
    return this.#vols[below] + share * (this.#vols[above] - this.#vols[below]);
  }

  /** European and undiscounted; by default, of the right that is out of the money. */
  priceAt(strike: number, right: Right = outOfTheMoney(this.forward, strike)): number {
    return blackPrice({ forward: this.forward, strike, t: this.t, vol: this.volAt(strike), right });
  }
}

function outOfTheMoney(forward: number, strike: number): Right {
  return strike < forward ? 'P' : 'C';
}
