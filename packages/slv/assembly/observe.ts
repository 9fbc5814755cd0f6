// The sums from which conditional variances are estimated. A sample of the particles gives them.
import { CELLS, locate, lookUp, ROWS, scatter } from './grid';
import { all, over, plus, square, times } from './lanes';
import {
  EVEN,
  factorAt,
  GROUP,
  groupAt,
  Job,
  NOTE,
  ODD,
  placeAt,
  sampleAt,
  SPARE,
  WORK,
} from './layout';

/**
 * Conditional variances are smooth, and their noise averages out over the slabs. So they are
 * estimated from the first quarter of each block's tiles, and at least two. Prices use every path.
 */
export function sampledTiles(tiles: u32): u32 {
  return max<u32>(2, tiles / 4);
}

/** Once a tile has crossed a slab, sums by a level's old value the particles and their relative variance. */
export function sampleMoves(cells: usize, first: usize, end: usize): void {
  const one = all(1);
  let address = first;
  do {
    const sample = sampleAt(address);
    sample.first = one;
    sample.second = over(factorAt(address).spent, square(sample.level));
  } while ((address += WORK) < end);
  scatter(cells, first, end);
}

/**
 * Sums by each copy the variance, and by the note the three terms of the basket's variance
 * (Grasselli, Mazzoran and Pallavicini, 4.32 to 4.34).
 */
export function observeTile(job: Job, groups: usize, cells: usize, tile: usize, end: usize): void {
  let work = tile;
  let address = groups;
  do {
    factorAt(work + EVEN).level = groupAt(address).even;
    factorAt(work + ODD).level = groupAt(address).odd;
    factorAt(work + NOTE).level = groupAt(address).note;
    address += GROUP;
  } while ((work += WORK) < end);
  lookUp(job.nextTables, tile + EVEN, end);
  lookUp(job.nextTables + ROWS, tile + ODD, end);
  locate(tile + NOTE, end);

  const one = all(1);
  const evenWeight = all(job.nextEvenWeight);
  const oddWeight = all(job.nextOddWeight);
  const constant = all(1 - job.nextEvenWeight - job.nextOddWeight);
  work = tile;
  address = groups;
  do {
    const group = groupAt(address);
    const variance = group.variance;
    const evenHeld = times(evenWeight, group.even);
    const oddHeld = times(oddWeight, group.odd);
    const scale = over(variance, square(plus(constant, plus(evenHeld, oddHeld))));
    const evenPart = times(evenHeld, factorAt(work + EVEN).value);
    const oddPart = times(oddHeld, factorAt(work + ODD).value);
    setSample(work + EVEN, one, variance);
    setSample(work + ODD, one, variance);
    setSample(work + NOTE, one, times(scale, square(evenPart)));
    setSample(work + SPARE, times(scale, square(oddPart)), times(scale, times(evenPart, oddPart)));
    placeAt(work + SPARE).rowOffsets = placeAt(work + NOTE).rowOffsets;
    placeAt(work + SPARE).upperShares = placeAt(work + NOTE).upperShares;
    address += GROUP;
  } while ((work += WORK) < end);
  scatter(cells, tile + EVEN, end);
  scatter(cells + CELLS, tile + ODD, end);
  scatter(cells + 2 * CELLS, tile + NOTE, end);
  scatter(cells + 2 * CELLS + ROWS, tile + SPARE, end);
}

function setSample(address: usize, first: v128, second: v128): void {
  sampleAt(address).first = first;
  sampleAt(address).second = second;
}
