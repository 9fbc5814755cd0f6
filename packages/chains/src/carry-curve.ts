import { zeroRate } from '@vixd/market';
import { cholesky, solveFactored } from '@vixd/numerics';
import type { ListedExpiry } from './listed-expiry.ts';
import type { ParityForward } from './parity.ts';

/** Where an underlying's options say that it stands, and its forward at each of their expiries. */
export interface CarriedForwards {
  spot: number;
  forwards: number[];
  /** Whether any of them rests on tight calls and puts. */
  hasParity: boolean;
}

// The sizes below are an ETP's. The underlying's `moveSize` scales all but the rising carry.

/** How far the log forward strays from a steady carry, per root year. */
const CARRY_NOISE = 0.02;
/** How far the steady carry may lie from the rate. Borrowing VXX has cost over 30% a year. */
const CARRY_UNCERTAINTY = 0.3;
/** How far the ETP's price usually lies from its options' view of it, as a share. */
const PRICE_LAG = 0.003;
/** The least error of a parity forward, as a share of it. */
const MIN_PARITY_ERROR = 2e-4;
/**
 * No two forwards of one ETP lie further apart, in logarithms, than this gap and a year's carry.
 * Borrowing can make it fall steeply, but anyone can hold the ETP, so it rises by interest at most.
 */
const [MAX_GAP, MAX_CARRY] = [0.03, { falling: 1.5, rising: 0.1 }];
/** Buying the underlying and holding it caps a forward: at the rate, with this much more, and a year. */
const HOLDING_MARGIN = { gap: 0.005, yearly: 0.03 };
/** How far inside a wide bound a forward is drawn, at most, as a share of it. */
const BOUND_MARGIN = 0.02;
const BOUND_PASSES = 3;

export type ParityCurve = (ParityForward | undefined)[];

interface DatedBand {
  t: number;
  bid: number;
  ask: number;
}

/**
 * Drops forwards that no carry can join to the others, one at a time and the most disputed first.
 * One from wide quotes disputes nothing, and goes if a tight one or the ETP's price is against it.
 */
export function withoutStrays(
  expiries: ListedExpiry[],
  parity: ParityCurve,
  price?: number,
): ParityCurve {
  const size = expiries[0]?.spec.moveSize ?? 1;
  const conflict = (a: DatedBand | undefined, b: DatedBand | undefined, gap: number): boolean => {
    if (!a || !b) return false;
    const [early, late] = a.t <= b.t ? [a, b] : [b, a];
    const { bid, ask } = withinReach(early, late.t, gap, size);
    return late.bid > ask || late.ask < bid;
  };
  const bands = parity.map(
    (point, i) => point && { t: expiries[i].t, bid: point.bid, ask: point.ask },
  );
  const tight = bands.map((band, i) => (parity[i]?.strikes ? band : undefined));
  const quoted = price === undefined ? undefined : { t: 0, bid: price, ask: price };
  for (;;) {
    const disputes = tight.map((band) => {
      const count = tight.filter((other) => conflict(band, other, MAX_GAP)).length;
      // The ETP's price only breaks ties, since it can stand far from all of its forwards.
      return count > 0 && conflict(band, quoted, MAX_GAP) ? count + 0.5 : count;
    });
    const most = Math.max(0, ...disputes);
    if (most === 0) break;
    tight[disputes.indexOf(most)] = undefined;
  }
  const witnesses = tight.some(Boolean) ? tight : [quoted];
  return parity.map((point, i) => {
    if (point?.strikes !== 0) return tight[i] && point;
    return witnesses.some((other) => conflict(bands[i], other, 0)) ? undefined : point;
  });
}

/** Where a band can have been carried to by `t`. */
function withinReach(from: DatedBand, t: number, gap: number, size: number): DatedBand {
  const { falling, rising } = MAX_CARRY;
  const bid = from.bid * Math.exp(-size * (gap + falling * (t - from.t)));
  return { t, bid, ask: from.ask * Math.exp(size * gap + rising * (t - from.t)) };
}

/**
 * Each forward is drawn to its parity forward by the tightness of its quotes, and to its neighbours
 * by a steady carry. So a wide or one-sided expiry takes its forward from the others, and its own
 * quotes come in only where that would pass their bounds.
 */
