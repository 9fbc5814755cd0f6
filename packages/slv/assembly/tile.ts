// How a tile of particles enters a thread's scratch, and leaves it after a slab.
import { CELLS, locate, ROWS, scatter, splitCells } from './grid';
import { all, atLeast, minus, square } from './lanes';
import {
  EVEN,
  factorAt,
  GROUP,
  Group,
  groupAt,
  Job,
  NOTE,
  ODD,
  sampleAt,
  sharedAt,
  TILE_GROUPS,
  WORK,
} from './layout';
import { sampleMoves } from './observe';
import { reverted, SMALLEST_VARIANCE } from './step';

export const BLOCKS: u32 = 32;

/** A block's bins: moves by starting level, then what `observeTile` sums; each for even, odd and note. */
export const BIN_SETS: u32 = 6;
export const BLOCK_BINS: usize = BIN_SETS * ROWS;

/** A thread's scratch holds one tile, and then the cells from which each set of bins is made. */
export const TILE: usize = TILE_GROUPS * WORK;
export const PAIR_SCRATCH: usize = TILE + BIN_SETS * CELLS;

export function loadTile(job: Job, groups: usize, tile: usize, end: usize): void {
  const zero = all(0);
  const left = all(job.halfDecay);
  const pull = all(1 - job.halfDecay);
  const sumLoading = all(sqrt<f32>((1 + job.correlation) / 2));
  const differenceLoading = all(sqrt<f32>((1 - job.correlation) / 2));
  let work = tile;
  do {
    const group = groupAt(groups);
    const shared = sharedAt(work);
    factorAt(work + EVEN).level = reverted(group.even, left, pull);
    factorAt(work + ODD).level = reverted(group.odd, left, pull);
    factorAt(work + NOTE).level = group.note;
    factorAt(work + EVEN).spent = zero;
    factorAt(work + ODD).spent = zero;
    factorAt(work + NOTE).spent = zero;
    shared.variance = group.variance;
    shared.sumLoading = sumLoading;
    shared.differenceLoading = differenceLoading;
    groups += GROUP;
  } while ((work += WORK) < end);
}

function storeVariance(job: Job, groups: usize, tile: usize, end: usize): void {
  const left = all(job.varianceHalfDecay);
  const pull = all(job.varianceTarget * (1 - job.varianceHalfDecay));
  const smallest = all(SMALLEST_VARIANCE);
  let work = tile;
  do {
    groupAt(groups).variance = atLeast(reverted(sharedAt(work).variance, left, pull), smallest);
    groups += GROUP;
  } while ((work += WORK) < end);
}

/**
 * Stores one level of a tile, and sums by its old value the surprise in its move and the surprise
 * in the square of that. Both have a mean of zero.
 */
export function storeLevel(
  levels: usize,
  decay: f32,
  cells: usize,
  first: usize,
  end: usize,
): void {
  const left = all(decay);
  const pull = all(1 - decay);
  let address = first;
  do {
    const before = v128.load(levels);
    const after = factorAt(address).level;
    const surprise = minus(after, reverted(before, left, pull));
    v128.store(levels, after);
    const sample = sampleAt(address);
    sample.level = before;
    sample.first = surprise;
    sample.second = minus(square(surprise), factorAt(address).spent);
    levels += GROUP;
  } while ((address += WORK) < end);
  locate(first, end);
  scatter(cells + ROWS, first, end);
}

export function storeTile(job: Job, decay: f32, groups: usize, tile: usize, end: usize): void {
  const cells = tile + TILE;
  storeVariance(job, groups, tile, end);
  storeLevel(groups + offsetof<Group>('even'), decay, cells, tile + EVEN, end);
  storeLevel(groups + offsetof<Group>('odd'), decay, cells + CELLS, tile + ODD, end);
  storeLevel(groups + offsetof<Group>('note'), 1, cells + 2 * CELLS, tile + NOTE, end);
}

export function sampleTile(tile: usize, end: usize): void {
  const cells = tile + TILE;
  sampleMoves(cells, tile + EVEN, end);
  sampleMoves(cells + CELLS, tile + ODD, end);
  sampleMoves(cells + 2 * CELLS, tile + NOTE, end);
}

export function setsOf(job: Job): u32 {
  return job.nextTables ? BIN_SETS : BIN_SETS / 2;
}

/** Turns a block's cells into its bins. */
export function binBlock(job: Job, block: u32, scratch: usize): void {
  const bins = job.bins + block * BLOCK_BINS;
  for (let set: u32 = 0; set < setsOf(job); set++)
    splitCells(scratch + TILE + set * CELLS, bins + set * ROWS);
}
