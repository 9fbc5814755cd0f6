import type { JointModel } from '@vixd/records';
import type { Interval } from '../engine/dynamics.ts';
import type { RollPeriod } from '@vixd/market';

const DAY = 1 / 365;

/** Every expiry, however near, has at least this many intervals, and steps, before it. */
const LEAST_INTERVALS = 12;
const LEAST_STEPS = 24;

/** Intervals last a day, or this share of the time elapsed, so a distant weekend is only one. */
const LONGEST_SHARE = 1 / 16;

/** Times closer than this, a third of a second, are the same time. */
const SAME_TIME = 1e-8;

export interface TimelineOptions {
  rolls: readonly RollPeriod[];
  futures: JointModel['futures'];
  /** Ascending. The last one ends the timeline. */
  expiries: readonly number[];
}

/** Cuts time at every roll and expiry, and more finely before near expiries. */
export function timeline({ rolls, futures, expiries }: TimelineOptions): Interval[] {
  const isExpiry = (t: number): boolean => expiries.some((at) => Math.abs(at - t) < SAME_TIME);
  const cuts = [...rolls.map((roll) => roll.to).filter((t) => !isExpiry(t)), ...expiries];
  const marks = [0, ...new Set(cuts)].sort((a, b) => a - b);

  return marks.slice(1).flatMap((end, index) => {
    const start = marks[index];
    const roll = rolls.find(({ to }) => to > (start + end) / 2) ?? rolls[rolls.length - 1];
    const front = futures.findIndex(({ expiry }) => expiry === roll.front);
    const nextExpiry = expiries.find((t) => t >= end) ?? end;
    const unit = Math.min(DAY, nextExpiry / LEAST_INTERVALS);
    const count = countOf(end - start, Math.max(unit, start * LONGEST_SHARE));
    const length = (end - start) / count;
    return Array.from({ length: count }, (_, part) => ({
      from: start + part * length,
      to: part === count - 1 ? end : start + (part + 1) * length,
      steps: countOf(length, Math.min(DAY, nextExpiry / LEAST_STEPS)),
      front,
      frontWeight: roll.frontWeight,
    }));
  });
}

/** The slack keeps the 25-hour day of a clock change in one piece. */
function countOf(length: number, longest: number): number {
  return Math.max(1, Math.ceil(length / longest - 0.1));
}
