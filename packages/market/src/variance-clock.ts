import { yearsBetween, type Instant } from './time.ts';

/** The time over which variance builds up. Published times and volatilities stay in calendar years. */
export interface VarianceClock {
  years(from: Instant, to: Instant): number;
}

/** Every hour counts the same, whether the market is open or not. */
export const calendarClock: VarianceClock = { years: yearsBetween };
