// One time step of a tile, of weak order two. Mean reversion is exact, half before the shock and
// half after. The shock expands each future's volatility in the moves of everything that it
// depends on, and has a mean of exactly zero. docs/joint-model.md gives the formula.
import { lookUp, ROWS } from './grid';
import { all, atLeast, atMost, minus, over, plus, square, times } from './lanes';
import { Copy, copyAt, EVEN, factorAt, Job, NOTE, ODD, sharedAt, VECTOR, WORK } from './layout';

export const SMALLEST_VARIANCE: f32 = 1e-4;
const LARGEST_FALL: f32 = -0.9;

/** The table of normal draws has this many antithetic pairs, and then one tile's length again. */
const NORMAL_PAIRS: u32 = 16384;

/** Where a tile's run of draws starts: MurmurHash3's finaliser picks one of the pairs. */
export function drawsAt(job: Job, counter: u32): usize {
  let hash = counter * 0x9e3779b9;
  hash = (hash ^ (hash >>> 16)) * 0x85ebca6b;
  hash = (hash ^ (hash >>> 13) ^ job.key) * 0xc2b2ae35;
  hash = (hash ^ (hash >>> 16)) * 0x85ebca6b;
  return job.normals + ((hash ^ (hash >>> 13)) % NORMAL_PAIRS) * 8;
}

