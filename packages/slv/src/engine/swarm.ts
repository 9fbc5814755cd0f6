import { createRandom, type Random } from '@vixd/numerics';
import {
  basketWeights,
  middleOf,
  ETP,
  EVEN,
  UNDERLYINGS,
  type Dynamics,
  type Stage,
  type Simulated,
} from './dynamics.ts';
import { ADDRESSES, BIN_SETS, BLOCKS, ROWS_FLOATS, writeTable, type Job } from './kernel.ts';
import { tabulate } from './levels.ts';
import { ALL_BLOCKS, roundPaths, type Launch, type Particles } from './particles.ts';
import { Team } from './team.ts';

export const GROUP_BYTES = 64;
const UNSCALED = Array.from(tabulate(() => 1));

/** Particles with two factors, moved by the kernel. Swarms with as many threads share one memory. */
export class Swarm implements Particles {
  static withThreads(threads: number): Swarm {
    return new Swarm(Team.withThreads(threads));
  }

  protected readonly team: Team;
  protected dynamics!: Dynamics;
  #groupsPerBlock = 0;
  #random!: Random;

  constructor(team: Team) {
    this.team = team;
  }

  get threadError(): string | undefined {
    return this.team.threadError;
  }

  get paths(): number {
    return 4 * BLOCKS * this.#groupsPerBlock;
  }

  launch({ dynamics, paths, seed }: Launch): void {
    this.dynamics = dynamics;
    this.#random = createRandom(seed);
    this.#groupsPerBlock = roundPaths(paths) / (4 * BLOCKS);
    this.team.reset((this.paths / 4) * GROUP_BYTES);
  }

  advance(stage: Stage | undefined, next?: Stage, meanwhile?: () => void): void {
    const job = {
      particles: this.team.particles,
      groupsPerBlock: this.#groupsPerBlock,
      normals: ADDRESSES.normals,
      bins: ADDRESSES.bins,
      ...(stage && this.prepareCrossing(stage)),
      ...(next && this.#prepareObservation(next)),
    };
    this.team.run(job, meanwhile);
  }

  volsOf(underlying: Simulated, stage: Stage): readonly number[] {
    return underlying === EVEN ? stage.evenVols : stage.oddVols;
  }

  moves(underlying: Simulated, block: number): Float32Array {
    return this.team.bins[BIN_SETS * block + underlying];
  }

  observed(underlying: Simulated): Float32Array {
    return this.team.bins[BIN_SETS * ALL_BLOCKS + UNDERLYINGS.length + underlying];
  }

  meanCall(underlying: Simulated, block: number, strike: number): number {
    const [first, count] = block === ALL_BLOCKS ? [0, BLOCKS] : [block, 1];
    const levels = this.addressOf(underlying) + first * this.#groupsPerBlock * GROUP_BYTES;
    return this.team.kernel.meanCall(levels, count * this.#groupsPerBlock, strike);
  }

  levels(underlying: Simulated): Float32Array {
    const { floats } = this.team;
    const levels = new Float32Array(this.paths);
    const first = this.addressOf(underlying) / 4;
    for (let path = 0; path < levels.length; path++) {
      levels[path] = floats[first + 4 * (path & ~3) + (path & 3)];
    }
    return levels;
  }

  /** A group holds the even factor, the odd factor, the variance and the ETP, in that order. */
  protected addressOf(underlying: Simulated): number {
    return this.team.particles + 16 * (underlying === ETP ? 3 : underlying);
  }

  #writeVols(address: number, { evenVols, oddVols }: Stage): void {
    writeTable(this.team.floats, address / 4, evenVols, 1);
    writeTable(this.team.floats, address / 4 + ROWS_FLOATS, oddVols, 1);
  }

  protected prepareCrossing(stage: Stage): Partial<Job> {
    const { meanReversion, correlation, largestVol, variance } = this.dynamics;
    const step = (stage.to - stage.from) / stage.steps;
    const [evenWeight, oddWeight] = basketWeights(this.dynamics, stage, stage.to);
    const etpTable = stage.correlations ?? stage.scales ?? UNSCALED;
    this.#writeVols(ADDRESSES.tables, stage);
    writeTable(this.team.floats, ADDRESSES.tables / 4 + 2 * ROWS_FLOATS, etpTable, 0);
    return {
      tables: ADDRESSES.tables,
      key: Math.floor(this.#random.uniform() * 2 ** 32),
      steps: stage.steps,
      hasLocalCorrelation: stage.correlations ? 1 : 0,
      rootStep: Math.sqrt(step),
      largestDeviation: largestVol * Math.sqrt(step),
      halfDecay: Math.exp((-meanReversion * step) / 2),
      evenWeight,
      oddWeight,
      correlation,
      // Squaring the root's shock adds a drift of volOfVol^2 / 4, which the target takes back.
      varianceTarget: variance.level - variance.volOfVol ** 2 / (4 * variance.speed),
      varianceHalfDecay: Math.exp((-variance.speed * step) / 2),
      halfVolOfVol: variance.volOfVol / 2,
      varianceCorrelation: variance.correlation,
    };
  }

  #prepareObservation(next: Stage): Partial<Job> {
    const [nextEvenWeight, nextOddWeight] = basketWeights(this.dynamics, next, middleOf(next));
    this.#writeVols(ADDRESSES.nextTables, next);
    return { nextTables: ADDRESSES.nextTables, nextEvenWeight, nextOddWeight };
  }
}
