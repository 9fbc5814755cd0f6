import type { CurveModel } from '@vixd/records';
import type { Particles } from '../engine/particles.ts';
import { walkJoint } from '../walk.ts';
import { RANKS, rounded } from './history.ts';
import { levelOf } from './swarm.ts';

const DAY = 1 / 365;
const PATHS = 8192;

function centredLogs(levels: ArrayLike<number>): Float64Array {
  const logs = new Float64Array(levels.length);
  let sum = 0;
  for (let path = 0; path < logs.length; path++) sum += logs[path] = Math.log(levels[path]);
  for (let path = 0; path < logs.length; path++) logs[path] -= sum / logs.length;
  return logs;
}

function covariance(first: Float64Array, second: Float64Array): number {
  let sum = 0;
  for (let path = 0; path < first.length; path++) sum += first[path] * second[path];
  return sum / first.length;
}

function correlation(first: Float64Array, second: Float64Array): number {
  const variances = covariance(first, first) * covariance(second, second);
  return rounded(covariance(first, second) / Math.sqrt(variances), 4);
}

/** Of the logarithms of a future and the next, where the particles are now. */
export function pairCorrelation(swarm: Particles, future: number): number {
  const [near, far] = [future, future + 1].map((one) => centredLogs(swarm.levels(levelOf(one))));
  return correlation(near, far);
}

/** In years. The first day ends early if the front future settles. */
export function firstDayOf(model: { futures: { t: number }[]; horizon: number }): number {
  return Math.min(DAY, model.futures[0].t, model.horizon);
}

/** The first day's log returns of at least seven futures. */
export function firstDay(
  model: CurveModel,
  { futures, seed }: { futures: number; seed: number },
): { vols: number[]; correlations: number[][] } {
  const [count, years] = [Math.max(futures, RANKS), firstDayOf(model)];
  const [stop] = walkJoint({ model, stops: [years], last: count - 1, paths: PATHS, seed });
  const returns = Array.from({ length: count }, (_, future) => centredLogs(stop.future(future)));
  return {
    vols: returns.map((logs) => rounded(Math.sqrt(covariance(logs, logs) / years), 4)),
    correlations: returns.map((first) => returns.map((second) => correlation(first, second))),
  };
}
