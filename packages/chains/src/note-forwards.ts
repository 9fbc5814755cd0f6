import { isTwoSided, type OptionQuote } from '@vixd/market';
import { blackImpliedVol, cholesky, solveFactored } from '@vixd/numerics';
import { earlyExercisePremium } from './american.ts';
import type { ListedExpiry, StrikeRow } from './listed-expiry.ts';
import { impliedForward, type ParityForward } from './parity.ts';

/** Where a note's options say that it stands, and its forward at each of their expiries. */
export interface NoteForwards {
  spot: number;
  forwards: number[];
}

/** How far the log forward strays from a steady carry, per root year. */
const CARRY_NOISE = 0.02;
/** How far the steady carry may lie from the rate. Borrowing VXX has cost over 30% a year. */
const CARRY_DOUBT = 0.3;
/** How far the note's price usually lies from its options' view of it, as a share. */
const PRICE_LAG = 0.003;
/** The least error of a parity forward, as a share of it. */
const MIN_PARITY_ERROR = 2e-4;
/** Strikes further from the forward add nothing to parity but their early exercise. */
const PARITY_STRIKES = 10;
const FORWARD_TOLERANCE = 5e-4;
const MAX_PASSES = 6;

/**
 * Parity holds for European prices only, and the premiums depend on the forwards, so the two are
 * found in turn. Undefined when there is neither a price nor any parity forward.
 */
export function implyNoteForwards(
  expiries: ListedExpiry[],
  price: number | undefined,
  rate: number,
): NoteForwards | undefined {
  const raw = expiries.map((listed) => impliedForward(listed));
  if (raw.every((parity) => parity === undefined)) {
    if (price === undefined) return undefined;
    return { spot: price, forwards: expiries.map(({ discount }) => price / discount) };
  }

  let current = smoothForwards(expiries, raw, price, rate);
  const central = expiries.map((listed, i) => nearTheMoney(listed, current.forwards[i]));
  for (let pass = 0; pass < MAX_PASSES; pass++) {
    const { spot, forwards } = current;
    const parity = central.map((listed, i) => {
      const gap = (row: StrikeRow): number => premiumGap(listed, row, spot, forwards[i]);
      return impliedForward(listed, gap) ?? raw[i];
    });
    current = smoothForwards(expiries, parity, price, rate);
    const moves = current.forwards.map((forward, i) => Math.abs(forward / forwards[i] - 1));
    if (Math.max(...moves) < FORWARD_TOLERANCE) break;
  }
  return current;
}

function nearTheMoney(listed: ListedExpiry, forward: number): ListedExpiry {
  const rows = listed.rows
    .filter(({ call, put }) => call?.ask !== undefined && put?.ask !== undefined)
    .sort((a, b) => Math.abs(a.strike - forward) - Math.abs(b.strike - forward));
  return rows.length === 0 ? listed : { ...listed, rows: rows.slice(0, PARITY_STRIKES) };
}

function premiumGap(listed: ListedExpiry, row: StrikeRow, spot: number, forward: number): number {
  const { t, discount } = listed;
  const { strike } = row;
  const outOfTheMoney = strike < forward ? row.put : row.call;
  const vol = outOfTheMoney ? midVol(outOfTheMoney, listed, forward) : 0;
  const call = earlyExercisePremium({ spot, forward, strike, t, vol, right: 'C', discount });
  return call - earlyExercisePremium({ spot, forward, strike, t, vol, right: 'P', discount });
}

/** Near enough to value early exercise with. Zero where the mid has no time value. */
export function midVol(
  quote: OptionQuote,
  { t, discount }: ListedExpiry,
  forward: number,
  premium = 0,
): number {
  const { strike, right } = quote;
  const price = (isTwoSided(quote) ? quote.bid + quote.ask : (quote.ask ?? 0)) / 2 - premium;
  return blackImpliedVol({ price, forward, strike, t, right, discount }).vol ?? 0;
}

/**
 * Least squares for the log forwards: each is drawn to its parity forward by the tightness of its
 * quotes, and to its neighbours by a steady carry. So a wide or one-sided expiry takes its forward
 * from the others. The unknowns are the log spot, the log forwards and, last, the carry.
 */
function smoothForwards(
  expiries: ListedExpiry[],
  parity: (ParityForward | undefined)[],
  price: number | undefined,
  rate: number,
): NoteForwards {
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
  observe([carry], [1], rate, CARRY_DOUBT);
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
    const smooth = Math.exp(logs[i + 1]);
    return point ? Math.min(Math.max(smooth, point.bid), point.ask) : smooth;
  });
  return { spot, forwards };
}

/**
 * The note's price can lag its options, so it stands only as far as they allow. It also moves
 * `logs`, by a Kalman update that trusts it less the more it surprises them.
 */
function weighPrice(logs: Float64Array, covariances: Float64Array, price?: number): number {
  const [implied, variance] = [logs[0], covariances[0]];
  if (price === undefined) return Math.exp(implied);
  const gap = Math.log(price) - implied;
  const gain = gap / (variance + PRICE_LAG ** 2 + gap ** 4 / (4 * variance));
  covariances.forEach((covariance, i) => (logs[i] += gain * covariance));
  const doubt = 2 * Math.sqrt(variance);
  return Math.abs(gap) <= doubt ? price : Math.exp(implied + Math.sign(gap) * doubt);
}
