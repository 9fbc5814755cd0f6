// The particle kernel. Particles come in blocks, each with its own random draws and its own bins,
// so any thread can take any block. test/reference-kernel.ts is the same in plain TypeScript.
import { CELLS, locate, ROWS, scatter, splitCells } from './grid';
import { all, atLeast, minus, plus, square } from './lanes';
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
  VECTOR,
  WORK,
} from './layout';
import { observeTile, sampledTiles, sampleMoves } from './observe';
import { reverted, SMALLEST_VARIANCE, takeStep } from './step';

const BLOCKS: u32 = 32;

/** A block's bins: moves by starting level, then what `observeTile` sums; each for even, odd and note. */
const BIN_SETS: u32 = 6;
const BLOCK_BINS: usize = BIN_SETS * ROWS;

/** A thread's scratch holds one tile, and then the cells from which each set of bins is made. */
const TILE: usize = TILE_GROUPS * WORK;
export const SCRATCH_BYTES: u32 = TILE + BIN_SETS * CELLS;

function loadTile(job: Job, groups: usize, tile: usize, end: usize): void {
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
function storeLevel(levels: usize, decay: f32, cells: usize, first: usize, end: usize): void {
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

function advanceTile(
  job: Job,
  index: u32,
  groups: usize,
  cells: usize,
  tile: usize,
  end: usize,
): void {
  const decay = job.halfDecay * job.halfDecay;
  let slabDecay: f32 = 1;
  for (let step: u32 = 0; step < job.steps; step++) slabDecay *= decay;

  loadTile(job, groups, tile, end);
  let toEnd = slabDecay / job.halfDecay;
  for (let step: u32 = 0; step < job.steps; step++, toEnd /= decay) {
    takeStep(job, index, step, toEnd, tile, end);
  }
  storeVariance(job, groups, tile, end);
  storeLevel(groups + offsetof<Group>('even'), slabDecay, cells, tile + EVEN, end);
  storeLevel(groups + offsetof<Group>('odd'), slabDecay, cells + CELLS, tile + ODD, end);
  storeLevel(groups + offsetof<Group>('note'), 1, cells + 2 * CELLS, tile + NOTE, end);
}

/** Takes a block across a slab, if the job has steps, and observes it, if it has next tables. */
export function runBlock(jobAddress: usize, block: u32, scratch: usize): void {
  const job = changetype<Job>(jobAddress);
  const cells = scratch + TILE;
  const tiles = (job.groupsPerBlock + TILE_GROUPS - 1) / TILE_GROUPS;
  for (let tile: u32 = 0; tile < tiles; tile++) {
    const done = tile * TILE_GROUPS;
    const groups = job.particles + (block * job.groupsPerBlock + done) * GROUP;
    const end = scratch + min(TILE_GROUPS, job.groupsPerBlock - done) * WORK;
    // Numbered like this, a run with fewer paths draws what the first tiles of a larger one do.
    if (job.steps > 0) advanceTile(job, tile * BLOCKS + block, groups, cells, scratch, end);
    if (tile >= sampledTiles(tiles)) continue;
    if (job.steps > 0) {
      sampleMoves(cells, scratch + EVEN, end);
      sampleMoves(cells + CELLS, scratch + ODD, end);
      sampleMoves(cells + 2 * CELLS, scratch + NOTE, end);
    }
    if (job.nextTables) observeTile(job, groups, cells + 3 * CELLS, scratch, end);
  }
  const bins = job.bins + block * BLOCK_BINS;
  for (let set: u32 = 0; set < setsOf(job); set++)
    splitCells(cells + set * CELLS, bins + set * ROWS);
}

function setsOf(job: Job): u32 {
  return job.nextTables ? BIN_SETS : BIN_SETS / 2;
}

/** Adds up the blocks' bins, always in the same order, into the slot after the last block's. */
export function sumBins(jobAddress: usize): void {
  const job = changetype<Job>(jobAddress);
  const end = job.bins + setsOf(job) * ROWS;
  for (let row: usize = job.bins; row < end; row += VECTOR) {
    let sum = v128.load(row);
    for (let block: u32 = 1; block < BLOCKS; block++) {
      sum = plus(sum, v128.load(row + block * BLOCK_BINS));
    }
    v128.store(row + BLOCKS * BLOCK_BINS, sum);
  }
}

/** The mean over `groups` groups of a call's payoff. */
export function meanCall(levels: usize, groups: u32, strike: f32): f64 {
  const zero = all(0);
  const strikes = all(strike);
  const end = levels + groups * GROUP;
  let total: f64 = 0;
  // Single precision adds up a tile at a time, which keeps a long sum exact enough.
  for (let tile = levels; tile < end; tile += TILE_GROUPS * GROUP) {
    const tileEnd = min(tile + TILE_GROUPS * GROUP, end);
    let sum = zero;
    let address = tile;
    do {
      sum = plus(sum, atLeast(minus(v128.load(address), strikes), zero));
    } while ((address += GROUP) < tileEnd);
    const low = f32x4.extract_lane(sum, 0) + f32x4.extract_lane(sum, 1);
    total += low + (f32x4.extract_lane(sum, 2) + f32x4.extract_lane(sum, 3));
  }
  return total / (4 * groups);
}
