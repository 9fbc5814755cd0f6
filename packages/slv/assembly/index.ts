// The particle kernel. Particles come in blocks, each with its own random draws and its own bins,
// so any thread can take any block. test/reference-kernel.ts is the same in plain TypeScript.
import { BACK_SCRATCH, runCurveBlock } from './curve';
import { CELLS, ROWS } from './grid';
import { all, atLeast, minus, plus } from './lanes';
import { GROUP, Job, TILE_GROUPS, VECTOR, WORK } from './layout';
import { observeTile, sampledTiles } from './observe';
import { takeStep } from './step';
import {
  binBlock,
  BLOCK_BINS,
  BLOCKS,
  loadTile,
  PAIR_SCRATCH,
  sampleTile,
  setsOf,
  storeTile,
  TILE,
} from './tile';

export const SCRATCH_BYTES: u32 = PAIR_SCRATCH + BACK_SCRATCH;

function advanceTile(job: Job, index: u32, groups: usize, tile: usize, end: usize): void {
  const decay = job.halfDecay * job.halfDecay;
  let slabDecay: f32 = 1;
  for (let step: u32 = 0; step < job.steps; step++) slabDecay *= decay;

  loadTile(job, groups, tile, end);
  let toEnd = slabDecay / job.halfDecay;
  for (let step: u32 = 0; step < job.steps; step++, toEnd /= decay) {
    takeStep(job, index, step, toEnd, tile, end);
  }
  storeTile(job, slabDecay, groups, tile, end);
}

/** Takes a block across a slab, if the job has steps, and observes it, if it has next tables. */
export function runBlock(jobAddress: usize, block: u32, scratch: usize): void {
  const job = changetype<Job>(jobAddress);
  if (job.backMonths > 0) {
    runCurveBlock(job, block, scratch);
    return;
  }
  const tiles = (job.groupsPerBlock + TILE_GROUPS - 1) / TILE_GROUPS;
  for (let tile: u32 = 0; tile < tiles; tile++) {
    const done = tile * TILE_GROUPS;
    const groups = job.particles + (block * job.groupsPerBlock + done) * GROUP;
    const end = scratch + min(TILE_GROUPS, job.groupsPerBlock - done) * WORK;
    // Numbered like this, a run with fewer paths draws what the first tiles of a larger one do.
    if (job.steps > 0) advanceTile(job, tile * BLOCKS + block, groups, scratch, end);
    if (tile >= sampledTiles(tiles)) continue;
    if (job.steps > 0) sampleTile(scratch, end);
    if (job.nextTables) observeTile(job, groups, scratch + TILE + 3 * CELLS, scratch, end);
  }
  binBlock(job, block, scratch);
}

function sumBlocks(bins: usize, sets: u32, blockBytes: usize): void {
  const end = bins + sets * ROWS;
  for (let row: usize = bins; row < end; row += VECTOR) {
    let sum = v128.load(row);
    for (let block: u32 = 1; block < BLOCKS; block++) {
      sum = plus(sum, v128.load(row + block * blockBytes));
    }
    v128.store(row + BLOCKS * blockBytes, sum);
  }
}

/** Adds up the blocks' bins, always in the same order, into the slot after the last block's. */
export function sumBins(jobAddress: usize): void {
  const job = changetype<Job>(jobAddress);
  sumBlocks(job.bins, setsOf(job), BLOCK_BINS);
  sumBlocks(job.backBins, job.backMonths, job.backBlockBytes);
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
