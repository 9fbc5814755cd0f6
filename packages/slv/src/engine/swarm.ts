import { Worker } from 'node:worker_threads';
import { createRandom, type Random } from '@vixd/numerics';
import { kernelBytes } from '../../generated/kernel.ts';
import {
  basketWeights,
  middleOf,
  ETP,
  UNDERLYINGS,
  type Dynamics,
  type Stage,
  type Simulated,
} from './dynamics.ts';
import {
  ADDRESSES,
  BIN_SETS,
  BLOCKS,
  instantiate,
  ROWS_FLOATS,
  writeJob,
  writeTable,
  type Job,
} from './kernel.ts';
import { tabulate } from './levels.ts';
import { normalTable } from './normals.ts';
import { finishRound, openRound, type ThreadState } from './rounds.ts';
import type { ThreadData } from './thread.ts';

const THREAD_FILE = new URL(
  import.meta.url.endsWith('.ts') ? '../../../../dist/particle-thread.js' : 'particle-thread.js',
  import.meta.url,
);

const PAGE_BYTES = 65_536;
const MOST_PAGES = 4096;
const GROUP_BYTES = 64;
const UNSCALED = Array.from(tabulate(() => 1));

/** In place of a block: all of them together. */
export const ALL_BLOCKS = BLOCKS;

/** Every block has the same number of paths, in groups of four. */
export function roundPaths(paths: number): number {
  return 4 * BLOCKS * Math.ceil(paths / (4 * BLOCKS));
}

export interface Launch {
  dynamics: Dynamics;
  paths: number;
  seed: number;
}

/** The particles, the kernel that moves them and the threads that run it. */
export class Swarm {
  static readonly #byThreads = new Map<number, Swarm>();
  static #module: WebAssembly.Module | undefined;

  /** Threads and memory are kept for the next run. Idle threads sleep, and end with the process. */
  static withThreads(threads: number): Swarm {
    const swarm = Swarm.#byThreads.get(threads) ?? new Swarm(threads);
    Swarm.#byThreads.set(threads, swarm);
    return swarm;
  }

  /** Blocks that other threads have taken so far. */
  sharedBlocks = 0;
  /** Why a thread could not start. The others then do its part. */
  threadError: string | undefined;

  readonly #memory: WebAssembly.Memory;
  readonly #thread: ThreadState;
  readonly #particles: number;
  readonly #bins: Float32Array[];
  #floats: Float32Array;
  #groupsPerBlock = 0;
  #dynamics!: Dynamics;
  #random!: Random;

