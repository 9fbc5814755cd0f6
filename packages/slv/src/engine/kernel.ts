// The JavaScript side of assembly/layout.ts: what lies where in the kernel's memory.
import { LEVELS, NODES } from './levels.ts';
import { NORMAL_PAIRS, TILE_PATHS } from './normals.ts';

export interface Kernel {
  runBlock(job: number, block: number, scratch: number): void;
  sumBins(job: number): void;
  meanCall(levels: number, groups: number, strike: number): number;
  SCRATCH_BYTES: WebAssembly.Global;
}

export function instantiate(module: WebAssembly.Module, memory: WebAssembly.Memory): Kernel {
  return new WebAssembly.Instance(module, { env: { memory } }).exports as unknown as Kernel;
}

/** Paths always form this many blocks, so no result depends on which thread took which. */
export const BLOCKS = 32;

/** Floats in a table or a set of bins, and the sets of one block. */
export const ROWS_FLOATS = 4 * NODES;
export const BIN_SETS = 6;

/** The most futures that the whole-curve form moves beyond the two that VXX holds. */
export const MOST_BACK_MONTHS = 36;

/** Byte addresses. Each thread's scratch and then the particles follow `end`. */
export const ADDRESSES = layOut({
  control: 4096,
  job: 128,
  tables: 4 * 3 * ROWS_FLOATS,
  nextTables: 4 * 2 * ROWS_FLOATS,
  bins: 4 * (BLOCKS + 1) * BIN_SETS * ROWS_FLOATS,
  normals: 4 * (2 * NORMAL_PAIRS + TILE_PATHS),
  backTables: 4 * MOST_BACK_MONTHS * ROWS_FLOATS,
  loadings: 4 * MOST_BACK_MONTHS * (MOST_BACK_MONTHS + 2),
  backBins: 4 * (BLOCKS + 1) * MOST_BACK_MONTHS * ROWS_FLOATS,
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
  'backMonths',
  'firstBackMonth',
  'backTables',
  'loadings',
  'backBins',
  'backBlockBytes',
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

const CELLS = NODES - 1;
const MIDDLES = LEVELS.subarray(1).map((above, cell) => (LEVELS[cell] + above) / 2);
const logSlopes = new Float64Array(CELLS);

/**
 * Writes for each cell its lower value, its rise, and the first two derivatives of
 * ln(level^power * value) times level and level squared. A lognormal volatility has power 1,
 * since the step expands the volatility in points.
 */
export function writeTable(
  floats: Float32Array,
  first: number,
  values: readonly number[],
  power: 0 | 1,
): void {
  for (let cell = 0; cell < CELLS; cell++) {
    const rise = values[cell + 1] - values[cell];
    const width = LEVELS[cell + 1] - LEVELS[cell];
    logSlopes[cell] = rise === 0 ? 0 : rise / (width * (values[cell] + rise / 2));
    floats[first + 4 * cell] = values[cell];
    floats[first + 4 * cell + 1] = rise;
    floats[first + 4 * cell + 2] = power + MIDDLES[cell] * logSlopes[cell];
  }
  for (let cell = 0; cell < CELLS; cell++) {
    const below = Math.max(cell - 1, 0);
    const above = Math.min(cell + 1, CELLS - 1);
    const curvature = (logSlopes[above] - logSlopes[below]) / (MIDDLES[above] - MIDDLES[below]);
    floats[first + 4 * cell + 3] = MIDDLES[cell] * MIDDLES[cell] * curvature - power;
  }
}
