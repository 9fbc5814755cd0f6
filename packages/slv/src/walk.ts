import type { CurveModel, JointModel } from '@vixd/records';
import { curveStage, dynamicsOf, slabsOf } from './curve/model.ts';
import { CurveSwarm, levelOf } from './curve/swarm.ts';
import { cutAt, ETP, factorOf, stagesOf, type Dynamics, type Stage } from './engine/dynamics.ts';
import { BLOCKS } from './engine/kernel.ts';
import type { Particles } from './engine/particles.ts';
import { Swarm } from './engine/swarm.ts';
import { Team } from './engine/team.ts';
import type { WishartModel } from './wishart/calibrate.ts';
import { WishartSwarm } from './wishart/swarm.ts';

export type AnyModel = JointModel | CurveModel | WishartModel;

/** Paths form this many independent runs of equal length: take standard errors across them. */
export const BATCHES = BLOCKS;

export interface WalkOptions {
  model: AnyModel;
  /** Years from the model's market time, from 0 to its horizon. */
  stops: readonly number[];
  /** The furthest future that is wanted, as an index into the model's. Fewer are faster. */
  last?: number;
  paths: number;
  seed: number;
}

/** Levels over their forwards, by path. They can be read only until the walk goes on. */
export interface Stop {
  t: number;
  /** Of a future that has not settled before now. */
  future(index: number): Float64Array;
  etp(): Float64Array;
}

/** Simulates a frozen model of any form, and halts at each stop in time order. */
export function* walkJoint(options: WalkOptions): Generator<Stop> {
  const { model, stops, paths, seed } = options;
  if (!stops.every((t) => t >= 0 && t <= model.horizon)) {
    throw new RangeError(`The joint model covers times from 0 to ${model.horizon} years.`);
  }
  const [wanted, end] = [[...new Set(stops)], Math.max(0, ...stops)];
  const { swarm, dynamics, stages, underlyingOf } = engineOf(options, end);
  const stopAt = (t: number): Stop => ({
    t,
    future(index) {
      const left = Math.exp(-dynamics.meanReversion * (model.futures[index].t - t));
      const levels = new Float64Array(swarm.levels(underlyingOf(index)));
      for (let path = 0; path < levels.length; path++) levels[path] = 1 + left * (levels[path] - 1);
      return levels;
    },
    etp: () => new Float64Array(swarm.levels(ETP)),
  });

  swarm.launch({ dynamics, paths, seed });
  if (wanted.includes(0)) yield stopAt(0);
  for (const stage of stages.flatMap((whole) => cutAt(wanted, whole))) {
    if (stage.to > end) return;
    swarm.advance(stage);
    if (wanted.includes(stage.to)) yield stopAt(stage.to);
  }
}

interface Engine {
  swarm: Particles;
  dynamics: Dynamics;
  stages: Stage[];
  underlyingOf: (future: number) => number;
}

function engineOf({ model, last = model.futures.length - 1 }: WalkOptions, end: number): Engine {
  if (model.version !== 2) {
    const swarm = model.version === 1 ? Swarm.withThreads(1) : new WishartSwarm();
    return { swarm, dynamics: model, stages: stagesOf(model), underlyingOf: factorOf };
  }
  const slabs = slabsOf(model).filter(({ from }) => from < end);
  // A future that VXX comes to hold must have moved from the start.
  const furthest = Math.max(last, ...slabs.map(({ front }) => front + 1));
  return {
    swarm: new CurveSwarm(Team.withThreads(1)),
    dynamics: dynamicsOf(model),
    stages: slabs.map((slab) => curveStage(model, slab, furthest)),
    underlyingOf: levelOf,
  };
}