  private constructor(threads: number) {
    const module = (Swarm.#module ??= new WebAssembly.Module(kernelBytes));
    const initial = Math.ceil(ADDRESSES.end / PAGE_BYTES);
    const memory = new WebAssembly.Memory({ initial, maximum: MOST_PAGES, shared: true });
    const kernel = instantiate(module, memory);
    const scratchOf = (thread: number): number =>
      ADDRESSES.end + thread * 64 * Math.ceil(Number(kernel.SCRATCH_BYTES.value) / 64);

    this.#memory = memory;
    this.#thread = {
      kernel,
      words: new Int32Array(memory.buffer),
      scratch: scratchOf(0),
      firstBlock: 0,
    };
    this.#particles = scratchOf(threads);
    this.#floats = new Float32Array(memory.buffer);
    this.#bins = Array.from({ length: BIN_SETS * (BLOCKS + 1) }, (_, set) => {
      return new Float32Array(memory.buffer, ADDRESSES.bins + 4 * set * ROWS_FLOATS, ROWS_FLOATS);
    });
    this.#floats.set(normalTable(), ADDRESSES.normals / 4);
    for (let thread = 1; thread < threads; thread++) {
      const firstBlock = Math.floor((thread * BLOCKS) / threads);
      const workerData: ThreadData = { module, memory, scratch: scratchOf(thread), firstBlock };
      new Worker(THREAD_FILE, { workerData, execArgv: [] })
        .on('error', (error) => (this.threadError = error.message))
        .unref();
    }
  }

  get paths(): number {
    return 4 * BLOCKS * this.#groupsPerBlock;
  }

  /** Puts every particle at its start. The same seed gives the same draws, slab by slab. */
  launch({ dynamics, paths, seed }: Launch): void {
    this.#dynamics = dynamics;
    this.#random = createRandom(seed);
    this.#groupsPerBlock = roundPaths(paths) / (4 * BLOCKS);
    const end = this.#particles + (this.paths / 4) * GROUP_BYTES;
    if (end > this.#floats.byteLength) {
      this.#memory.grow(Math.ceil((end - this.#floats.byteLength) / PAGE_BYTES));
      this.#floats = new Float32Array(this.#memory.buffer);
    }
    this.#floats.fill(1, this.#particles / 4, end / 4);
  }

  /**
   * Takes the particles across `stage`, and then observes them with the tables of `next`.
   * `meanwhile` runs while other threads make a start. It may read only the last sums over all blocks.
   */
  advance(stage: Stage | undefined, next?: Stage, meanwhile?: () => void): void {
    writeJob(this.#thread.words, this.#floats, {
      particles: this.#particles,
      groupsPerBlock: this.#groupsPerBlock,
      normals: ADDRESSES.normals,
      bins: ADDRESSES.bins,
      ...(stage && this.#prepareCrossing(stage)),
      ...(next && this.#prepareObservation(next)),
    });
    openRound(this.#thread);
    try {
      meanwhile?.();
    } finally {
      this.sharedBlocks += finishRound(this.#thread);
    }
    this.#thread.kernel.sumBins(ADDRESSES.job);
  }

  /**
   * By level at the start of the last stage, four sums for each node: over a sample, particles
   * and their moves' relative variance; over all, the surprise in the moves and in their squares.
   */
  moves(underlying: Simulated, block: number): Float32Array {
    return this.#bins[BIN_SETS * block + underlying];
  }

  /**
   * By level now, sums over a sample for each node. For a factor they are particles and variance. For
   * the ETP they are particles, and the even, odd and cross terms of the basket's variance.
   */
  observed(underlying: Simulated): Float32Array {
    return this.#bins[BIN_SETS * ALL_BLOCKS + UNDERLYINGS.length + underlying];
  }

  /** The mean payoff of a call on a level. */
  meanCall(underlying: Simulated, block: number, strike: number): number {
    const [first, count] = block === ALL_BLOCKS ? [0, BLOCKS] : [block, 1];
    const levels = this.#addressOf(underlying) + first * this.#groupsPerBlock * GROUP_BYTES;
    return this.#thread.kernel.meanCall(levels, count * this.#groupsPerBlock, strike);
  }

  /** A factor of one level of every particle. */
  levels(underlying: Simulated): Float32Array {
    const levels = new Float32Array(this.paths);
    const first = this.#addressOf(underlying) / 4;
    for (let path = 0; path < levels.length; path++) {
      levels[path] = this.#floats[first + 4 * (path & ~3) + (path & 3)];
    }
    return levels;
  }

  /** A group holds the even factor, the odd factor, the variance and the ETP, in that order. */
  #addressOf(underlying: Simulated): number {
    return this.#particles + 16 * (underlying === ETP ? 3 : underlying);
  }

  #writeVols(address: number, { evenVols, oddVols }: Stage): void {
    writeTable(this.#floats, address / 4, evenVols, 1);
    writeTable(this.#floats, address / 4 + ROWS_FLOATS, oddVols, 1);
  }

  #prepareCrossing(stage: Stage): Partial<Job> {
    const { meanReversion, correlation, largestVol, variance } = this.#dynamics;
    const step = (stage.to - stage.from) / stage.steps;
    const [evenWeight, oddWeight] = basketWeights(this.#dynamics, stage, stage.to);
    const etpTable = stage.correlations ?? stage.scales ?? UNSCALED;
    this.#writeVols(ADDRESSES.tables, stage);
    writeTable(this.#floats, ADDRESSES.tables / 4 + 2 * ROWS_FLOATS, etpTable, 0);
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
    const [nextEvenWeight, nextOddWeight] = basketWeights(this.#dynamics, next, middleOf(next));
    this.#writeVols(ADDRESSES.nextTables, next);
    return { nextTables: ADDRESSES.nextTables, nextEvenWeight, nextOddWeight };
  }
}