/** `left` of a value stays, and `pull` makes up the rest from its target. */
export function reverted(value: v128, left: v128, pull: v128): v128 {
  return plus(pull, times(value, left));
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

/** Reverts the variance, and finds each copy's deviation and its share in the basket's moves. */
function weigh(job: Job, toEnd: f32, varianceDecay: f32, tile: usize, end: usize): void {
  const left = all(varianceDecay);
  const pull = all(job.varianceTarget * (1 - varianceDecay));
  const smallest = all(SMALLEST_VARIANCE);
  const evenWeight = all(job.evenWeight * toEnd);
  const oddWeight = all(job.oddWeight * toEnd);
  const constant = all(1 - (job.evenWeight + job.oddWeight) * toEnd);
  const rootStep = all(job.rootStep);
  const largest = all(job.largestDeviation);
  let work = tile;
  do {
    const even = copyAt(work + EVEN);
    const odd = copyAt(work + ODD);
    const shared = sharedAt(work);
    const root = f32x4.sqrt(atLeast(reverted(shared.variance, left, pull), smallest));
    shared.rootVariance = root;
    const scale = times(times(factorAt(work + NOTE).value, rootStep), root);
    even.deviation = atMost(times(even.value, scale), largest);
    odd.deviation = atMost(times(odd.value, scale), largest);
    const evenHeld = times(evenWeight, even.level);
    const oddHeld = times(oddWeight, odd.level);
    const basket = plus(constant, plus(evenHeld, oddHeld));
    even.basketShare = over(evenHeld, basket);
    odd.basketShare = over(oddHeld, basket);
  } while ((work += WORK) < end);
}

/** Draws, moves the variance, and finds what that and the note's move do to the shared volatility. */
function shockShared(job: Job, counter: u32, tile: usize, end: usize): void {
  const sums = drawsAt(job, 3 * counter);
  const differences = drawsAt(job, 3 * counter + 1);
  const others = drawsAt(job, 3 * counter + 2);
  const half = all(0.5);
  const rootDeviation = all(job.halfVolOfVol * job.rootStep);
  const onSum = all(job.varianceCorrelation);
  const onOther = all(sqrt<f32>(1 - job.varianceCorrelation * job.varianceCorrelation));
  let work = tile;
  let lane: usize = 0;
  do {
    const even = copyAt(work + EVEN);
    const odd = copyAt(work + ODD);
    const note = factorAt(work + NOTE);
    const shared = sharedAt(work);
    const sumLoading = shared.sumLoading;
    const differenceLoading = shared.differenceLoading;
    const zSum = v128.load(sums + lane);
    const together = times(sumLoading, zSum);
    const apart = times(differenceLoading, v128.load(differences + lane));
    even.draw = plus(together, apart);
    odd.draw = minus(together, apart);

    // Ninomiya and Victoir's step for a square-root process.
    const zVariance = plus(times(onSum, zSum), times(onOther, v128.load(others + lane)));
    const root = shared.rootVariance;
    const rootVol = over(rootDeviation, root);
    shared.variance = square(plus(root, times(rootDeviation, zVariance)));

    const evenPart = times(even.basketShare, even.deviation);
    const oddPart = times(odd.basketShare, odd.deviation);
    const noteShock = plus(times(evenPart, even.draw), times(oddPart, odd.draw));
    const noteOnSum = times(sumLoading, plus(evenPart, oddPart));
    const noteOnDifference = times(differenceLoading, minus(evenPart, oddPart));
    const noteVariance = plus(square(noteOnSum), square(noteOnDifference));
    shared.noteFirstOrder = minus(noteVariance, square(noteShock));

    const elasticity = note.elasticity;
    const logOnSum = plus(times(elasticity, noteOnSum), times(rootVol, onSum));
    const logOnDifference = times(elasticity, noteOnDifference);
    const logOnOther = times(rootVol, onOther);
    shared.logVariance = plus(plus(square(logOnSum), square(logOnDifference)), square(logOnOther));
    shared.logShock = plus(times(elasticity, noteShock), times(rootVol, zVariance));
    shared.logDrift = minus(times(times(half, note.bend), noteVariance), square(rootVol));
    const throughSum = times(sumLoading, logOnSum);
    const throughDifference = times(differenceLoading, logOnDifference);
    even.sharedCovariance = plus(throughSum, throughDifference);
    odd.sharedCovariance = minus(throughSum, throughDifference);
    lane += VECTOR;
  } while ((work += WORK) < end);
}

/** Expands a copy's volatility over the step, which gives its move. */
export function expandCopy(which: usize, tile: usize, end: usize): void {
  const one = all(1);
  const half = all(0.5);
  const largestFall = all(LARGEST_FALL);
  let work = tile;
  do {
    const copy = copyAt(work + which);
    const shared = sharedAt(work);
    const deviation = copy.deviation;
    const z = copy.draw;

    // The move of this copy's log volatility: its size, variance, and covariance with z.
    const own = times(copy.elasticity, deviation);
    const logShock = plus(shared.logShock, times(own, z));
    const covariance = plus(copy.sharedCovariance, own);
    const unexplained = minus(shared.logVariance, square(copy.sharedCovariance));
    const logVariance = plus(unexplained, square(covariance));

    const spread = plus(
      plus(logVariance, times(half, unexplained)),
      times(copy.bend, square(deviation)),
    );
    const growth = atMost(atLeast(plus(shared.logDrift, times(half, spread)), largestFall), one);
    const correction = minus(times(z, plus(growth, logShock)), covariance);
    // The expansion fails where volatility moves by its own size in a step, so it is damped there.
    const damping = over(half, plus(one, logVariance));
    copy.move = atLeast(times(deviation, plus(z, times(damping, correction))), largestFall);
  } while ((work += WORK) < end);
}

/** Adds the move's variance to what the copy has spent, and returns its new level. */
export function moveCopy(copy: Copy, move: v128, endVariance: v128): v128 {
  const level = copy.level;
  const deviation = copy.deviation;
  const firstOrder = minus(square(deviation), square(times(deviation, copy.draw)));
  const spent = times(square(level), plus(square(move), firstOrder));
  copy.spent = plus(copy.spent, times(endVariance, spent));
  return plus(level, times(level, move));
}

/** The note holds fixed numbers of contracts between closes, so its move follows from the copies'. */
function moveAll(toEnd: f32, decay: f32, tile: usize, end: usize): void {
  const endVariance = all(toEnd * toEnd);
  const left = all(decay);
  const pull = all(1 - decay);
  let work = tile;
  do {
    const even = copyAt(work + EVEN);
    const odd = copyAt(work + ODD);
    const note = factorAt(work + NOTE);
    const evenMove = even.move;
    const oddMove = odd.move;
    const move = plus(times(even.basketShare, evenMove), times(odd.basketShare, oddMove));
    const level = note.level;
    const spent = times(square(level), plus(square(move), sharedAt(work).noteFirstOrder));
    note.spent = plus(note.spent, spent);
    note.level = plus(level, times(level, move));
    even.level = reverted(moveCopy(even, evenMove, endVariance), left, pull);
    odd.level = reverted(moveCopy(odd, oddMove, endVariance), left, pull);
  } while ((work += WORK) < end);
}

/**
 * One step. `toEnd` is what is left of its shock, in a copy, at the end of the slab. Between two
 * shocks both halves of the reversion are taken at once: the copies' here after the shock, and the
 * variance's before it. The half that remains at either end of the slab is the caller's.
 */
export function takeStep(
  job: Job,
  index: u32,
  step: u32,
  toEnd: f32,
  tile: usize,
  end: usize,
): void {
  const decay = job.halfDecay * (step + 1 < job.steps ? job.halfDecay : 1);
  const varianceDecay = job.varianceHalfDecay * (step > 0 ? job.varianceHalfDecay : 1);
  lookUp(job.tables, tile + EVEN, end);
  lookUp(job.tables + ROWS, tile + ODD, end);
  lookUp(job.tables + 2 * ROWS, tile + NOTE, end);
  if (job.hasLocalCorrelation) takeLocalCorrelation(tile, end);
  weigh(job, toEnd, varianceDecay, tile, end);
  shockShared(job, index * job.steps + step, tile, end);
  expandCopy(EVEN, tile, end);
  expandCopy(ODD, tile, end);
  moveAll(toEnd, decay, tile, end);
}
