import { ratioOfBatches, type Estimate } from '@vixd/numerics';
import type { SpreadOption } from '../positions/instrument.ts';
import { StretchedPaths, stretchGrowth } from './stretched-paths.ts';

/** Both futures when the nearer settles, by path, as logarithms in any unit. */
export interface SpreadPaths {
  near: Float64Array;
  far: Float64Array;
  batches: number;
}

/** Each future's paths are scaled to its price, so a call less a put is exactly the spread. */
export class CalendarSpread {
  readonly #terms: SpreadOption;
  readonly #batches: number;
  readonly #paths: StretchedPaths<[near: Float64Array, far: Float64Array]>;

  constructor(terms: SpreadOption, { near, far, batches }: SpreadPaths) {
    this.#terms = terms;
    this.#batches = batches;
    this.#paths = new StretchedPaths((stretch) => [
      stretchGrowth(near, stretch).growth,
      stretchGrowth(far, stretch).growth,
    ]);
  }

  expectedPayoff(market: { near: number; far: number; stretch: number }, batchShare = 1): Estimate {
    const { strike, right } = this.#terms;
    const sign = right === 'C' ? 1 : -1;
    const batches = Math.ceil(batchShare * this.#batches);
    return this.#paths.estimate(market.stretch, ([near, far]) => {
      const size = near.length / this.#batches;
      const sums = new Float64Array(batches);
      for (let batch = 0; batch < batches; batch++) {
        for (let path = batch * size; path < (batch + 1) * size; path++) {
          const payoff = sign * (market.far * far[path] - market.near * near[path] - strike);
          if (payoff > 0) sums[batch] += payoff;
        }
      }
      return ratioOfBatches(sums, new Float64Array(batches).fill(size));
    });
  }
}
