// The whole-curve form's kernel. The two futures that the note holds take the step of step.ts, with
// no mean reversion. Each later one then takes its own, under the shared volatility that they left
// in the scratch. test/reference-curve.ts is the same in plain TypeScript.
import { CELLS, lookUp, ROWS, splitCells } from './grid';
import { all, atMost, plus, times } from './lanes';
import {
  Copy,
  copyAt,
  EVEN,
  factorAt,
  GROUP,
  Job,
  NOTE,
  ODD,
  sharedAt,
  TILE_GROUPS,
  VECTOR,
  WORK,
} from './layout';
import { observeTile, sampledTiles, sampleMoves } from './observe';
import { drawsAt, expandCopy, moveCopy, takeStep } from './step';
import {
  binBlock,
  BLOCKS,
  loadTile,
  PAIR_SCRATCH,
  sampleTile,
  storeLevel,
  storeTile,
  TILE,
} from './tile';

const MOST_BACK_MONTHS: u32 = 36;

/** A row of loadings: on the even and the odd future's draws, then on one new draw for each month. */
const LOADINGS_ROW: usize = 4 * (MOST_BACK_MONTHS + 2);

/** Further tiles of scratch hold three back months each, and their cells come after. */
const MONTHS_IN_TILE: u32 = 3;
const BACK_CELLS: usize = PAIR_SCRATCH + (MOST_BACK_MONTHS / MONTHS_IN_TILE) * TILE;
export const BACK_SCRATCH: usize = BACK_CELLS - PAIR_SCRATCH + MOST_BACK_MONTHS * CELLS;

/** Keeps the back months' counters apart from those of the held futures. */
const BACK_COUNTERS: u32 = 0x80000000;

/** Bytes from a group's scratch to a back month's. */
function slotOf(month: u32): usize {
  const tile = PAIR_SCRATCH + (month / MONTHS_IN_TILE) * TILE;
  return tile + (month % MONTHS_IN_TILE) * offsetof<Copy>();
}

/** After the particles' own groups come further planes of groups, of four back months each. */
function levelsOf(job: Job, month: u32, groups: usize): usize {
  const place = job.firstBackMonth + month;
  return groups + (1 + place / 4) * BLOCKS * job.groupsPerBlock * GROUP + (place % 4) * VECTOR;
}

function loadMonth(levels: usize, first: usize, end: usize): void {
  const zero = all(0);
  let address = first;
  do {
    factorAt(address).level = v128.load(levels);
    factorAt(address).spent = zero;
    levels += GROUP;
  } while ((address += WORK) < end);
}

/** Finds a month's deviation, and the part of its draw that the held futures explain. */
function followHeld(job: Job, month: u32, tile: usize, end: usize): void {
  const slot = slotOf(month);
  const onEven = v128.load32_splat(job.loadings + month * LOADINGS_ROW);
  const onOdd = v128.load32_splat(job.loadings + month * LOADINGS_ROW, 4);
  const rootStep = all(job.rootStep);
  const largest = all(job.largestDeviation);
  let work = tile;
  do {
    const copy = copyAt(work + slot);
    const even = copyAt(work + EVEN);
    const odd = copyAt(work + ODD);
    const scale = times(times(factorAt(work + NOTE).value, rootStep), sharedAt(work).rootVariance);
    copy.deviation = atMost(times(copy.value, scale), largest);
    copy.draw = plus(times(onEven, even.draw), times(onOdd, odd.draw));
    // The rest of the draw is independent of the shared volatility.
    copy.sharedCovariance = plus(
      times(onEven, even.sharedCovariance),
      times(onOdd, odd.sharedCovariance),
    );
  } while ((work += WORK) < end);
}

function addDraws(draws: usize, loading: v128, first: usize, end: usize): void {
  let address = first;
  do {
    const copy = copyAt(address);
    copy.draw = plus(copy.draw, times(loading, v128.load(draws)));
    draws += VECTOR;
  } while ((address += WORK) < end);
}

function moveMonth(first: usize, end: usize): void {
  const one = all(1);
  let address = first;
  do {
    const copy = copyAt(address);
    copy.level = moveCopy(copy, copy.move, one);
  } while ((address += WORK) < end);
}

/** A month loads only on nearer ones' draws, so leaving out later months changes none of its paths. */
function stepMonth(job: Job, month: u32, counter: u32, tile: usize, end: usize): void {
  const slot = slotOf(month);
  lookUp(job.backTables + month * ROWS, tile + slot, end + slot);
  followHeld(job, month, tile, end);
  for (let nearer: u32 = 0; nearer <= month; nearer++) {
    const draws = drawsAt(job, BACK_COUNTERS + MOST_BACK_MONTHS * counter + nearer);
    const loading = v128.load32_splat(job.loadings + month * LOADINGS_ROW + 4 * nearer, 8);
    addDraws(draws, loading, tile + slot, end + slot);
  }
  expandCopy(slot, tile, end);
  moveMonth(tile + slot, end + slot);
}

function advanceTile(job: Job, index: u32, groups: usize, tile: usize, end: usize): void {
  const months = job.backMonths;
  loadTile(job, groups, tile, end);
  for (let month: u32 = 0; month < months; month++) {
    loadMonth(levelsOf(job, month, groups), tile + slotOf(month), end + slotOf(month));
  }
  for (let step: u32 = 0; step < job.steps; step++) {
    takeStep(job, index, step, 1, tile, end);
    for (let month: u32 = 0; month < months; month++) {
      stepMonth(job, month, index * job.steps + step, tile, end);
    }
  }
  storeTile(job, 1, groups, tile, end);
  for (let month: u32 = 0; month < months; month++) {
    const cells = tile + BACK_CELLS + month * CELLS;
    storeLevel(levelsOf(job, month, groups), 1, cells, tile + slotOf(month), end + slotOf(month));
  }
}

/** Takes a block of the whole curve across a slab, and observes it if the job has next tables. */
export function runCurveBlock(job: Job, block: u32, scratch: usize): void {
  const backCells = scratch + BACK_CELLS;
  const tiles = (job.groupsPerBlock + TILE_GROUPS - 1) / TILE_GROUPS;
  for (let tile: u32 = 0; tile < tiles; tile++) {
    const done = tile * TILE_GROUPS;
    const groups = job.particles + (block * job.groupsPerBlock + done) * GROUP;
    const end = scratch + min(TILE_GROUPS, job.groupsPerBlock - done) * WORK;
    advanceTile(job, tile * BLOCKS + block, groups, scratch, end);
    if (tile >= sampledTiles(tiles)) continue;
    sampleTile(scratch, end);
    for (let month: u32 = 0; month < job.backMonths; month++) {
      sampleMoves(backCells + month * CELLS, scratch + slotOf(month), end + slotOf(month));
    }
    if (job.nextTables) observeTile(job, groups, scratch + TILE + 3 * CELLS, scratch, end);
  }
  binBlock(job, block, scratch);
  for (let month: u32 = 0; month < job.backMonths; month++) {
    const bins = job.backBins + block * job.backBlockBytes + month * ROWS;
    splitCells(backCells + month * CELLS, bins);
  }
}
