// The JavaScript side of assembly/layout.ts: what lies where in the kernel's memory.
import { LEVELS, NODES } from './levels.ts';
import { NORMAL_PAIRS, TILE_PATHS } from './normals.ts';

export interface Kernel {
  runBlock(job: number, block: number, scratch: number): void;
  sumBins(bins: number, blocks: number): void;
  meanCall(levels: number, groups: number, strike: number): number;
  SCRATCH_BYTES: WebAssembly.Global;
}

export function instantiate(module: WebAssembly.Module, memory: WebAssembly.Memory): Kernel {
  return new WebAssembly.Instance(module, { env: { memory } }).exports as unknown as Kernel;
}

/** Paths always form this many blocks, so no result depends on which thread took which. */
export const BLOCKS = 32;

/** Floats in one table, in one set of bins, and in the six sets of one block. */
export const TABLE_FLOATS = 4 * (NODES + 1);
export const BINS_FLOATS = 4 * NODES;
export const BLOCK_BINS_FLOATS = 6 * BINS_FLOATS;

/** Byte addresses. Each thread's scratch and then the particles follow `end`. */
export const ADDRESSES = layOut({
  control: 4096,
  job: 128,
  tables: 4 * 3 * TABLE_FLOATS,
  nextTables: 4 * 2 * TABLE_FLOATS,
  bins: 4 * (BLOCKS + 1) * BLOCK_BINS_FLOATS,
  normals: 4 * (2 * NORMAL_PAIRS + TILE_PATHS),
  end: 0,
});

function layOut<Name extends string>(sizes: Record<Name, number>): Record<Name, number> {
  const addresses = { ...sizes };
  let next = 0;
  for (const name of Object.keys(sizes) as Name[]) {
    addresses[name] = next;
    next += 64 * Math.ceil(sizes[name] / 64);
  }
  return addresses;
}

const JOB_INTEGERS = [
  'particles',
  'groupsPerBlock',
  'normals',
  'bins',
  'tables',
  'nextTables',
  'key',
  'steps',
  'hasLocalCorrelation',
] as const;

const JOB_FLOATS = [
  'rootStep',
  'largestDeviation',
  'halfDecay',
  'evenWeight',
  'oddWeight',
  'nextEvenWeight',
  'nextOddWeight',
  'correlation',
  'varianceTarget',
  'varianceHalfDecay',
  'halfVolOfVol',
  'varianceCorrelation',
] as const;

/** The fields are described in assembly/layout.ts. */
export type Job = Record<(typeof JOB_INTEGERS | typeof JOB_FLOATS)[number], number>;

export function writeJob(words: Int32Array, floats: Float32Array, job: Partial<Job>): void {
  let index = ADDRESSES.job / 4;
  for (const name of JOB_INTEGERS) words[index++] = job[name] ?? 0;
  for (const name of JOB_FLOATS) floats[index++] = job[name] ?? 0;
}

const logSlopes = new Float64Array(NODES + 1);
const MIDDLES = Float64Array.from({ length: NODES + 1 }, (_, cell) => {
  return (LEVELS[Math.max(cell - 1, 0)] + LEVELS[Math.min(cell, NODES - 1)]) / 2;
});

/**
 * Writes each cell's line, and the first two derivatives of ln(level^power * value) times level
 * and level squared. A lognormal volatility has power 1, since the step expands the absolute one.
 */
export function writeTable(
  floats: Float32Array,
  first: number,
  values: ArrayLike<number>,
  power: 0 | 1,
): void {
  for (let cell = 0; cell <= NODES; cell++) {
    const below = Math.max(cell - 1, 0);
    const above = Math.min(cell, NODES - 1);
    const rise = values[above] - values[below];
    const slope = rise === 0 ? 0 : rise / (LEVELS[above] - LEVELS[below]);
    logSlopes[cell] = rise === 0 ? 0 : slope / (values[below] + rise / 2);
    floats[first + 4 * cell] = values[below] - slope * LEVELS[below];
    floats[first + 4 * cell + 1] = slope;
    floats[first + 4 * cell + 2] = power + MIDDLES[cell] * logSlopes[cell];
  }
  for (let cell = 0; cell <= NODES; cell++) {
    const isInner = cell > 0 && cell < NODES;
    const curvature = isInner
      ? (logSlopes[cell + 1] - logSlopes[cell - 1]) / (MIDDLES[cell + 1] - MIDDLES[cell - 1])
      : 0;
    floats[first + 4 * cell + 3] = MIDDLES[cell] * MIDDLES[cell] * curvature - power;
  }
}
