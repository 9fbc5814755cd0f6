import { addDays, MINUTE_MS, newYorkDate, newYorkTime, type Instant } from '@vixd/market';

/** The base's waits. Tests shorten them. */
export const TIMING = {
  /** Each instrument sends at most one event in this time. */
  flushMs: 100,
  firstRetryMs: 1000,
  longestRetryMs: MINUTE_MS,
  /** A connection that lasted this long starts the backoff afresh. */
  steadyMs: MINUTE_MS,
  /** Listing and subscribing are paced, and can take minutes. */
  openingMs: 10 * MINUTE_MS,
  /** How long after subscribing the first quotes are gathered, so that none is fitted alone. */
  gatherMs: 2000,
  /** Quotes wait no longer than this for the rest to be subscribed to. */
  longestGatherMs: 15_000,
  /** How long after subscribing an instrument may take to quote. */
  graceMs: 30_000,
  /** Stands in for each adapter's own limit. */
  silenceMs: undefined as number | undefined,
};
export type Timing = typeof TIMING;

/** Doubles with each failure. The jitter keeps many clients from returning together. */
export function backoffMs(failures: number, timing: Timing, random = Math.random): number {
  const ceiling = Math.min(timing.firstRetryMs * 2 ** (failures - 1), timing.longestRetryMs);
  return (ceiling * (1 + random())) / 2;
}

/** New strikes are listed by the morning, and new futures by the daily break. */
export function nextListingTime(after: Instant): Instant {
  const today = newYorkDate(after);
  const times = [newYorkTime(today, 9), newYorkTime(today, 17, 45)];
  return times.find((time) => time > after) ?? newYorkTime(addDays(today, 1), 9);
}
