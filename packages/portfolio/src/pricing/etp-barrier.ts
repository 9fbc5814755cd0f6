import { createRandom, ratioOfBatches, type Estimate } from '@vixd/numerics';
import type { Barrier } from '../positions/instrument.ts';
import { StretchedPaths, stretchGrowth } from './stretched-paths.ts';

/** Paths of the ETP, observed at some times up to expiry. */
export interface EtpPaths {
  /** By time and then by path: the logarithm of the ETP over its forward. */
  logReturns: Float64Array[];
  /** Each time, as a share of the last. */
  elapsed: number[];
  /** By time: the standard deviation, since the time before, of a path that is near the barrier. */
  stepDeviations: number[];
  /** The logarithm of the final forward over the spot. */
  carry: number;
  /** Of the last growth over these paths, as a share of its true mean. By default, 1. */
  mean?: number;
  batches: number;
}

/** Each step's paths read a run of these exponential draws, from a random place in it. */
const DRAWS = 8191;
let exponentials: Float64Array | undefined;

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

/**
 * Between two observations a path is a Brownian bridge, whose furthest point is drawn exactly. Shifting
 * the barrier instead would overprice a knock-out that is within a step or two of it.
 */
function summarise(paths: EtpPaths, side: 1 | -1, stretch: number): Summary {
  const { logReturns, elapsed, stepDeviations, carry, mean } = paths;
  const { growth, logMean } = stretchGrowth(logReturns[logReturns.length - 1], stretch, mean);
  const [reach, before] = [new Float64Array(growth.length), new Float64Array(growth.length)];
  const [draws, random] = [(exponentials ??= drawExponentials()), createRandom(2)];
  logReturns.forEach((atTime, step) => {
    const drift = (carry - logMean) * elapsed[step];
    const variance = (stretch * stepDeviations[step]) ** 2;
    let at = Math.floor(DRAWS * random.uniform());
    for (let path = 0; path < reach.length; path++) {
      const from = before[path];
      const to = (before[path] = side * (stretch * atTime[path] + drift));
      const excursion = 2 * variance * draws[at];
      if (++at === DRAWS) at = 0;
      // Most steps cannot set a record, and need no root.
      if (4 * (reach[path] - from) * (reach[path] - to) >= excursion) continue;
      reach[path] = (from + to + Math.sqrt((to - from) ** 2 + excursion)) / 2;
    }
  });
  return { growth, reach };
}

/** Equally likely quantiles, shuffled. */
function drawExponentials(): Float64Array {
  const [draws, random] = [new Float64Array(DRAWS), createRandom(1)];
  for (let count = 0; count < DRAWS; count++) {
    const place = Math.floor(random.uniform() * (count + 1));
    draws[count] = draws[place];
    draws[place] = -Math.log((count + 0.5) / DRAWS);
  }
  return draws;
}
