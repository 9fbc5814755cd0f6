import type { IsoDate } from '@vixd/market';
import { roundPaths } from './engine/particles.ts';
import { etpForwardAt } from './etp-forward.ts';
import { BATCHES, walkJoint, type AnyModel } from './walk.ts';

export interface SimulationOptions {
  model: AnyModel;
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
  const last = Math.max(0, ...times);
  const stops = [...times, ...model.futures.map(({ t }) => t).filter((t) => t < last)];
  const states = new Map<number, { etp: Float64Array; futures: (Float64Array | undefined)[] }>();
  for (const stop of walkJoint({ model, stops, paths, seed })) {
    const futures = model.futures.map(({ t }, index) =>
      t < stop.t ? undefined : stop.future(index),
    );
    states.set(stop.t, { etp: stop.etp(), futures });
  }
  return {
    paths: roundPaths(paths),
    batches: BATCHES,
    future(expiry, timeIndex) {
      const index = model.futures.findIndex((future) => future.expiry === expiry);
      const t = Math.min(times[timeIndex], model.futures[index]?.t);
      const levels = states.get(t)?.futures[index];
      if (!levels) throw new RangeError(`The joint model has no future expiring ${expiry}.`);
      return levels.map((level) => level * model.futures[index].forward);
    },
    etp: (timeIndex) => Float64Array.from(states.get(times[timeIndex])?.etp ?? []),
    etpForward: (timeIndex) => etpForwardAt(model.noteForwards, times[timeIndex]),
  };
}
