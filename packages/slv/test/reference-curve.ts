// The whole-curve kernel in plain TypeScript. Every future's shock is a vector over the step's
// independent draws, so nothing here knows of held months, back months or where they lie.
import { createRandom } from '@vixd/numerics';
import type { Dynamics, Stage } from '../src/engine/dynamics.ts';
import { MOST_BACK_MONTHS } from '../src/engine/kernel.ts';
import { NODES } from '../src/engine/levels.ts';
import { normalTable } from '../src/engine/normals.ts';
import { addToBins, dot, drawsAt, expandedMove, placeOf, read } from './reference-kernel.ts';

const mix = (...terms: [number, number[]][]) =>
  terms[0][1].map((_, i) => terms.reduce((sum, [weight, vector]) => sum + weight * vector[i], 0));

/**
 * Unit vectors with the given correlations, by rank. The first three draws are the held futures'
 * sum, their difference (even less odd) and the variance's own. Each later rank adds one.
 */
function directionsOf(correlations: number[][], count: number, front: number) {
  const axis = (at: number) => Array.from({ length: count + 1 }, (_, i) => (i === at ? 1 : 0));
  const [rho, side] = [correlations[0][1], front % 2 === 0 ? 1 : -1];
  const [together, apart] = [Math.sqrt((1 + rho) / 2), side * Math.sqrt((1 - rho) / 2)];
  const directions = [1, -1].map((sign) => mix([together, axis(0)], [sign * apart, axis(1)]));
  for (let rank = 2; rank < count; rank++) {
    const wanted = correlations[rank];
    const next = mix(
      [(wanted[0] + wanted[1]) / (2 * together), axis(0)],
      [(wanted[0] - wanted[1]) / (2 * apart), axis(1)],
    );
    for (let j = 2; j < rank; j++) {
      next[j + 1] = (wanted[j] - dot(next, directions[j])) / directions[j][j + 1];
    }
    next[rank + 1] = Math.sqrt(1 - dot(next, next));
    directions.push(next);
  }
  return { directions, axis };
}

export class ReferenceCurve {
  readonly particles: { futures: number[]; etp: number; variance: number }[];
  readonly #dynamics: Dynamics;
  readonly #random;

  constructor({ dynamics, paths, seed }: { dynamics: Dynamics; paths: number; seed: number }) {
    this.particles = Array.from({ length: paths }, () => {
      return { futures: dynamics.futures.map(() => 1), etp: 1, variance: 1 };
    });
    this.#dynamics = dynamics;
    this.#random = createRandom(seed);
  }

  /** Crosses a stage, and returns the bins of each live future's moves, by rank. */
  advance(stage: Stage) {
    const key = Math.floor(this.#random.uniform() * 2 ** 32);
    const { variance: cir, largestVol, futures } = this.#dynamics;
    const { front, frontWeight, evenVols, oddVols } = stage;
    const held = front % 2 === 0 ? [evenVols, oddVols] : [oddVols, evenVols];
    const tables = [...held, ...stage.backVols!];
    const { directions, axis } = directionsOf(stage.byRank!, tables.length, front);
    const ofVariance = mix(
      [cir.correlation, axis(0)],
      [Math.sqrt(1 - cir.correlation ** 2), axis(2)],
    );
    const dt = (stage.to - stage.from) / stage.steps;
    const target = cir.level - cir.volOfVol ** 2 / (4 * cir.speed);
    const revert = (v: number) =>
      Math.max(target + (v - target) * Math.exp((-cir.speed * dt) / 2), 1e-4);
    const bins = tables.map(() => new Float64Array(4 * NODES));

    this.particles.forEach((particle, path) => {
      const { tile, place, isSampled } = placeOf(path, this.particles.length);
      const before = particle.futures.slice(front, front + tables.length);
      const spent = tables.map(() => 0);
      for (let step = 0; step < stage.steps; step++) {
        const count = tile * stage.steps + step;
        const z = axis(0).map((_, i) => {
          const counter = i < 3 ? 3 * count + i : 2 ** 31 + MOST_BACK_MONTHS * count + i - 3;
          return normalTable()[drawsAt(key, counter) + place];
        });
        const x = particle.futures.slice(front);
        const root = Math.sqrt(revert(particle.variance));
        const rootVol = (cir.volOfVol * Math.sqrt(dt)) / (2 * root);
        const scale = read(stage.scales!, particle.etp);
        const vols = tables.map((table, rank) => read(table, x[rank]));
        const deviations = vols.map(
          ({ value }) => Math.min(value * scale.value * root, largestVol) * Math.sqrt(dt),
        );
        const worth = [frontWeight, 1 - frontWeight].map(
          (weight, rank) => weight * futures[front + rank].forward * x[rank],
        );
        const shares = worth.map((part) => part / (worth[0] + worth[1]));
        const ofEtp = mix(
          [shares[0] * deviations[0], directions[0]],
          [shares[1] * deviations[1], directions[1]],
        );

        const moves = vols.map(({ slope, bend }, rank) => {
          const [deviation, direction] = [deviations[rank], directions[rank]];
          const logVol = mix(
            [(1 + slope) * deviation, direction],
            [scale.slope, ofEtp],
            [rootVol, ofVariance],
          );
          const logDrift =
            ((bend - 1) * deviation ** 2 + scale.bend * dot(ofEtp, ofEtp)) / 2 - rootVol ** 2;
          const move = expandedMove({ deviation, direction, logVol, logDrift }, z);
          spent[rank] += x[rank] ** 2 * (move ** 2 + deviation ** 2 * (1 - dot(direction, z) ** 2));
          particle.futures[front + rank] *= 1 + move;
          return move;
        });
        particle.etp *= 1 + dot(shares, moves);
        particle.variance = revert((root * (1 + rootVol * dot(ofVariance, z))) ** 2);
      }
      before.forEach((level, rank) => {
        const surprise = particle.futures[front + rank] - level;
        const sampled = isSampled ? [1, spent[rank] / level ** 2] : [0, 0];
        addToBins(bins[rank], level, [...sampled, surprise, surprise ** 2 - spent[rank]]);
      });
    });
    return bins;
  }
}
