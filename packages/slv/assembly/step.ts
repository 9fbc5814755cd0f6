// One time step of a tile, of weak order two. Mean reversion is exact, half before the shock and
// half after. The shock expands each future's volatility in the moves of everything that it
// depends on, and has a mean of exactly zero. docs/joint-model.md gives the formula.
//
// The two futures' shocks are sumLoading * zSum +/- differenceLoading * zDifference.
import { locate, lookUp, ROWS } from './grid';
import { all, atLeast, atMost, minus, over, plus, square, times } from './lanes';
import { EVEN, factorAt, Job, NOTE, ODD, SHARED, Shared, sharedAt, VECTOR, WORK } from './layout';

const SMALLEST_VARIANCE: f32 = 1e-4;
const LARGEST_FALL: f32 = -0.9;

/** The table of normal draws has this many antithetic pairs, and then one tile's length again. */
const NORMAL_PAIRS: u32 = 16384;

/** Where a tile's run of draws starts: MurmurHash3's finaliser picks one of the pairs. */
function drawsAt(job: Job, counter: u32): usize {
  let hash = counter * 0x9e3779b9;
  hash = (hash ^ (hash >>> 16)) * 0x85ebca6b;
  hash = (hash ^ (hash >>> 13) ^ job.key) * 0xc2b2ae35;
  hash = (hash ^ (hash >>> 16)) * 0x85ebca6b;
  return job.normals + ((hash ^ (hash >>> 13)) % NORMAL_PAIRS) * 8;
}

/** Pulls the copies toward one, and the variance toward its target, by the given factors. */
export function revert(job: Job, decay: f32, varianceDecay: f32, tile: usize, end: usize): void {
  const one = all(1);
  const left = all(decay);
  const varianceLeft = all(varianceDecay);
  const variancePull = all(job.varianceTarget * (1 - varianceDecay));
  const smallest = all(SMALLEST_VARIANCE);
  let work = tile;
  do {
    const even = factorAt(work + EVEN);
    const odd = factorAt(work + ODD);
    const shared = sharedAt(work);
    even.level = plus(one, times(minus(even.level, one), left));
    odd.level = plus(one, times(minus(odd.level, one), left));
    shared.variance = atLeast(plus(variancePull, times(shared.variance, varianceLeft)), smallest);
  } while ((work += WORK) < end);
}

/** In the local-correlation form the note's table holds the correlation, and there is no scale. */
function takeLocalCorrelation(tile: usize, end: usize): void {
  const zero = all(0);
  const half = all(0.5);
  const one = all(1);
  let work = tile;
  do {
    const note = factorAt(work + NOTE);
    const shared = sharedAt(work);
    const halfCorrelation = times(half, note.value);
    shared.sumLoading = f32x4.sqrt(atLeast(plus(half, halfCorrelation), zero));
    shared.differenceLoading = f32x4.sqrt(atLeast(minus(half, halfCorrelation), zero));
    note.value = one;
    note.elasticity = zero;
    note.bend = zero;
  } while ((work += WORK) < end);
}

/** Each copy's relative deviation over the step, and its share of the basket's moves. */
function weigh(job: Job, toEnd: f32, tile: usize, end: usize): void {
  const evenWeight = all(job.evenWeight * toEnd);
  const oddWeight = all(job.oddWeight * toEnd);
  const constant = all(1 - (job.evenWeight + job.oddWeight) * toEnd);
  const rootStep = all(job.rootStep);
  const largest = all(job.largestDeviation);
  let work = tile;
  do {
    const even = factorAt(work + EVEN);
    const odd = factorAt(work + ODD);
    const shared = sharedAt(work);
    const scale = times(times(factorAt(work + NOTE).value, rootStep), f32x4.sqrt(shared.variance));
    shared.evenDeviation = atMost(times(even.value, scale), largest);
    shared.oddDeviation = atMost(times(odd.value, scale), largest);
    const evenHeld = times(evenWeight, even.level);
    const oddHeld = times(oddWeight, odd.level);
    const basket = plus(constant, plus(evenHeld, oddHeld));
    shared.evenShare = over(evenHeld, basket);
    shared.oddShare = over(oddHeld, basket);
  } while ((work += WORK) < end);
}

