// The particle kernel in plain TypeScript: one path at a time, in double precision, with searches
// in place of bit tricks and the step written in terms of its three independent shocks.
import { bracket, createRandom, valueAt } from '@vixd/numerics';
import type { Dynamics, Stage } from '../src/engine/dynamics.ts';
import { BLOCKS } from '../src/engine/kernel.ts';
import { LEVELS, NODES } from '../src/engine/levels.ts';
import { NORMAL_PAIRS, normalTable, TILE_PATHS } from '../src/engine/normals.ts';

type Vector = number[];
export const dot = (a: Vector, b: Vector) => a.reduce((sum, value, i) => sum + value * b[i], 0);
const mix = (...terms: [number, Vector][]) =>
  [0, 1, 2].map((i) => terms.reduce((sum, [weight, vector]) => sum + weight * vector[i], 0));

/** A table's value, and level times the slope and level squared times the bend of its logarithm. */
export function read(table: number[], level: number) {
  const at = bracket(LEVELS, level);
  const middle = (cell: number) => (LEVELS[cell] + LEVELS[cell + 1]) / 2;
  const logSlope = (cell: number) =>
    (2 * (table[cell + 1] - table[cell])) /
    (table[cell + 1] + table[cell]) /
    (LEVELS[cell + 1] - LEVELS[cell]);
  // A level on a node belongs to the cell that is further from one.
  const cell = at.share === 1 && level >= 1 ? Math.min(at.index + 1, NODES - 2) : at.index;
  const [below, above] = [Math.max(cell - 1, 0), Math.min(cell + 1, NODES - 2)];
  const bend = (logSlope(above) - logSlope(below)) / (middle(above) - middle(below));
  return {
    value: valueAt(table, at),
    slope: middle(cell) * logSlope(cell),
    bend: middle(cell) ** 2 * bend,
  };
}

export function drawsAt(key: number, counter: number) {
  let hash = Math.imul(counter, 0x9e3779b9);
  hash = Math.imul(hash ^ (hash >>> 16), 0x85ebca6b);
  hash = Math.imul(hash ^ (hash >>> 13) ^ key, 0xc2b2ae35);
  hash = Math.imul(hash ^ (hash >>> 16), 0x85ebca6b);
  return 2 * (((hash ^ (hash >>> 13)) >>> 0) % NORMAL_PAIRS);
}

export function addToBins(bins: Float64Array, level: number, sums: number[]) {
  const { index, share } = bracket(LEVELS, level);
  sums.forEach((sum, column) => {
    bins[4 * index + column] += (1 - share) * sum;
    bins[4 * index + 4 + column] += share * sum;
  });
}

export function placeOf(path: number, paths: number) {
  const perBlock = paths / BLOCKS;
  const tileInBlock = Math.floor((path % perBlock) / TILE_PATHS);
  return {
    tile: tileInBlock * BLOCKS + Math.floor(path / perBlock),
    place: (path % perBlock) % TILE_PATHS,
    isSampled: tileInBlock < Math.max(2, Math.floor(Math.ceil(perBlock / TILE_PATHS) / 4)),
  };
}

/** The step of docs/joint-model.md. `direction` and `logVol` are loadings on the draws `z`. */
export function expandedMove(
  law: { deviation: number; direction: Vector; logVol: Vector; logDrift: number },
  z: Vector,
) {
  const { deviation, direction, logVol, logDrift } = law;
  const [own, logVariance] = [dot(direction, z), dot(logVol, logVol)];
  const covariance = dot(logVol, direction);
  const growth = Math.min(
    Math.max(logDrift + logVariance / 2 + (logVariance - covariance ** 2) / 4, -0.9),
    1,
  );
  const correction = (own * (growth + dot(logVol, z)) - covariance) / (2 * (1 + logVariance));
  return Math.max(deviation * (own + correction), -0.9);
}

const emptyBins = () => [0, 1, 2].map(() => new Float64Array(4 * NODES));

interface Particle {
  /** The even copy, the odd copy and the ETP. */
  levels: number[];
  variance: number;
}

export class ReferenceSwarm {
  readonly particles: Particle[];
  readonly #dynamics: Dynamics;
  readonly #random;

  constructor({ dynamics, paths, seed }: { dynamics: Dynamics; paths: number; seed: number }) {
    this.particles = Array.from({ length: paths }, () => ({ levels: [1, 1, 1], variance: 1 }));
    this.#dynamics = dynamics;
    this.#random = createRandom(seed);
  }

