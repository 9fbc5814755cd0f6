import { ratioOfBatches, type Estimate } from '@vixd/numerics';
import type { Barrier } from '../positions/instrument.ts';
import { StretchedPaths, stretchGrowth } from './stretched-paths.ts';

/** Paths of the ETP, observed at evenly spaced times up to expiry. */
export interface EtpPaths {
  /** By time and then by path: the logarithm of the ETP over its forward. */
  logReturns: Float64Array[];
  /** By time: the standard deviation, over one step, of a path that is at the barrier. */
  stepDeviations: number[];
  /** The logarithm of the final forward over the spot. */
  carry: number;
  /** Of the last growth over these paths, as a share of its true mean. By default, 1. */
  mean?: number;
  batches: number;
}

/**
 * A barrier watched continuously is, very nearly, one watched in steps that stands this many step
 * deviations closer (Broadie, Glasserman and Kou 1997).
 */
const CONTINUITY_CORRECTION = 0.5826;

interface Summary {
  growth: Float64Array;
  /** How far each path went toward the barrier, as a log return. */
  reach: Float64Array;
}

/** The knock-out's share of the plain option. As a ratio it has far less noise than either price. */
export class EtpBarrier {
  readonly #terms: Barrier;
  readonly #batches: number;
  readonly #paths: StretchedPaths<Summary>;

  constructor(terms: Barrier, paths: EtpPaths) {
    this.#terms = terms;
    this.#batches = paths.batches;
    const side = terms.direction === 'up' ? 1 : -1;
    this.#paths = new StretchedPaths((stretch) => summarise(paths, side, stretch));
  }

  survivingShare(
    market: { spot: number; forward: number; stretch: number },
    batchShare = 1,
  ): Estimate {
    const { strike, right, barrier } = this.#terms;
    const distance = Math.abs(Math.log(barrier / market.spot));
    const sign = right === 'C' ? 1 : -1;
    const batches = Math.ceil(batchShare * this.#batches);
    return this.#paths.estimate(market.stretch, ({ growth, reach }) => {
      const surviving = new Float64Array(batches);
      const plain = new Float64Array(batches);
      const size = growth.length / this.#batches;
      for (let batch = 0; batch < batches; batch++) {
        for (let path = batch * size; path < (batch + 1) * size; path++) {
          const payoff = sign * (market.forward * growth[path] - strike);
          if (payoff <= 0) continue;
          plain[batch] += payoff;
          if (reach[path] < distance) surviving[batch] += payoff;
        }
      }
      if (plain.some((sum) => sum > 0)) return ratioOfBatches(surviving, plain);
      // No path ended in the money. One that did would cross a barrier on the near side of the strike.
      const crosses = (barrier - market.spot) * (strike - barrier) >= 0;
      return { mean: crosses ? 0 : 1, standardError: crosses ? 0 : 0.5 };
    });
  }
}

function summarise(paths: EtpPaths, side: 1 | -1, stretch: number): Summary {
  const { logReturns, stepDeviations, carry, mean } = paths;
  const { growth, logMean } = stretchGrowth(logReturns[logReturns.length - 1], stretch, mean);
  const reach = new Float64Array(growth.length).fill(-Infinity);
  logReturns.forEach((atTime, step) => {
    const drift = ((carry - logMean) * (step + 1)) / logReturns.length;
    const shift = side * drift + CONTINUITY_CORRECTION * stretch * stepDeviations[step];
    for (let path = 0; path < reach.length; path++) {
      const distance = side * stretch * atTime[path] + shift;
      if (distance > reach[path]) reach[path] = distance;
    }
  });
  return { growth, reach };
}
