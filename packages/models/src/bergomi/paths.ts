import { createRandom, type Random } from '@vixd/numerics';
import type { EtpRequest } from '../model.ts';
import type { FuturesPaths } from '../etp-simulation.ts';
import type { Future } from '../vix-market.ts';
import { covarianceOver, persistence, rotate, varianceAlong, type TwoFactors } from './factors.ts';
import { futurePricer } from './quadrature.ts';
import type { Settlement } from './settlement.ts';

/** A future's table spans this many standard deviations each way, with this many nodes in each. */
const REACH = 6;
const NODES_PER_DEVIATION = 10;
const LAST_NODE = 2 * REACH * NODES_PER_DEVIATION;

/** A future's price is `level` times the mean of its settlement. */
export interface ScaledSettlement {
  settlement: Settlement;
  level: number;
}

/** The two factors are sampled exactly, and each future is a function of them. */
export class FactorPaths implements FuturesPaths {
  readonly #factors: TwoFactors;
  readonly #settlementOf: (future: Future) => ScaledSettlement;
  readonly #random: Random;
  readonly #x: Float64Array;
  readonly #y: Float64Array;
  readonly #shocks: Float64Array;
  #t = 0;

  constructor(
    factors: TwoFactors,
    settlementOf: (future: Future) => ScaledSettlement,
    { paths, seed }: Pick<EtpRequest, 'paths' | 'seed'>,
  ) {
    this.#factors = factors;
    this.#settlementOf = settlementOf;
    this.#random = createRandom(seed);
    this.#x = new Float64Array(paths);
    this.#y = new Float64Array(paths);
    this.#shocks = new Float64Array(2 * paths);
  }

  advanceTo(t: number): void {
    const kept = persistence(this.#factors, t - this.#t);
    const { along, across } = rotate({ x: 1, y: 0 }, covarianceOver(this.#factors, t - this.#t));
    const [x, y] = [this.#x, this.#y];
    const shocks = this.#random.fillNormal(this.#shocks);
    for (let path = 0; path < x.length; path++) {
      x[path] = kept.x * x[path] + along.x * shocks[2 * path];
      y[path] = kept.y * y[path] + along.y * shocks[2 * path] + across.y * shocks[2 * path + 1];
    }
    this.#t = t;
  }

  /** Reads a table along the first rotated variable, with a slope for the second. */
  price(future: Future, prices: Float64Array): void {
    if (this.#t === 0) {
      prices.fill(future.forward);
      return;
    }
    const { settlement, level } = this.#settlementOf(future);
    const kept = persistence(this.#factors, future.t - this.#t);
    const axis = { x: kept.x * settlement.direction.x, y: kept.y * settlement.direction.y };
    const covariance = covarianceOver(this.#factors, this.#t);
    const { along, across } = rotate(axis, covariance);

    const priceAt = futurePricer(settlement, this.#t);
    const [middles, tilts] = [new Float64Array(LAST_NODE + 1), new Float64Array(LAST_NODE + 1)];
    for (let node = 0; node <= LAST_NODE; node++) {
      const u = node / NODES_PER_DEVIATION - REACH;
      const [below, above] = [-1, 1].map((v) =>
        priceAt({
          x: kept.x * (u * along.x + v * across.x),
          y: kept.y * (u * along.y + v * across.y),
        }),
      );
      middles[node] = (level * (above + below)) / 2;
      tilts[node] = (level * (above - below)) / 2;
    }

    const perNode = NODES_PER_DEVIATION / Math.sqrt(varianceAlong(axis, covariance));
    const area = along.x * across.y - along.y * across.x;
    const perArea = area === 0 ? 0 : 1 / area;
    const [x, y] = [this.#x, this.#y];
    for (let path = 0; path < prices.length; path++) {
      const position = perNode * (axis.x * x[path] + axis.y * y[path]) + LAST_NODE / 2;
      const node = position <= 0 ? 0 : position >= LAST_NODE ? LAST_NODE - 1 : position | 0;
      const v = perArea * (along.x * y[path] - along.y * x[path]);
      const left = middles[node] + v * tilts[node];
      prices[path] = left + (position - node) * (middles[node + 1] + v * tilts[node + 1] - left);
    }
  }
}
