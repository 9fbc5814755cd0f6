import { DAY_MS, VX_FUTURE, type Calendar, type Instant } from '@vixd/market';
import { interpolate } from '@vixd/numerics';
import type { Shock } from '../market/shock.ts';

/** Relative moves of the futures, by their days to expiry. Day 0 is the index. */
export interface CurveMoves {
  days: readonly number[];
  moves: readonly number[];
}

/** Moves are quoted for a future of this many days, the horizon of VIX and VVIX. */
export const REFERENCE_DAYS = 30;

const MONTHS = 12;

/** The days to run of the index, and then of each monthly future that has yet to settle. */
export function maturitiesOf(time: Instant, calendar: Calendar): number[] {
  const eve = calendar.previousTradingDay(calendar.tradeDate(time));
  const days = calendar
    .monthlyExpiriesAfter(eve, MONTHS)
    .map((expiry) => (VX_FUTURE.settlesAt(expiry) - time) / DAY_MS);
  return [0, ...days.filter((left) => left > 0)];
}

/** Linear between maturities, and flat beyond them. */
export function moveAt({ days, moves }: CurveMoves, day: number): number {
  return interpolate(days, moves, day);
}

/**
 * A future's log move for each unit of the 30-day future's: 1.58 for the index, 0.59 at 90 days.
 * It follows the slopes of Cboe's daily settlements from 2014 to mid-2026.
 */
export function maturityBeta(days: number): number {
  return ((REFERENCE_DAYS + 45) / (Math.max(days, 0) + 45)) ** 0.9;
}

/** `curve` is the 30-day future's move or every maturity's. `vol` is 30-day volatility's. */
export function shockOf(curve: number | CurveMoves, vol: number): Shock {
  const taper = (move: number, t: number): number => (1 + move) ** maturityBeta(365 * t);
  return {
    forward: ({ t, forward }) =>
      forward * (typeof curve === 'number' ? taper(curve, t) : 1 + moveAt(curve, 365 * t)),
    volScale: (t) => taper(vol, t),
  };
}
