import type { CurveModel } from '@vixd/records';
import { cutAt, ETP } from '../engine/dynamics.ts';
import { Team } from '../engine/team.ts';
import { curveStage, dynamicsOf, slabsOf } from './model.ts';
import { CurveSwarm, levelOf } from './swarm.ts';

export interface WalkOptions {
  model: CurveModel;
  /** Years from the model's market time, above 0 and up to its horizon. */
  stops: readonly number[];
  /** The furthest future that is wanted, as an index into the model's. */
  last: number;
  paths: number;
  seed: number;
}

/** Levels over their forwards, by path. They can be read only until the walk goes on. */
export interface CurveStop {
  t: number;
  /** Of a future that has not settled before now. */
  future(index: number): Float32Array;
  etp(): Float32Array;
}

/** Simulates a frozen model of the whole curve, and halts at each stop in time order. */
export function* walkCurve({ model, stops, last, paths, seed }: WalkOptions): Generator<CurveStop> {
  if (!stops.every((t) => t > 0 && t <= model.horizon)) {
    throw new RangeError(`The joint model covers times from 0 to ${model.horizon} years.`);
  }
  const [wanted, end] = [new Set(stops), Math.max(...stops)];
  const slabs = slabsOf(model).filter(({ from }) => from < end);
  const furthest = Math.max(last, slabs[slabs.length - 1].front + 1);
  const swarm = new CurveSwarm(Team.withThreads(1));
  swarm.launch({ dynamics: dynamicsOf(model), paths, seed });
  for (const slab of slabs) {
    for (const stage of cutAt([...wanted], curveStage(model, slab, furthest))) {
      if (stage.to > end) return;
      swarm.advance(stage);
      if (!wanted.has(stage.to)) continue;
      yield {
        t: stage.to,
        future: (index) => swarm.levels(levelOf(index)),
        etp: () => swarm.levels(ETP),
      };
    }
  }
}
