// Tables and bins on the grid of src/engine/levels.ts. Its nodes are those at which
// 1/8 + |level - 1| has three bits after the binary point, so a float's own bits give its cell.
import { all, highPair, highSingles, lowPair, lowSingles, minus, plus, times } from './lanes';
import { factorAt, Place, placeAt, sampleAt, VECTOR, WORK } from './layout';

const NODES: u32 = 81;
const NODES_BELOW_ONE: u32 = 24;
const FRACTION_BITS: u32 = 20;

/** A table, or a set of bins, has a row of four floats for each node. */
export const ROWS: usize = NODES * VECTOR;

/** A set of bins is made from two runs of cells, each of which sums two quantities. */
export const CELLS: usize = 2 * ROWS;

/**
 * Finds the node below each level, and its share of the way to the node above. This has a loop of
 * its own so that the loops of `lookUp` and `scatter` know their addresses early.
 */
export function locate(first: usize, end: usize): void {
  const one = all(1);
  const eighth = all(0.125);
  const magnitudeBits = i32x4.splat(0x7fffffff);
  const fractionBits = i32x4.splat((1 << FRACTION_BITS) - 1);
  const fractionUnit = all(1 / <f32>(1 << FRACTION_BITS));
  const centre = i32x4.splat(NODES_BELOW_ONE << FRACTION_BITS);
  const firstPositions = i32x4.splat(0);
  const lastPositions = i32x4.splat(((NODES - 1) << FRACTION_BITS) - 1);
  let address = first;
  do {
    const place = placeAt(address);
    const distance = minus(place.level, one);
    const stretched = plus(eighth, v128.and(distance, magnitudeBits));
    const signMask = i32x4.shr_s(distance, 31);
    const unbounded = i32x4.add(v128.xor(i32x4.sub(stretched, eighth), signMask), centre);
    const positions = i32x4.min_s(i32x4.max_s(unbounded, firstPositions), lastPositions);
    place.rowOffsets = i32x4.shl(i32x4.shr_u(positions, FRACTION_BITS), 4);
    const fractions = f32x4.convert_i32x4_s(v128.and(positions, fractionBits));
    place.upperShares = times(fractions, fractionUnit);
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

function addTo(cell: usize, row: v128): void {
  v128.store(cell, plus(v128.load(cell), row));
}

/** Sums a tile's located samples by cell: (first, second), then both times the upper node's share. */
export function scatter(cells: usize, first: usize, end: usize): void {
  let address = first;
  do {
    const sample = sampleAt(address);
    const cell0 = rowOf(cells, address, 0);
    const cell1 = rowOf(cells, address, 1);
    const cell2 = rowOf(cells, address, 2);
    const cell3 = rowOf(cells, address, 3);
    const upperFirst = times(sample.first, sample.upperShares);
    const upperSecond = times(sample.second, sample.upperShares);
    const wholes01 = lowSingles(sample.first, sample.second);
    const wholes23 = highSingles(sample.first, sample.second);
    const uppers01 = lowSingles(upperFirst, upperSecond);
    const uppers23 = highSingles(upperFirst, upperSecond);
    addTo(cell0, lowPair(wholes01, uppers01));
    addTo(cell1, highPair(wholes01, uppers01));
    addTo(cell2, lowPair(wholes23, uppers23));
    addTo(cell3, highPair(wholes23, uppers23));
  } while ((address += WORK) < end);
}

/**
 * Linear binning: splits each cell's sums between the nodes around it, and empties the cell. The
 * first run of cells gives a node's first two sums, and the second run the others.
 */
export function splitCells(cells: usize, bins: usize): void {
  const zero = all(0);
  let fromBelow = zero;
  let row: usize = 0;
  do {
    const heads = v128.load(cells + row);
    const tails = v128.load(cells + row, ROWS);
    const uppers = highPair(heads, tails);
    v128.store(bins + row, plus(fromBelow, minus(lowPair(heads, tails), uppers)));
    v128.store(cells + row, zero);
    v128.store(cells + row, zero, ROWS);
    fromBelow = uppers;
  } while ((row += VECTOR) < ROWS);
}
