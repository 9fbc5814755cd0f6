// Tables and bins on the grid of src/engine/levels.ts. Its nodes are those at which
// 1 + 8 |level - 1| has three bits after the binary point, so a float's own bits give its cell.
import { all, highPair, highSingles, lowPair, lowSingles, minus, plus, times } from './lanes';
import { factorAt, sampleAt, VECTOR, WORK } from './layout';

export const NODES: u32 = 81;
const CELLS_BELOW_ONE: u32 = 25;
const FRACTION_BITS: u32 = 20;

/** A table has a row for each cell, the two unbounded ones included; bins have one for each node. */
export const TABLE: usize = (NODES + 1) * VECTOR;
export const BINS: usize = NODES * VECTOR;

/** The cell, in fixed point. Cell c runs from node c - 1 to node c. */
function positionsOf(level: v128, one: v128, eight: v128, centre: v128): v128 {
  const distance = minus(level, one);
  const stretched = plus(one, times(eight, f32x4.abs(distance)));
  const signMask = i32x4.shr_s(distance, 31);
  return i32x4.add(v128.xor(i32x4.sub(stretched, one), signMask), centre);
}

/** Reads a table, whose rows are (intercept, slope, elasticity, bend), for each factor of a tile. */
export function lookUp(table: usize, first: usize, end: usize): void {
  const one = all(1);
  const eight = all(8);
  const centre = i32x4.splat(CELLS_BELOW_ONE << FRACTION_BITS);
  const lastCells = i32x4.splat(NODES);
  for (let address = first; address < end; address += WORK) {
    const factor = factorAt(address);
    const level = factor.level;
    const cells = i32x4.shr_u(positionsOf(level, one, eight, centre), FRACTION_BITS);
    const offsets = i32x4.shl(i32x4.min_u(cells, lastCells), 4);
    const row0 = v128.load(table + i32x4.extract_lane(offsets, 0));
    const row1 = v128.load(table + i32x4.extract_lane(offsets, 1));
    const row2 = v128.load(table + i32x4.extract_lane(offsets, 2));
    const row3 = v128.load(table + i32x4.extract_lane(offsets, 3));
    const lines01 = lowSingles(row0, row1);
    const lines23 = lowSingles(row2, row3);
    const shapes01 = highSingles(row0, row1);
    const shapes23 = highSingles(row2, row3);
    factor.value = plus(lowPair(lines01, lines23), times(highPair(lines01, lines23), level));
    factor.elasticity = lowPair(shapes01, shapes23);
    factor.bend = highPair(shapes01, shapes23);
  }
}

function share(node: usize, row: v128, upperShare: v128): void {
  const upper = times(row, upperShare);
  v128.store(node, plus(v128.load(node), minus(row, upper)));
  v128.store(node, plus(v128.load(node, VECTOR), upper), VECTOR);
}

/** Linear binning: splits each sample's (1, first, second, third) between the nodes around it. */
export function scatter(bins: usize, first: usize, end: usize): void {
  const one = all(1);
  const eight = all(8);
  const centre = i32x4.splat((CELLS_BELOW_ONE - 1) << FRACTION_BITS);
  const firstPositions = i32x4.splat(0);
  const lastPositions = i32x4.splat(((NODES - 1) << FRACTION_BITS) - 1);
  for (let address = first; address < end; address += WORK) {
    const sample = sampleAt(address);
    const unbounded = positionsOf(sample.level, one, eight, centre);
    const positions = i32x4.min_s(i32x4.max_s(unbounded, firstPositions), lastPositions);
    const offsets = i32x4.shl(i32x4.shr_u(positions, FRACTION_BITS), 4);
    // The fraction's bits become the mantissa of a float between one and two.
    const mantissas = i32x4.shr_u(i32x4.shl(positions, 32 - FRACTION_BITS), 9);
    const shares = minus(v128.or(mantissas, one), one);

    const heads01 = lowSingles(one, sample.first);
    const heads23 = highSingles(one, sample.first);
    const tails01 = lowSingles(sample.second, sample.third);
    const tails23 = highSingles(sample.second, sample.third);
    const share0 = v128.shuffle<f32>(shares, shares, 0, 0, 0, 0);
    const share1 = v128.shuffle<f32>(shares, shares, 1, 1, 1, 1);
    const share2 = v128.shuffle<f32>(shares, shares, 2, 2, 2, 2);
    const share3 = v128.shuffle<f32>(shares, shares, 3, 3, 3, 3);
    share(bins + i32x4.extract_lane(offsets, 0), lowPair(heads01, tails01), share0);
    share(bins + i32x4.extract_lane(offsets, 1), highPair(heads01, tails01), share1);
    share(bins + i32x4.extract_lane(offsets, 2), lowPair(heads23, tails23), share2);
    share(bins + i32x4.extract_lane(offsets, 3), highPair(heads23, tails23), share3);
  }
}
