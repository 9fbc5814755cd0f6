import { createRandom, type Random } from '@vixd/numerics';
import {
  basketWeights,
  ETP,
  EVEN,
  middleOf,
  UNDERLYINGS,
  type Dynamics,
  type Simulated,
  type Stage,
} from '../engine/dynamics.ts';
import { BLOCKS, ROWS_FLOATS } from '../engine/kernel.ts';
import { positionOf } from '../engine/levels.ts';
import { NORMAL_PAIRS, normalTable, TILE_PATHS } from '../engine/normals.ts';
import { ALL_BLOCKS, roundPaths, type Launch, type Particles } from '../engine/particles.ts';
import { DRAWS, tableOf, valueIn, WishartSteps, type Particle } from './step.ts';

const emptyBins = (): Float32Array[] => UNDERLYINGS.map(() => new Float32Array(ROWS_FLOATS));

/** Shares a particle's four figures between the nodes around its level. */
function addToBins(bins: Float32Array, level: number, figures: number[]): void {
  const position = positionOf(level);
  const cell = position | 0;
  for (let at = 0; at < figures.length; at++) {
    const upper = (position - cell) * figures[at];
    bins[4 * cell + at] += figures[at] - upper;
    bins[4 * cell + 4 + at] += upper;
  }
}

/** The two-factor particles with a Wishart variance, in plain TypeScript on one thread. */
export class WishartSwarm implements Particles {
  #dynamics!: Dynamics;
  #random!: Random;
  #blocks: Particle[][] = [];
  #moves: Float32Array[][] = [];
  #observed = emptyBins();

  get paths(): number {
    return BLOCKS * this.#blocks[0].length;
  }

  launch({ dynamics, paths, seed }: Launch): void {
    this.#dynamics = dynamics;
    this.#random = createRandom(seed);
    this.#blocks = Array.from({ length: BLOCKS }, () =>
      Array.from({ length: roundPaths(paths) / BLOCKS }, () => ({
        levels: Float64Array.of(1, 1, 1),
        variance: { first: 0.5, cross: 0, second: 0.5 },
      })),
    );
  }

  advance(stage: Stage | undefined, next?: Stage, meanwhile?: () => void): void {
    meanwhile?.();
    if (stage) {
      const steps = new WishartSteps(this.#dynamics, stage);
      const blocks = this.#blocks.map((block) => this.#cross(block, stage, steps));
      const all = emptyBins();
      for (const bins of blocks) {
        bins.forEach((sums, set) => sums.forEach((sum, at) => (all[set][at] += sum)));
      }
      this.#moves = [...blocks, all];
    }
    if (next) this.#observe(next);
  }

  volsOf(underlying: Simulated, stage: Stage): readonly number[] {
    return underlying === EVEN ? stage.evenVols : stage.oddVols;
  }

  moves(underlying: Simulated, block: number): Float32Array {
    return this.#moves[block][underlying];
  }

  observed(underlying: Simulated): Float32Array {
    return this.#observed[underlying];
  }

  meanCall(underlying: Simulated, block: number, strike: number): number {
    const blocks = block === ALL_BLOCKS ? this.#blocks : [this.#blocks[block]];
    let sum = 0;
    for (const particles of blocks) {
      for (const { levels } of particles) sum += Math.max(levels[underlying] - strike, 0);
    }
    return sum / (blocks.length * blocks[0].length);
  }

  levels(underlying: Simulated): Float32Array {
    return Float32Array.from(this.#blocks.flat(), ({ levels }) => levels[underlying]);
  }

  /** As in the kernel, each tile of paths reads its draws as runs of the table of normals. */
  #cross(block: Particle[], stage: Stage, steps: WishartSteps): Float32Array[] {
    const bins = emptyBins();
    const decay = Math.exp(-this.#dynamics.meanReversion * (stage.to - stage.from));
    const [normals, runs] = [normalTable(), new Int32Array(DRAWS * stage.steps)];
    const [draws, before] = [new Float64Array(DRAWS), new Float64Array(UNDERLYINGS.length)];
    block.forEach((particle, path) => {
      const place = path % TILE_PATHS;
      for (let run = 0; place === 0 && run < runs.length; run++) {
        runs[run] = 2 * Math.floor(this.#random.uniform() * NORMAL_PAIRS);
      }
      for (let level = 0; level <= ETP; level++) {
        before[level] = particle.levels[level];
        steps.spent[level] = 0;
      }
      for (let step = 0; step < stage.steps; step++) {
        for (let at = 0; at < DRAWS; at++) draws[at] = normals[runs[DRAWS * step + at] + place];
        steps.take(particle, step, draws);
      }
      for (let level = 0; level <= ETP; level++) {
        const start = before[level];
        const spent = steps.spent[level];
        const surprise = particle.levels[level] - 1 - (start - 1) * (level === ETP ? 1 : decay);
        addToBins(bins[level], start, [1, spent / start ** 2, surprise, surprise ** 2 - spent]);
      }
    });
    return bins;
  }

  /** The appendix's conditional expectations are the scalar ones, with the trace for the variance. */
  #observe(next: Stage): void {
    const bins = (this.#observed = emptyBins());
    const [evenWeight, oddWeight] = basketWeights(this.#dynamics, next, middleOf(next));
    const [evenVols, oddVols] = [tableOf(next.evenVols, 1), tableOf(next.oddVols, 1)];
    for (const block of this.#blocks) {
      for (const { levels, variance } of block) {
        const trace = variance.first + variance.second;
        const basket = 1 + evenWeight * (levels[0] - 1) + oddWeight * (levels[1] - 1);
        const even = (evenWeight * levels[0] * valueIn(evenVols, positionOf(levels[0]))) / basket;
        const odd = (oddWeight * levels[1] * valueIn(oddVols, positionOf(levels[1]))) / basket;
        addToBins(bins[0], levels[0], [1, trace]);
        addToBins(bins[1], levels[1], [1, trace]);
        addToBins(bins[2], levels[2], [1, trace * even ** 2, trace * odd ** 2, trace * even * odd]);
      }
    }
  }
}
