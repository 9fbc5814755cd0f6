import { daysBetween, SPX_OPTIONS, type Calendar, type Instant, type IsoDate } from '@vixd/market';
import { listedFridays } from '../listings.ts';

export interface SpxExpiry {
  expiry: IsoDate;
  root: 'SPX' | 'SPXW';
  settlesAt: Instant;
  /** Whether Cboe's calculation of VIX may use it. */
  endsAWeek: boolean;
}

/** How far out each kind of expiry is listed, in days. Third Fridays have both roots to `both`. */
export const DEPTHS = {
  modest: { daily: 5, weekly: 42, both: 35, monthly: 130, quarterly: 380, yearly: 380 },
  full: { daily: 35, weekly: 63, both: 160, monthly: 400, quarterly: 550, yearly: 1100 },
};
export type Depth = (typeof DEPTHS)[keyof typeof DEPTHS];

const FUTURES = 2;
const isQuarterly = (expiry: IsoDate): boolean => Number(expiry.slice(5, 7)) % 3 === 0;

/** What settles at an opening auction stops trading at the close before. */
function thirdFridays(calendar: Calendar, date: IsoDate, monthlyDays: number): IsoDate[] {
  const nextDay = calendar.nextTradingDay(date);
  const listed = listedFridays(calendar, date, { weeklyDays: 0, monthlyDays });
  return listed.map(({ expiry }) => expiry).filter((expiry) => expiry > nextDay);
}

export function listedEquityFutures(calendar: Calendar, date: IsoDate): IsoDate[] {
  return thirdFridays(calendar, date, 100 * FUTURES)
    .filter(isQuarterly)
    .slice(0, FUTURES);
}

/** The options that trade after the close of `date`, by settlement. */
export function listedSpxOptions(calendar: Calendar, date: IsoDate, depth: Depth): SpxExpiry[] {
  const standard = thirdFridays(calendar, date, depth.yearly).filter((expiry) => {
    const days = daysBetween(date, expiry);
    const isDecember = expiry.slice(5, 7) === '12';
    return days <= depth.monthly || (isQuarterly(expiry) && days <= depth.quarterly) || isDecember;
  });
  const monthlyDays = Math.max(depth.weekly, depth.both);
  const fridays = listedFridays(calendar, date, { weeklyDays: depth.weekly, monthlyDays })
    .filter(({ expiry, monthly }) => !monthly || daysBetween(date, expiry) <= depth.both)
    .map(({ expiry }) => expiry);
  const weekly = new Set(fridays);
  let day = calendar.nextTradingDay(date);
  do {
    weekly.add(day);
    day = calendar.nextTradingDay(day);
  } while (daysBetween(date, day) <= depth.daily);

  const listing = (expiry: IsoDate, root: SpxExpiry['root'], endsAWeek: boolean): SpxExpiry => ({
    ...{ expiry, root, endsAWeek },
    settlesAt: SPX_OPTIONS.settlesAt(expiry, root),
  });
  return [
    ...standard.map((expiry) => listing(expiry, 'SPX', true)),
    ...[...weekly].map((expiry) =>
      listing(expiry, 'SPXW', fridays.includes(expiry) && !standard.includes(expiry)),
    ),
  ].sort((a, b) => a.settlesAt - b.settlesAt);
}

/** The listed range, in deviations of the logarithm from the forward. */
const REACH = { below: 16, above: 3.2 };
const LOWEST_SHARE = 0.1;
const FINEST_STEP = 5;
const ROUND_STEPS = [500, 100, 50, 25, 10, FINEST_STEP];

/** About `count` round strikes, closest at the money, less those that `listed` already covers. */
export function spxStrikes(
  { forward, deviation, count }: { forward: number; deviation: number; count: number },
  listed: readonly number[],
): number[] {
  const from = Math.asinh(Math.max(-REACH.below, Math.log(LOWEST_SHARE) / deviation));
  const gap = (Math.asinh(REACH.above) - from) / (count - 1);
  const stepAt = (strike: number): number =>
    Math.max(gap * strike * Math.hypot(deviation, Math.log(strike / forward)), FINEST_STEP);

  const strikes: number[] = [];
  for (let i = count - 1; i >= 0; i--) {
    const wanted = forward * Math.exp(deviation * Math.sinh(from + i * gap));
    const round = ROUND_STEPS.find((step) => step <= stepAt(wanted)) ?? FINEST_STEP;
    // Where the finest step is too coarse, the strikes that are left over go to the puts.
    const below = (strikes.at(-1) ?? Infinity) - FINEST_STEP;
    strikes.push(Math.min(round * Math.round(wanted / round), below));
  }
  const isCovered = (strike: number): boolean => {
    const step = stepAt(strike);
    return listed.some((other) => Math.abs(other - strike) < step);
  };
  return strikes.reverse().filter((strike) => strike > 0 && !isCovered(strike));
}