export function smoothForwards(
  expiries: ListedExpiry[],
  parity: ParityCurve,
  price: number | undefined,
): CarriedForwards {
  const hasTight = parity.some((point) => point?.strikes);
  const spot = hasTight ? undefined : price;
  const observed = parity.map((point) => {
    if (!point || (point.strikes === 0 && (hasTight || price !== undefined))) return undefined;
    return { forward: point.forward, error: (point.ask - point.bid) / 4 / point.forward };
  });
  let solved = solveCarry(expiries, observed, { price, spot });
  for (let pass = 0; pass < BOUND_PASSES; pass++) {
    let isPassed = false;
    for (const [i, point] of parity.entries()) {
      const forward = solved.forwards[i];
      if (!point || observed[i] || (forward >= point.bid && forward <= point.ask)) continue;
      const edge = forward < point.bid ? point.bid : point.ask;
      const margin = Math.min((point.ask - point.bid) / 4, BOUND_MARGIN * edge);
      observed[i] = { forward: edge + Math.sign(edge - forward) * margin, error: margin / edge };
      isPassed = true;
    }
    if (!isPassed) break;
    solved = solveCarry(expiries, observed, { price, spot });
  }
  const start = { t: 0, bid: solved.spot, ask: solved.spot };
  const forwards = parity.map((point, i) => {
    const { t, discount, spec } = expiries[i];
    const { bid, ask } = point ?? withinReach(start, t, MAX_GAP, spec.moveSize);
    const held =
      (solved.spot / discount) * Math.exp(HOLDING_MARGIN.gap + HOLDING_MARGIN.yearly * t);
    return Math.min(Math.max(Math.min(solved.forwards[i], held), bid), ask);
  });
  return { spot: solved.spot, forwards, hasParity: hasTight };
}

/**
 * Least squares. The unknowns are the log spot, the log forwards and, last, the carry. A `price` is
 * weighed against the forwards, while a `spot` stands.
 */
function solveCarry(
  expiries: ListedExpiry[],
  observed: ({ forward: number; error: number } | undefined)[],
  { price, spot }: { price?: number; spot?: number },
): Omit<CarriedForwards, 'hasParity'> {
  const { moveSize } = expiries[0].spec;
  const leastError = MIN_PARITY_ERROR * moveSize;
  const size = expiries.length + 2;
  const carry = size - 1;
  const [matrix, pull] = [new Float64Array(size * size), new Float64Array(size)];
  const observe = (unknowns: number[], factors: number[], value: number, error: number): void => {
    unknowns.forEach((row, i) => {
      pull[row] += (factors[i] * value) / error ** 2;
      unknowns.forEach((column, j) => {
        matrix[row * size + column] += (factors[i] * factors[j]) / error ** 2;
      });
    });
  };
  observe([carry], [1], zeroRate(expiries[expiries.length - 1]), CARRY_UNCERTAINTY * moveSize);
  if (spot !== undefined) observe([0], [1], Math.log(spot), leastError);
  expiries.forEach(({ t }, i) => {
    const span = Math.max(t - (expiries[i - 1]?.t ?? 0), 1e-4);
    observe([i + 1, i, carry], [1, -1, -span], 0, CARRY_NOISE * moveSize * Math.sqrt(span));
    const point = observed[i];
    if (!point) return;
    observe([i + 1], [1], Math.log(point.forward), Math.max(point.error, leastError));
  });

  const factor = cholesky(matrix);
  if (!factor) throw new Error('The forwards are not determined without a parity forward.');
  const logs = solveFactored(factor, pull);
  const spotAlone = pull.map((_, i) => Number(i === 0));
  const start = spot ?? weighPrice(logs, solveFactored(factor, spotAlone), price, moveSize);
  return { spot: start, forwards: expiries.map((_, i) => Math.exp(logs[i + 1])) };
}

/**
 * The ETP's price can lag its options, so it stands only as far as they allow. It also moves
 * `logs`, by a Kalman update that trusts it less the more it surprises them.
 */
function weighPrice(
  logs: Float64Array,
  covariances: Float64Array,
  price: number | undefined,
  moveSize: number,
): number {
  const [implied, variance] = [logs[0], covariances[0]];
  if (price === undefined) return Math.exp(implied);
  const gap = Math.log(price) - implied;
  const gain = gap / (variance + (PRICE_LAG * moveSize) ** 2 + gap ** 4 / (4 * variance));
  covariances.forEach((covariance, i) => (logs[i] += gain * covariance));
  const leeway = 2 * Math.sqrt(variance);
  return Math.abs(gap) <= leeway ? price : Math.exp(implied + Math.sign(gap) * leeway);
}
