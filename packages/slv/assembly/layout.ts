// What lies in memory. The caller allocates everything; src/engine/kernel.ts is the other side.

export const VECTOR: usize = 16;

/** Four particles. Each level is normalised to a mean of one. */
@unmanaged
export class Group {
  even: v128;
  odd: v128;
  variance: v128;
  note: v128;
}

/** A level's place on the grid. */
@unmanaged
export class Place {
  level: v128;
  /** Four integers: bytes from the start of a table or of bins. */
  rowOffsets: v128;
  upperShares: v128;
}

/** One level of a group in the middle of a slab, with its table's values at that level. */
@unmanaged
export class Factor extends Place {
  value: v128;
  /** Level times the slope of the value's logarithm, and level squared times its curvature. */
  elasticity: v128;
  bend: v128;
  /** An unbiased estimate of the variance of the level's move since the slab began. */
  spent: v128;
}

/** A copy of the spot process, and the parts of its step. Moves are relative to the level. */
@unmanaged
export class Copy extends Factor {
  deviation: v128;
  /** The basket's move for a unit move of this copy. */
  basketShare: v128;
  draw: v128;
  /** Of that draw with the shared log volatility. */
  sharedCovariance: v128;
  move: v128;
}

/** Two quantities to sum by level. A sample takes the place of a factor that is done with. */
@unmanaged
export class Sample extends Place {
  first: v128;
  second: v128;
}

/** What both copies have in common in a step. */
@unmanaged
export class Shared {
  variance: v128;
  rootVariance: v128;
  /** The copies' draws are sumLoading * zSum +/- differenceLoading * zDifference. */
  sumLoading: v128;
  differenceLoading: v128;
  /** The variance of the note's move to first order, less that move's square. Its mean is zero. */
  noteFirstOrder: v128;
  /** How the logarithm of the shared volatility, scale times root variance, moves in the step. */
  logDrift: v128;
  logShock: v128;
  logVariance: v128;
}

/** The work of one call, written by the caller. Every field is four bytes. */
@unmanaged
export class Job {
  particles: u32;
  groupsPerBlock: u32;
  normals: u32;
  bins: u32;
  /** The slab to cross: tables for the even copy, the odd copy and the note. */
  tables: u32;
  /** The slab after it, whose conditional expectations `observe` collects. */
  nextTables: u32;
  key: u32;
  steps: u32;
  hasLocalCorrelation: u32;

  /** The whole-curve form's futures beyond the two that the note holds, and the first one's place. */
  backMonths: u32;
  firstBackMonth: u32;
  /** For each of them: a table, a row of loadings, and a set of bins in each block. */
  backTables: u32;
  loadings: u32;
  backBins: u32;
  backBlockBytes: u32;

  rootStep: f32;
  largestDeviation: f32;
  /** What is left of a copy's distance from one after half a step. */
  halfDecay: f32;
  /** The basket over its mean is 1 + evenWeight (even - 1) + oddWeight (odd - 1) at the slab's end. */
  evenWeight: f32;
  oddWeight: f32;
  /** The same in the middle of the next slab, as seen from the levels at its start. */
  nextEvenWeight: f32;
  nextOddWeight: f32;
  correlation: f32;

  varianceTarget: f32;
  varianceHalfDecay: f32;
  halfVolOfVol: f32;
  varianceCorrelation: f32;
}

/** A tile of groups goes through a whole slab while it is in the first-level cache. */
export const TILE_GROUPS: u32 = 32;
export const GROUP: usize = offsetof<Group>();

// A tile's scratch holds, for each group, three factors and what they share.
// Loops over a tile test at the bottom: only then does V8 keep their constants out of the loop.
export const EVEN: usize = 0;
export const ODD: usize = EVEN + offsetof<Copy>();
export const NOTE: usize = ODD + offsetof<Copy>();
export const SHARED: usize = NOTE + offsetof<Factor>();
/** Outside a step, a fourth sample can take the place of what is shared. */
export const SPARE: usize = SHARED;
export const WORK: usize = SHARED + offsetof<Shared>();

export function placeAt(address: usize): Place {
  return changetype<Place>(address);
}

export function factorAt(address: usize): Factor {
  return changetype<Factor>(address);
}

export function copyAt(address: usize): Copy {
  return changetype<Copy>(address);
}

export function sampleAt(address: usize): Sample {
  return changetype<Sample>(address);
}

export function sharedAt(work: usize): Shared {
  return changetype<Shared>(work + SHARED);
}

export function groupAt(address: usize): Group {
  return changetype<Group>(address);
}