  /** Crosses a stage, and returns the bins of the moves. */
  advance(stage: Stage) {
    const key = Math.floor(this.#random.uniform() * 2 ** 32);
    const { meanReversion } = this.#dynamics;
    const dt = (stage.to - stage.from) / stage.steps;
    const decays = [meanReversion, meanReversion, 0].map(
      (speed) => (t: number) => Math.exp(-speed * (stage.to - t)),
    );
    const bins = emptyBins();
    this.particles.forEach((particle, path) => {
      const { tile, place, isSampled } = placeOf(path, this.particles.length);
      const before = [...particle.levels];
      const spent = [0, 0, 0];
      for (let step = 0; step < stage.steps; step++) {
        const counter = 3 * (tile * stage.steps + step);
        const z = [0, 1, 2].map((factor) => normalTable()[drawsAt(key, counter + factor) + place]);
        const t = stage.from + (step + 0.5) * dt;
        this.#revert(particle, dt / 2);
        this.#shock(particle, stage, t, dt, z).forEach(
          (used, i) => (spent[i] += used * decays[i](t) ** 2),
        );
        this.#revert(particle, dt / 2);
      }
      before.forEach((level, i) => {
        const surprise = particle.levels[i] - 1 - (level - 1) * decays[i](stage.from);
        const sampled = isSampled ? [1, spent[i] / level ** 2] : [0, 0];
        addToBins(bins[i], level, [...sampled, surprise, surprise ** 2 - spent[i]]);
      });
    });
    return bins;
  }

  observe(stage: Stage) {
    const bins = emptyBins();
    this.particles.forEach(({ levels, variance }, path) => {
      if (!placeOf(path, this.particles.length).isSampled) return;
      const shares = this.#basketShares(levels, stage, (stage.from + stage.to) / 2);
      const [even, odd] = [stage.evenVols, stage.oddVols].map(
        (vols, i) => shares[i] * read(vols, levels[i]).value,
      );
      addToBins(bins[2], levels[2], [
        1,
        variance * even * even,
        variance * odd * odd,
        variance * even * odd,
      ]);
      for (const copy of [0, 1]) addToBins(bins[copy], levels[copy], [1, variance]);
    });
    return bins;
  }

  #revert(particle: Particle, dt: number) {
    const { meanReversion, variance } = this.#dynamics;
    for (const copy of [0, 1])
      particle.levels[copy] = 1 + (particle.levels[copy] - 1) * Math.exp(-meanReversion * dt);
    const target = variance.level - variance.volOfVol ** 2 / (4 * variance.speed);
    particle.variance = Math.max(
      target + (particle.variance - target) * Math.exp(-variance.speed * dt),
      1e-4,
    );
  }

  /** The basket's relative move for a relative move of each copy. */
  #basketShares(levels: number[], { front, frontWeight }: Stage, t: number) {
    const shares = [0, 0];
    let basket = 0;
    for (const [index, weight] of [
      [front, frontWeight],
      [front + 1, 1 - frontWeight],
    ]) {
      const { forward, t: settlement } = this.#dynamics.futures[index];
      const sensitivity = Math.exp(-this.#dynamics.meanReversion * (settlement - t));
      basket += weight * forward * (1 + (levels[index % 2] - 1) * sensitivity);
      shares[index % 2] = weight * forward * sensitivity * levels[index % 2];
    }
    return shares.map((share) => share / basket);
  }

  /** Returns an unbiased estimate of each level's variance in this step. */
  #shock(particle: Particle, stage: Stage, t: number, dt: number, z: Vector) {
    const { levels } = particle;
    const { variance: cir, largestVol } = this.#dynamics;
    const scale = stage.scales ? read(stage.scales, levels[2]) : { value: 1, slope: 0, bend: 0 };
    const rho = stage.correlations
      ? read(stage.correlations, levels[2]).value
      : this.#dynamics.correlation;
    const directions = [1, -1].map((side) => [
      Math.sqrt((1 + rho) / 2),
      side * Math.sqrt((1 - rho) / 2),
      0,
    ]);
    const varianceDirection = [cir.correlation, 0, Math.sqrt(1 - cir.correlation ** 2)];
    const root = Math.sqrt(particle.variance);
    const rootVol = (cir.volOfVol * Math.sqrt(dt)) / (2 * root);

    const vols = [read(stage.evenVols, levels[0]), read(stage.oddVols, levels[1])];
    const deviations = vols.map(
      ({ value }) => Math.min(value * scale.value * root, largestVol) * Math.sqrt(dt),
    );
    const shares = this.#basketShares(levels, stage, t);
    const loadings = [0, 1].map((copy) => mix([deviations[copy], directions[copy]]));
    loadings.push(mix([shares[0], loadings[0]], [shares[1], loadings[1]]));

    const moves = [0, 1].map((copy) => {
      const { slope, bend } = vols[copy];
      const logVol = mix(
        [1 + slope, loadings[copy]],
        [scale.slope, loadings[2]],
        [rootVol, varianceDirection],
      );
      const logDrift =
        ((bend - 1) * deviations[copy] ** 2 + scale.bend * dot(loadings[2], loadings[2])) / 2 -
        rootVol ** 2;
      const [deviation, direction] = [deviations[copy], directions[copy]];
      return expandedMove({ deviation, direction, logVol, logDrift }, z);
    });
    moves.push(dot(shares, moves));

    particle.variance *= (1 + rootVol * dot(varianceDirection, z)) ** 2;
    particle.levels = levels.map((level, i) => level * (1 + moves[i]));
    return moves.map(
      (move, i) =>
        levels[i] ** 2 * (move ** 2 - dot(loadings[i], z) ** 2 + dot(loadings[i], loadings[i])),
    );
  }
}
