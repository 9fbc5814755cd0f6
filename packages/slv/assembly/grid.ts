// Tables and bins on the grid of src/engine/levels.ts. Its nodes are those at which
// 1 + 8 |level - 1| has three bits after the binary point, so a float's own bits give its cell.
import { all, highPair, highSingles, lowPair, lowSingles, minus, plus, times } from './lanes';
import { factorAt, Place, placeAt, sampleAt, VECTOR, WORK } from './layout';

const NODES: u32 = 81;
const NODES_BELOW_ONE: u32 = 24;
const FRACTION_BITS: u32 = 20;

/** A table, or a set of bins, has a row of four floats for each node. */
export const ROWS: usize = NODES * VECTOR;

/**
 * Finds the node below each level, and its share of the way to the node above. This has a loop of
 * its own so that the loops of `lookUp` and `scatter` know their addresses early.
 */
export function locate(first: usize, end: usize): void {
  const one = all(1);
  const eight = all(8);
  const centre = i32x4.splat(NODES_BELOW_ONE << FRACTION_BITS);
  const firstPositions = i32x4.splat(0);
  const lastPositions = i32x4.splat(((NODES - 1) << FRACTION_BITS) - 1);
  let address = first;
  do {
    const place = placeAt(address);
    const distance = minus(place.level, one);
    const stretched = plus(one, times(eight, f32x4.abs(distance)));
    const signMask = i32x4.shr_s(distance, 31);
    const unbounded = i32x4.add(v128.xor(i32x4.sub(stretched, one), signMask), centre);
    const positions = i32x4.min_s(i32x4.max_s(unbounded, firstPositions), lastPositions);
    place.rowOffsets = i32x4.shl(i32x4.shr_u(positions, FRACTION_BITS), 4);
    // The fraction's bits become the mantissa of a float between one and two.
    const mantissas = i32x4.shr_u(i32x4.shl(positions, 32 - FRACTION_BITS), 9);
    place.upperShares = minus(v128.or(mantissas, one), one);
  } while ((address += WORK) < end);
}

function rowOf(rows: usize, address: usize, lane: usize): usize {
  return rows + load<u32>(address + 4 * lane, offsetof<Place>('rowOffsets'));
}

/** Reads a table, whose rows are (value, rise, elasticity, bend), for each factor of a tile. */
export function lookUp(table: usize, first: usize, end: usize): void {
  locate(first, end);
  let address = first;
  do {
    const factor = factorAt(address);
    const row0 = v128.load(rowOf(table, address, 0));
    const row1 = v128.load(rowOf(table, address, 1));
    const row2 = v128.load(rowOf(table, address, 2));
    const row3 = v128.load(rowOf(table, address, 3));
    const lines01 = lowSingles(row0, row1);
    const lines23 = lowSingles(row2, row3);
    const shapes01 = highSingles(row0, row1);
    const shapes23 = highSingles(row2, row3);
    factor.value = plus(
      lowPair(lines01, lines23),
      times(highPair(lines01, lines23), factor.upperShares),
    );
    factor.elasticity = lowPair(shapes01, shapes23);
    factor.bend = highPair(shapes01, shapes23);
  } while ((address += WORK) < end);
}

function share(node: usize, row: v128, upperShare: v128): void {
  const upper = times(row, upperShare);
  const lowerSum = plus(v128.load(node), minus(row, upper));
  const upperSum = plus(v128.load(node, VECTOR), upper);
  v128.store(node, lowerSum);
  v128.store(node, upperSum, VECTOR);
}

/** Linear binning: splits each located sample's (1, first, second, third) between the nodes around it. */
export function scatter(bins: usize, first: usize, end: usize): void {
  const one = all(1);
  let address = first;
  do {
    const sample = sampleAt(address);
    const node0 = rowOf(bins, address, 0);
    const node1 = rowOf(bins, address, 1);
    const node2 = rowOf(bins, address, 2);
    const node3 = rowOf(bins, address, 3);
    const shares = sample.upperShares;
    const heads01 = lowSingles(one, sample.first);
    const heads23 = highSingles(one, sample.first);
    const tails01 = lowSingles(sample.second, sample.third);
    const tails23 = highSingles(sample.second, sample.third);
    share(node0, lowPair(heads01, tails01), v128.shuffle<f32>(shares, shares, 0, 0, 0, 0));
    share(node1, highPair(heads01, tails01), v128.shuffle<f32>(shares, shares, 1, 1, 1, 1));
    share(node2, lowPair(heads23, tails23), v128.shuffle<f32>(shares, shares, 2, 2, 2, 2));
    share(node3, highPair(heads23, tails23), v128.shuffle<f32>(shares, shares, 3, 3, 3, 3));
  } while ((address += WORK) < end);
}
