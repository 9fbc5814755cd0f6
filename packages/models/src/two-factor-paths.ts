import { createRandom, type Random } from '@vixd/numerics';
import { covarianceOver, persistence, rotate, varianceAlong } from './bergomi/factors.ts';
import type { Pair, TwoFactors } from './bergomi/factors.ts';
import type { FuturesPaths } from './etp-simulation.ts';
import type { EtpRequest } from './model.ts';
import type { Future } from './vix-market.ts';

/** A future's table spans this many standard deviations each way, with this many nodes in each. */
const REACH = 6;
const NODES_PER_DEVIATION = 10;
const LAST_NODE = 2 * REACH * NODES_PER_DEVIATION;

/** A future at one time, as a function of the mean that the factors then have for its expiry. */
export interface FactorFuture {
  /** In which its settlement moves most. */
  direction: Pair;
  priceAt: (mean: Pair) => number;
}

type FutureAt = (future: Future, at: number) => FactorFuture;

/** The two factors are sampled exactly, and each future is a function of them. */
export class TwoFactorPaths implements FuturesPaths {
  readonly #factors: TwoFactors;
  readonly #futureAt: FutureAt;
  readonly #random: Random;
  readonly #x: Float64Array;
  readonly #y: Float64Array;
  readonly #shocks: Float64Array;
  #t = 0;

  constructor(
    factors: TwoFactors,
    futureAt: FutureAt,
    { paths, seed }: Pick<EtpRequest, 'paths' | 'seed'>,
  ) {
    this.#factors = factors;
    this.#futureAt = futureAt;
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
    const { direction, priceAt } = this.#futureAt(future, this.#t);
    if (this.#t === 0) {
      prices.fill(priceAt({ x: 0, y: 0 }));
      return;
    }
    const kept = persistence(this.#factors, future.t - this.#t);
    const axis = { x: kept.x * direction.x, y: kept.y * direction.y };
    const covariance = covarianceOver(this.#factors, this.#t);
    const { along, across } = rotate(axis, covariance);

    const [middles, tilts] = [new Float64Array(LAST_NODE + 1), new Float64Array(LAST_NODE + 1)];
    for (let node = 0; node <= LAST_NODE; node++) {
      const u = node / NODES_PER_DEVIATION - REACH;
      const [below, above] = [-1, 1].map((v) =>
        priceAt({
          x: kept.x * (u * along.x + v * across.x),
          y: kept.y * (u * along.y + v * across.y),
        }),
      );
      middles[node] = (above + below) / 2;
      tilts[node] = (above - below) / 2;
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
