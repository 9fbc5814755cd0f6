import { ratioOfBatches, solveSymmetric, type Estimate } from '@vixd/numerics';
import type { SpreadOption } from '../positions/instrument.ts';
import { StretchedPaths, stretchGrowth } from './stretched-paths.ts';

/** Both futures when the nearer settles, by path, as logarithms in any unit. */
export interface SpreadPaths {
  near: Float64Array;
  far: Float64Array;
  /** Each one's mean over these paths, as a share of its true mean. By default, 1. */
  means?: [near: number, far: number];
  batches: number;
}

/** Each future over its price, less one. */
type Moves = [near: Float64Array, far: Float64Array];

/**
 * The two futures are control variates, so a call less a put is exactly the spread. Scaling each to
 * its price would do that too, but would put the noise of the rarest spikes into every other path.
 */
export class CalendarSpread {
  readonly #terms: SpreadOption;
  readonly #batches: number;
  readonly #paths: StretchedPaths<Moves>;

  constructor(terms: SpreadOption, { near, far, means = [1, 1], batches }: SpreadPaths) {
    this.#terms = terms;
    this.#batches = batches;
    this.#paths = new StretchedPaths((stretch) => [
      stretchGrowth(near, stretch, means[0]).growth.map((growth) => growth - 1),
      stretchGrowth(far, stretch, means[1]).growth.map((growth) => growth - 1),
    ]);
  }

  expectedPayoff(market: { near: number; far: number; stretch: number }, batchShare = 1): Estimate {
    const { strike, right } = this.#terms;
    const sign = right === 'C' ? 1 : -1;
    const batches = Math.ceil(batchShare * this.#batches);
    const inTheMoney = market.far - market.near - strike;
    return this.#paths.estimate(market.stretch, ([near, far]) => {
      const size = near.length / this.#batches;
      const [payoffs, nears, fars] = [0, 1, 2].map(() => new Float64Array(batches));
      let [nearNear, nearFar, farFar, onNear, onFar] = [0, 0, 0, 0, 0];
      for (let batch = 0; batch < batches; batch++) {
        for (let path = batch * size; path < (batch + 1) * size; path++) {
          const x = near[path];
          const y = far[path];
          const payoff = Math.max(sign * (inTheMoney + market.far * y - market.near * x), 0);
          payoffs[batch] += payoff;
          nears[batch] += x;
          fars[batch] += y;
          nearNear += x * x;
          nearFar += x * y;
          farFar += y * y;
          onNear += payoff * x;
          onFar += payoff * y;
        }
      }
      const [all, ofNear, ofFar] = [batches * size, sumOf(nears), sumOf(fars)];
      const [, nearSlope = 0, farSlope = 0] =
        solveSymmetric(
          [all, ofNear, ofFar, ofNear, nearNear, nearFar, ofFar, nearFar, farFar],
          [sumOf(payoffs), onNear, onFar],
        ) ?? [];
      const hedged = payoffs.map((sum, at) => sum - nearSlope * nears[at] - farSlope * fars[at]);
      const { mean, standardError } = ratioOfBatches(hedged, new Float64Array(batches).fill(size));
      return { mean: Math.max(mean, sign * inTheMoney, 0), standardError };
    });
  }
}

function sumOf(values: Float64Array): number {
  return values.reduce((sum, value) => sum + value, 0);
}
