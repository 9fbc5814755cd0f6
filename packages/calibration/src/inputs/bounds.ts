/**
 * What the VIX curve does not do, even in a crisis. Distances are in logarithms. The shapes follow
 * from mean reversion, and the sizes leave room around the daily settlements of 2014 to 2018.
 */
import type { Reading } from './readings.ts';

/** VIX has closed between 9 and 83, and its forerunner reached 150 in 1987. */
const POSSIBLE_LEVELS = { low: 6, high: 150 };
/** The largest daily move, the front future's on 2018-02-05, was a factor of 2.1. */
const LARGEST_MOVE = Math.log(3);

/** A curve falls only towards a level above the first of these, and rises only towards one below the second. */
const [LOWEST_TARGET, HIGHEST_TARGET] = [Math.log(14), Math.log(40)];
/** The fastest that it does so, per unit of the square root of years. */
const FASTEST_REVERSION = 2.5;
/** Room for the kinks of elections and holidays. The index also has weekends, and cannot be traded. */
const LEVEL_SLACK = { future: 0.08, options: 0.08, index: 0.12 };

/** A shock dies away along the curve at a speed between these, in the same unit. */
const SHOCK_DECAY = { slowest: 0.5, fastest: 3.5 };
const MOVE_SLACK = 0.06;
/** The larger the shock, the less orderly the curve. */
const SLACK_PER_MOVE = 0.2;

/** A move from the close that needs the rest of the market behind it. */
export const JUMP = 0.15;
/** Futures jump because the index does, which leaves them below it or at most this far above. */
const MOST_ABOVE_INDEX = 0.2;

/** The first two months point back at the index, with this share of their slope. */
const SLOPE_TO_INDEX = 0.7;
const AIM_SLACK = { atExpiry: 0.12, perRootYear: 0.4 };
/** A first month is never further off than five weeks. */
const FURTHEST_FRONT = Math.sqrt(36 / 365);

/** Options lag their future, and the more so the faster it moves. */
const OPTIONS_SLACK = 0.05;

/** The mid of a wider market may be over 5% from the price, or 10% in a weekly. */
const WIDEST_SPREAD = { monthly: 0.1, weekly: 0.2 };

export function isTooWide({ spread, isWeekly }: Reading): boolean {
  return spread > (isWeekly ? WIDEST_SPREAD.weekly : WIDEST_SPREAD.monthly);
}

export function isPossible({ level, move = 0 }: Reading): boolean {
  const isInRange = level >= POSSIBLE_LEVELS.low && level <= POSSIBLE_LEVELS.high;
  return isInRange && Math.abs(move) <= LARGEST_MOVE;
}

export function hasJumped({ move = 0 }: Reading): boolean {
  return Math.abs(move) > JUMP;
}

/** Whether one curve can pass through both. `near` settles first. */
export function canCoexist(near: Reading, far: Reading): boolean {
  const distance = far.rootTime - near.rootTime;
  const play = (near.high - near.low) / near.level / 2 + (far.high - far.low) / far.level / 2;
  const rise = far.logLevel - near.logLevel;
  const beyondSlack = Math.abs(rise) - LEVEL_SLACK[near.kind] - play;
  if (beyondSlack > 0) {
    const room = rise > 0 ? HIGHEST_TARGET - near.logLevel : near.logLevel - LOWEST_TARGET;
    if (beyondSlack > -room * Math.expm1(-FASTEST_REVERSION * distance)) return false;
  }
  if (far.move === undefined) return true;
  if (near.kind === 'index') return far.move <= JUMP || rise <= MOST_ABOVE_INDEX + play;
  return near.move === undefined || moveTogether(near.move, far.move, distance, play);
}

function moveTogether(near: number, far: number, distance: number, play: number): boolean {
  const slack = MOVE_SLACK + play + SLACK_PER_MOVE * Math.min(Math.abs(near), Math.abs(far));
  if (Math.abs(near) + Math.abs(far) <= slack) return true;
  const most = near * Math.exp(-SHOCK_DECAY.slowest * distance);
  const least = near * Math.exp(-SHOCK_DECAY.fastest * distance);
  return far >= Math.min(least, most) - slack && far <= Math.max(least, most) + slack;
}

/** Whether the index is near where the front of the curve points. In a shock it overshoots. */
export function pointsAtIndex(index: Reading, first: Reading, second: Reading): boolean {
  if (first.rootTime > FURTHEST_FRONT) return true;
  const slope = (second.logLevel - first.logLevel) / (second.rootTime - first.rootTime);
  const rise = slope * first.rootTime;
  const miss = first.logLevel - index.logLevel - SLOPE_TO_INDEX * rise;
  const shock = Math.max(Math.abs(first.move ?? 0), miss < 0 ? -rise : 0);
  return Math.abs(miss) <= AIM_SLACK.atExpiry + AIM_SLACK.perRootYear * first.rootTime + shock;
}

export function agreesWithOptions({ level, move = 0 }: Reading, { low, high }: Reading): boolean {
  const gap = Math.max(low / level, level / high);
  return gap <= 1 || Math.log(gap) <= OPTIONS_SLACK + SLACK_PER_MOVE * Math.abs(move);
}
