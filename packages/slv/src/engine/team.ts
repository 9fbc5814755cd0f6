import { Worker } from 'node:worker_threads';
import { kernelBytes } from '../../generated/kernel.ts';
import {
  ADDRESSES,
  BIN_SETS,
  BLOCKS,
  instantiate,
  MOST_BACK_MONTHS,
  ROWS_FLOATS,
  writeJob,
  type Job,
  type Kernel,
} from './kernel.ts';
import { normalTable } from './normals.ts';
import { finishRound, openRound, type ThreadState } from './rounds.ts';
import type { ThreadData } from './thread.ts';

const THREAD_FILE = new URL(
  import.meta.url.endsWith('.ts') ? '../../../../dist/particle-thread.js' : 'particle-thread.js',
  import.meta.url,
);

const PAGE_BYTES = 65_536;
const MOST_PAGES = 16_384;

/** The kernel, its memory and the threads that run it. */
export class Team {
  static readonly #byThreads = new Map<number, Team>();
  static #module: WebAssembly.Module | undefined;

  /** Threads and memory are kept for the next run. Idle threads sleep, and end with the process. */
  static withThreads(threads: number): Team {
    const team = Team.#byThreads.get(threads) ?? new Team(threads);
    Team.#byThreads.set(threads, team);
    return team;
  }

  /** Blocks that other threads have taken so far. */
  sharedBlocks = 0;
  threadError: string | undefined;

  readonly kernel: Kernel;
  /** The address of the first particle. */
  readonly particles: number;
  /** By block and then by set. */
  readonly bins: Float32Array[];
  readonly backBins: Float32Array[];
  floats: Float32Array;

  readonly #memory: WebAssembly.Memory;
  readonly #thread: ThreadState;

  private constructor(threads: number) {
    const module = (Team.#module ??= new WebAssembly.Module(kernelBytes));
    const initial = Math.ceil(ADDRESSES.end / PAGE_BYTES);
    const memory = new WebAssembly.Memory({ initial, maximum: MOST_PAGES, shared: true });
    const kernel = instantiate(module, memory);
    const scratchOf = (thread: number): number =>
      ADDRESSES.end + thread * 64 * Math.ceil(Number(kernel.SCRATCH_BYTES.value) / 64);
    const binsAt = (address: number, sets: number): Float32Array[] =>
      Array.from({ length: sets * (BLOCKS + 1) }, (_, set) => {
        return new Float32Array(memory.buffer, address + 4 * set * ROWS_FLOATS, ROWS_FLOATS);
      });

    this.kernel = kernel;
    this.#memory = memory;
    this.#thread = {
      kernel,
      words: new Int32Array(memory.buffer),
      scratch: scratchOf(0),
      firstBlock: 0,
    };
    this.particles = scratchOf(threads);
    this.floats = new Float32Array(memory.buffer);
    this.bins = binsAt(ADDRESSES.bins, BIN_SETS);
    this.backBins = binsAt(ADDRESSES.backBins, MOST_BACK_MONTHS);
    this.floats.set(normalTable(), ADDRESSES.normals / 4);
    for (let thread = 1; thread < threads; thread++) {
      const firstBlock = Math.floor((thread * BLOCKS) / threads);
      const workerData: ThreadData = { module, memory, scratch: scratchOf(thread), firstBlock };
      new Worker(THREAD_FILE, { workerData, execArgv: [] })
        .on('error', (error) => (this.threadError = error.message))
        .unref();
    }
  }

  /** Makes room for this many bytes of particles, and sets every level to one. */
  reset(bytes: number): void {
    const end = this.particles + bytes;
    if (end > this.floats.byteLength) {
      this.#memory.grow(Math.ceil((end - this.floats.byteLength) / PAGE_BYTES));
      this.floats = new Float32Array(this.#memory.buffer);
    }
    this.floats.fill(1, this.particles / 4, end / 4);
  }

  /** Runs a job on every block, and adds up their bins. */
  run(job: Partial<Job>, meanwhile?: () => void): void {
    writeJob(this.#thread.words, this.floats, job);
    openRound(this.#thread);
    try {
      meanwhile?.();
    } finally {
      this.sharedBlocks += finishRound(this.#thread);
    }
    this.kernel.sumBins(ADDRESSES.job);
  }
}