/** Moves the variance, and finds what that and the note's move do to the shared volatility. */
function shockShared(
  job: Job,
  sums: usize,
  gaps: usize,
  own: usize,
  tile: usize,
  end: usize,
): void {
  const half = all(0.5);
  const rootDeviation = all(job.halfVolOfVol * job.rootStep);
  const onSum = all(job.varianceCorrelation);
  const onOwn = all(sqrt<f32>(1 - job.varianceCorrelation * job.varianceCorrelation));
  let work = tile;
  let lane: usize = 0;
  do {
    const note = factorAt(work + NOTE);
    const shared = sharedAt(work);
    const zSum = v128.load(sums + lane);
    const zDifference = v128.load(gaps + lane);
    const zVariance = plus(times(onSum, zSum), times(onOwn, v128.load(own + lane)));

    // Ninomiya and Victoir's step for a square-root process.
    const root = f32x4.sqrt(shared.variance);
    const rootVol = over(rootDeviation, root);
    shared.variance = square(plus(root, times(rootDeviation, zVariance)));

    const evenPart = times(shared.evenShare, shared.evenDeviation);
    const oddPart = times(shared.oddShare, shared.oddDeviation);
    const noteOnSum = times(shared.sumLoading, plus(evenPart, oddPart));
    const noteOnDifference = times(shared.differenceLoading, minus(evenPart, oddPart));
    const noteShock = plus(times(noteOnSum, zSum), times(noteOnDifference, zDifference));
    const noteVariance = plus(square(noteOnSum), square(noteOnDifference));
    shared.noteFirstOrder = minus(noteVariance, square(noteShock));

    const logOnSum = plus(times(note.elasticity, noteOnSum), times(rootVol, onSum));
    const logOnDifference = times(note.elasticity, noteOnDifference);
    const logOnOwn = times(rootVol, onOwn);
    shared.logOnSum = logOnSum;
    shared.logOnDifference = logOnDifference;
    shared.logVariance = plus(plus(square(logOnSum), square(logOnDifference)), square(logOnOwn));
    shared.logShock = plus(times(note.elasticity, noteShock), times(rootVol, zVariance));
    shared.logDrift = minus(times(times(half, note.bend), noteVariance), square(rootVol));
    lane += VECTOR;
  } while ((work += WORK) < end);
}

/** Moves one copy, and leaves its relative move in its factor's `value`. */
function shockCopy(
  copy: usize,
  toEnd: f32,
  sums: usize,
  gaps: usize,
  tile: usize,
  end: usize,
): void {
  const side = all(copy == EVEN ? 1 : -1);
  const deviations =
    copy == EVEN ? offsetof<Shared>('evenDeviation') : offsetof<Shared>('oddDeviation');
  const endVariance = all(toEnd * toEnd);
  const one = all(1);
  const half = all(0.5);
  const quarter = all(0.25);
  const largestFall = all(LARGEST_FALL);
  let work = tile;
  let lane: usize = 0;
  do {
    const factor = factorAt(work + copy);
    const shared = sharedAt(work);
    const deviation = v128.load(work + SHARED + deviations);
    const onDifference = times(side, shared.differenceLoading);
    const z = plus(
      times(shared.sumLoading, v128.load(sums + lane)),
      times(onDifference, v128.load(gaps + lane)),
    );

    // The move of this copy's log volatility: its size, variance, and covariance with z.
    const own = times(factor.elasticity, deviation);
    const sharedCovariance = plus(
      times(shared.sumLoading, shared.logOnSum),
      times(onDifference, shared.logOnDifference),
    );
    const covariance = plus(sharedCovariance, own);
    const unexplained = minus(shared.logVariance, square(sharedCovariance));
    const logVariance = plus(unexplained, square(covariance));
    const logShock = plus(shared.logShock, times(own, z));

    // The expansion fails where volatility moves by its own size in a step, so it is damped there.
    const damping = over(half, plus(one, logVariance));
    const logDrift = plus(shared.logDrift, times(times(half, factor.bend), square(deviation)));
    const spread = plus(times(half, logVariance), times(quarter, unexplained));
    const growth = atMost(atLeast(plus(logDrift, spread), largestFall), one);
    const correction = minus(times(z, plus(growth, logShock)), covariance);
    const move = atLeast(times(deviation, plus(z, times(damping, correction))), largestFall);

    const level = factor.level;
    const firstOrder = times(square(deviation), minus(one, square(z)));
    const spent = times(square(level), plus(square(move), firstOrder));
    factor.spent = plus(factor.spent, times(endVariance, spent));
    factor.level = plus(level, times(level, move));
    factor.value = move;
    lane += VECTOR;
  } while ((work += WORK) < end);
}

/** The note holds fixed numbers of contracts between closes, so its move follows from theirs. */
function moveNote(tile: usize, end: usize): void {
  let work = tile;
  do {
    const note = factorAt(work + NOTE);
    const shared = sharedAt(work);
    const move = plus(
      times(shared.evenShare, factorAt(work + EVEN).value),
      times(shared.oddShare, factorAt(work + ODD).value),
    );
    const level = note.level;
    note.spent = plus(note.spent, times(square(level), plus(square(move), shared.noteFirstOrder)));
    note.level = plus(level, times(level, move));
  } while ((work += WORK) < end);
}

/** The shock of one step. `toEnd` is what is left of it, in a copy, at the end of the slab. */
export function shock(job: Job, counter: u32, toEnd: f32, tile: usize, end: usize): void {
  const sums = drawsAt(job, 3 * counter);
  const gaps = drawsAt(job, 3 * counter + 1);
  for (let factor = EVEN, table: usize = job.tables; factor <= NOTE; factor += ODD, table += ROWS) {
    locate(tile + factor, end);
    lookUp(table, tile + factor, end);
  }
  if (job.hasLocalCorrelation) takeLocalCorrelation(tile, end);
  weigh(job, toEnd, tile, end);
  shockShared(job, sums, gaps, drawsAt(job, 3 * counter + 2), tile, end);
  shockCopy(EVEN, toEnd, sums, gaps, tile, end);
  shockCopy(ODD, toEnd, sums, gaps, tile, end);
  moveNote(tile, end);
}
