// The particle kernel. Particles come in blocks, each with its own random draws and its own bins,
// so any thread can take any block. test/reference-kernel.ts is the same in plain TypeScript.
import { locate, lookUp, ROWS, scatter } from './grid';
import { all, atLeast, minus, over, plus, square, times } from './lanes';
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
import { revert, shock } from './step';

export const SCRATCH_BYTES: u32 = TILE_GROUPS * WORK;

/** A block's bins: moves by starting level, then what `observe` sums; each for even, odd and note. */
const BLOCK_BINS: usize = 6 * ROWS;

/** The variance given a copy is smooth, so one tile in this many is enough to estimate it. */
const VARIANCE_SAMPLING: u32 = 4;

function loadTile(job: Job, groups: usize, tile: usize, end: usize): void {
  const zero = all(0);
  const sumLoading = all(sqrt<f32>((1 + job.correlation) / 2));
  const differenceLoading = all(sqrt<f32>((1 - job.correlation) / 2));
  let work = tile;
  do {
    const group = groupAt(groups);
    const shared = sharedAt(work);
    factorAt(work + EVEN).level = group.even;
    factorAt(work + ODD).level = group.odd;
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

/**
 * Stores one level of a tile, and bins by its old value: the surprise in its move, the surprise in
 * the square of that, and its relative variance. The two surprises have a mean of zero.
 */
function storeLevel(levels: usize, decay: f32, bins: usize, first: usize, end: usize): void {
  const one = all(1);
  const left = all(decay);
  let address = first;
  do {
    const before = v128.load(levels);
    const after = factorAt(address).level;
    const spent = factorAt(address).spent;
    const surprise = minus(after, plus(one, times(minus(before, one), left)));
    v128.store(levels, after);
    const sample = sampleAt(address);
    sample.level = before;
    sample.first = surprise;
    sample.second = minus(square(surprise), spent);
    sample.third = over(spent, square(before));
    levels += GROUP;
  } while ((address += WORK) < end);
  locate(first, end);
  scatter(bins, first, end);
}

function advanceTile(
  job: Job,
  index: u32,
  groups: usize,
  bins: usize,
  tile: usize,
  end: usize,
): void {
  const decay = job.halfDecay * job.halfDecay;
  const varianceDecay = job.varianceHalfDecay * job.varianceHalfDecay;
  let slabDecay: f32 = 1;
  for (let step: u32 = 0; step < job.steps; step++) slabDecay *= decay;

  loadTile(job, groups, tile, end);
  revert(job, job.halfDecay, job.varianceHalfDecay, tile, end);
  let toEnd = slabDecay / job.halfDecay;
  for (let step: u32 = 0; step < job.steps; step++, toEnd /= decay) {
    if (step > 0) revert(job, decay, varianceDecay, tile, end);
    shock(job, index * job.steps + step, toEnd, tile, end);
  }
  revert(job, job.halfDecay, job.varianceHalfDecay, tile, end);

  let work = tile;
  let address = groups;
  do {
    groupAt(address).variance = sharedAt(work).variance;
    address += GROUP;
  } while ((work += WORK) < end);
  storeLevel(groups + offsetof<Group>('even'), slabDecay, bins, tile + EVEN, end);
  storeLevel(groups + offsetof<Group>('odd'), slabDecay, bins + ROWS, tile + ODD, end);
  storeLevel(groups + offsetof<Group>('note'), 1, bins + 2 * ROWS, tile + NOTE, end);
}

/**
 * Bins by the note the three terms of the basket's variance (Grasselli, Mazzoran and Pallavicini,
 * 4.32 to 4.34), and leaves samples of the variance by each copy, ready to scatter.
 */
function observeTile(job: Job, groups: usize, bins: usize, tile: usize, end: usize): void {
  let work = tile;
  let address = groups;
  do {
    factorAt(work + EVEN).level = groupAt(address).even;
    factorAt(work + ODD).level = groupAt(address).odd;
    address += GROUP;
  } while ((work += WORK) < end);
  lookUp(job.nextTables, tile + EVEN, end);
  lookUp(job.nextTables + ROWS, tile + ODD, end);

  const evenWeight = all(job.nextEvenWeight);
  const oddWeight = all(job.nextOddWeight);
  const constant = all(1 - job.nextEvenWeight - job.nextOddWeight);
  work = tile;
  address = groups;
  do {
    const group = groupAt(address);
    const evenHeld = times(evenWeight, group.even);
    const oddHeld = times(oddWeight, group.odd);
    const scale = over(group.variance, square(plus(constant, plus(evenHeld, oddHeld))));
    const evenPart = times(evenHeld, factorAt(work + EVEN).value);
    const oddPart = times(oddHeld, factorAt(work + ODD).value);
    sampleAt(work + EVEN).first = group.variance;
    sampleAt(work + ODD).first = group.variance;
    const sample = sampleAt(work + NOTE);
    sample.level = group.note;
    sample.first = times(scale, square(evenPart));
    sample.second = times(scale, square(oddPart));
    sample.third = times(scale, times(evenPart, oddPart));
    address += GROUP;
  } while ((work += WORK) < end);
  locate(tile + NOTE, end);
  scatter(bins + 2 * ROWS, tile + NOTE, end);
}

/** Takes a block across a slab, if the job has steps, and observes it, if it has next tables. */
export function runBlock(jobAddress: usize, block: u32, scratch: usize): void {
  const job = changetype<Job>(jobAddress);
  const bins = job.bins + block * BLOCK_BINS;
  memory.fill(bins, 0, job.nextTables ? BLOCK_BINS : BLOCK_BINS / 2);
  const tiles = (job.groupsPerBlock + TILE_GROUPS - 1) / TILE_GROUPS;
  for (let tile: u32 = 0; tile < tiles; tile++) {
    const done = tile * TILE_GROUPS;
    const groups = job.particles + (block * job.groupsPerBlock + done) * GROUP;
    const end = scratch + min(TILE_GROUPS, job.groupsPerBlock - done) * WORK;
    if (job.steps > 0) advanceTile(job, block * tiles + tile, groups, bins, scratch, end);
    if (!job.nextTables) continue;
    observeTile(job, groups, bins + 3 * ROWS, scratch, end);
    if (tile % VARIANCE_SAMPLING != 0) continue;
    scatter(bins + 3 * ROWS, scratch + EVEN, end);
    scatter(bins + 4 * ROWS, scratch + ODD, end);
  }
}

/** Adds up the blocks' bins, always in the same order, into the slot after the last block's. */
export function sumBins(bins: usize, blocks: u32): void {
  const total = bins + blocks * BLOCK_BINS;
  memory.copy(total, bins, BLOCK_BINS);
  for (let block = bins + BLOCK_BINS; block < total; block += BLOCK_BINS) {
    for (let row: usize = 0; row < BLOCK_BINS; row += VECTOR) {
      v128.store(total + row, plus(v128.load(total + row), v128.load(block + row)));
    }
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
