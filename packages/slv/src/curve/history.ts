import {
  daysBetween,
  type Calendar,
  type Instant,
  type IsoDate,
  type Settlement,
} from '@vixd/market';
import { cholesky } from '@vixd/numerics';

/** How the monthly futures have moved, from one settlement to the next. */
export interface CurveHistory {
  /** The daily returns that it rests on. */
  days: number;
  /** Of log returns, by rank. */
  correlations: number[][];
  /** Volatility falls as this power of the days to run plus `DECAY_OFFSET_DAYS`. */
  volDecay: number;
}

export const DECAY_OFFSET_DAYS = 45;
export const FASTEST_DECAY = 2;
export const RANKS = 7;

/** With fewer, the first future's correlation with the sixth has an error of over 0.02. */
export const FEWEST_DAYS = 120;

/** In logarithms, twice the largest move on record. Beyond it a price is a misprint or on another scale. */
const WILDEST_MOVE = 1.5;

interface Day {
  returns: number[];
  daysToRun: number[];
}

export interface HistoryOptions {
  calendar: Calendar;
  /** Later settlements are not used. */
  marketTime: Instant;
}

/** Without correlations when there are too few days, or the days do not tell the ranks apart. */
export function estimateCurveHistory(
  settlements: readonly Settlement[],
  options: HistoryOptions,
): CurveHistory | { days: number } {
  const days = dailyReturns(settlements, options);
  if (days.length < FEWEST_DAYS) return { days: days.length };
  const ranks = Array.from({ length: RANKS }, (_, rank) => rank);
  const meanOf = (valueOf: (day: Day) => number): number =>
    days.reduce((sum, day) => sum + valueOf(day), 0) / days.length;
  const means = ranks.map((rank) => meanOf(({ returns }) => returns[rank]));
  const covariances = ranks.map((i) =>
    ranks.map((j) => meanOf(({ returns }) => (returns[i] - means[i]) * (returns[j] - means[j]))),
  );
  const deviations = ranks.map((rank) => Math.sqrt(covariances[rank][rank]));
  const correlations = covariances.map((row, i) =>
    row.map((covariance, j) => rounded(covariance / (deviations[i] * deviations[j]), 4)),
  );
  if (!cholesky(correlations.flat())) return { days: days.length };

  const terms = ranks.map((rank) =>
    meanOf(({ daysToRun }) => Math.log(daysToRun[rank] + DECAY_OFFSET_DAYS)),
  );
  const volDecay = Math.min(Math.max(-slopeOf(terms, deviations.map(Math.log)), 0), FASTEST_DECAY);
  return { days: days.length, correlations, volDecay: rounded(volDecay, 2) };
}

/** Each day on which the same seven contracts settled as on the trading day before. */
function dailyReturns(
  settlements: readonly Settlement[],
  { calendar, marketTime }: HistoryOptions,
): Day[] {
  const curves = new Map<IsoDate, Map<IsoDate, number>>();
  for (const { date, expiry, last, time } of settlements) {
    if (time > marketTime || !(last > 0)) continue;
    curves.set(date, (curves.get(date) ?? new Map<IsoDate, number>()).set(expiry, last));
  }
  return [...curves].flatMap(([date, curve]) => {
    const before = curves.get(calendar.previousTradingDay(date));
    const expiries = calendar.monthlyExpiriesAfter(date, RANKS);
    const returns = expiries.map((expiry) =>
      Math.log((curve.get(expiry) ?? NaN) / (before?.get(expiry) ?? NaN)),
    );
    if (!returns.every((move) => Math.abs(move) < WILDEST_MOVE)) return [];
    return { returns, daysToRun: expiries.map((expiry) => daysBetween(date, expiry)) };
  });
}

function slopeOf(xs: number[], ys: number[]): number {
  const mean = xs.reduce((sum, x) => sum + x, 0) / xs.length;
  const weighted = (values: number[]): number =>
    values.reduce((sum, value, index) => sum + (xs[index] - mean) * value, 0);
  return weighted(ys) / weighted(xs);
}

export function rounded(value: number, decimals: number): number {
  return Number(value.toFixed(decimals));
}
