import { zeroRate } from '@vixd/market';
import { cholesky, solveFactored } from '@vixd/numerics';
import type { ListedExpiry } from './listed-expiry.ts';
import type { ParityForward } from './parity.ts';

/** Where an ETP's options say that it stands, and its forward at each of their expiries. */
export interface CarriedForwards {
  spot: number;
  forwards: number[];
}

/** How far the log forward strays from a steady carry, per root year. */
const CARRY_NOISE = 0.02;
/** How far the steady carry may lie from the rate. Borrowing VXX has cost over 30% a year. */
const CARRY_UNCERTAINTY = 0.3;
/** How far the ETP's price usually lies from its options' view of it, as a share. */
const PRICE_LAG = 0.003;
/** The least error of a parity forward, as a share of it. */
const MIN_PARITY_ERROR = 2e-4;
/** No two forwards of one ETP lie further apart, in logarithms, than this gap and this carry a year. */
const [MAX_GAP, MAX_CARRY] = [0.03, 1.5];

type ParityCurve = (ParityForward | undefined)[];

interface DatedBand {
  t: number;
  bid: number;
  ask: number;
}

/** Drops forwards that no carry can join to the others, one at a time and the most disputed first. */
export function withoutStrays(
  expiries: ListedExpiry[],
  parity: ParityCurve,
  price?: number,
): ParityCurve {
  const bands = parity.map(
    (point, i) => point && { t: expiries[i].t, bid: point.bid, ask: point.ask },
  );
  const quoted = price === undefined ? undefined : { t: 0, bid: price, ask: price };
  for (;;) {
    const disputes = bands.map((band) => {
      const count = bands.filter((other) => conflict(band, other)).length;
      // The ETP's price only breaks ties, since it can stand far from all of its forwards.
      return count > 0 && conflict(band, quoted) ? count + 0.5 : count;
    });
    const most = Math.max(0, ...disputes);
    if (most === 0) return parity.map((point, i) => bands[i] && point);
    bands[disputes.indexOf(most)] = undefined;
  }
}

function conflict(a?: DatedBand, b?: DatedBand): boolean {
  if (!a || !b) return false;
  return Math.max(a.bid / b.ask, b.bid / a.ask) > widestRatio(Math.abs(a.t - b.t));
}

function widestRatio(years: number): number {
  return Math.exp(MAX_GAP + MAX_CARRY * years);
}

/**
 * Least squares for the log forwards: each is drawn to its parity forward by the tightness of its
 * quotes, and to its neighbours by a steady carry. So a wide or one-sided expiry takes its forward
 * from the others. The unknowns are the log spot, the log forwards and, last, the carry.
 */
export function smoothForwards(
  expiries: ListedExpiry[],
  parity: ParityCurve,
  price: number | undefined,
): CarriedForwards {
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
  observe([carry], [1], zeroRate(expiries[expiries.length - 1]), CARRY_UNCERTAINTY);
  expiries.forEach(({ t }, i) => {
    const span = Math.max(t - (expiries[i - 1]?.t ?? 0), 1e-4);
    observe([i + 1, i, carry], [1, -1, -span], 0, CARRY_NOISE * Math.sqrt(span));
    const point = parity[i];
    if (!point) return;
    const error = Math.max((point.ask - point.bid) / 4 / point.forward, MIN_PARITY_ERROR);
    observe([i + 1], [1], Math.log(point.forward), error);
  });

  const factor = cholesky(matrix);
  if (!factor) throw new Error('The forwards are not determined without a parity forward.');
  const logs = solveFactored(factor, pull);
  const spotAlone = pull.map((_, i) => Number(i === 0));
  const spot = weighPrice(logs, solveFactored(factor, spotAlone), price);
  const forwards = parity.map((point, i) => {
    const reach = widestRatio(expiries[i].t);
    const { bid, ask } = point ?? { bid: spot / reach, ask: spot * reach };
    return Math.min(Math.max(Math.exp(logs[i + 1]), bid), ask);
  });
  return { spot, forwards };
}

/**
 * The ETP's price can lag its options, so it stands only as far as they allow. It also moves
 * `logs`, by a Kalman update that trusts it less the more it surprises them.
 */
function weighPrice(logs: Float64Array, covariances: Float64Array, price?: number): number {
  const [implied, variance] = [logs[0], covariances[0]];
  if (price === undefined) return Math.exp(implied);
  const gap = Math.log(price) - implied;
  const gain = gap / (variance + PRICE_LAG ** 2 + gap ** 4 / (4 * variance));
  covariances.forEach((covariance, i) => (logs[i] += gain * covariance));
  const leeway = 2 * Math.sqrt(variance);
  return Math.abs(gap) <= leeway ? price : Math.exp(implied + Math.sign(gap) * leeway);
}
