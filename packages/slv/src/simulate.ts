import type { IsoDate } from '@vixd/market';
import type { JointModel } from '@vixd/records';
import { cutAt, factorOf, ETP, stagesOf, UNDERLYINGS } from './engine/dynamics.ts';
import { BLOCKS } from './engine/kernel.ts';
import { Swarm } from './engine/swarm.ts';
import { etpForwardAt } from './etp-forward.ts';

export interface SimulationOptions {
  model: JointModel;
  /** Years from the model's market time, from 0 to its horizon. */
  times: readonly number[];
  paths: number;
  seed: number;
}

/** Each method takes an index into the simulation's `times`, and gives one value for each path. */
export interface JointPaths {
  /** Rounded up to a multiple of 128. Paths 2i and 2i + 1 are antithetic. */
  paths: number;
  /** The paths form this many independent runs of equal length: take standard errors across them. */
  batches: number;
  /** A monthly future's price. Once it has settled, its settlement. */
  future(expiry: IsoDate, timeIndex: number): Float64Array;
  /** VXX over its forward, whose mean is 1. */
  etp(timeIndex: number): Float64Array;
  /** Null when the model was fitted without VXX options. */
  etpForward(timeIndex: number): number | null;
}

/** Simulates a frozen model. Times outside it, and futures that it lacks, are the caller's bug. */
export function simulateJoint({ model, times, paths, seed }: SimulationOptions): JointPaths {
  if (!times.every((t) => t >= 0 && t <= model.horizon)) {
    throw new RangeError(`The joint model covers times from 0 to ${model.horizon} years.`);
  }
  const last = Math.max(0, ...times);
  const stops = new Set([0, ...times, ...model.futures.map(({ t }) => t).filter((t) => t < last)]);
  const swarm = Swarm.withThreads(1);
  const states: { t: number; levels: Float32Array[] }[] = [];
  const record = (t: number): void => {
    if (stops.has(t)) states.push({ t, levels: UNDERLYINGS.map((level) => swarm.levels(level)) });
  };

  swarm.launch({ dynamics: model, paths, seed });
  record(0);
  for (const stage of stagesOf(model).flatMap((whole) => cutAt([...stops], whole))) {
    if (stage.to > last) break;
    swarm.advance(stage);
    record(stage.to);
  }

  const levelsAt = (t: number): Float32Array[] =>
    states[states.findIndex((at) => at.t === t)].levels;
  return {
    paths: swarm.paths,
    batches: BLOCKS,
    future(expiry, timeIndex) {
      const index = model.futures.findIndex((future) => future.expiry === expiry);
      if (index < 0) throw new RangeError(`The joint model has no future expiring ${expiry}.`);
      const { t: settlement, forward } = model.futures[index];
      const t = Math.min(times[timeIndex], settlement);
      const sensitivity = forward * Math.exp(-model.meanReversion * (settlement - t));
      const prices = new Float64Array(levelsAt(t)[factorOf(index)]);
      for (let path = 0; path < prices.length; path++) {
        prices[path] = forward + sensitivity * (prices[path] - 1);
      }
      return prices;
    },
    etp: (timeIndex) => new Float64Array(levelsAt(times[timeIndex])[ETP]),
    etpForward: (timeIndex) => etpForwardAt(model.noteForwards, times[timeIndex]),
  };
}
