import { yearsBetween, type Instant } from '@vixd/market';
import type { Dynamics } from './regime.ts';

/** A future in a basket, with its share of the basket's value. */
export interface Leg {
  settlesAt: Instant;
  share: number;
}

/** How a basket's logarithm moves at one moment. */
export interface Exposure {
  /** Of the diffusion, per year. */
  variance: number;
  jumpsPerYear: number;
  meanJump: number;
}

/** `activity` scales the variance of the diffusion and the frequency of jumps alike. */
export function exposureOf(
  legs: readonly Leg[],
  time: Instant,
  dynamics: Dynamics,
  activity: number,
): Exposure {
  const { fastSpeed, fastVol, slowSpeed, slowVol, meanJump, slowJumpShare } = dynamics;
  let fast = 0;
  let slow = 0;
  for (const { settlesAt, share } of legs) {
    const left = yearsBetween(time, settlesAt);
    fast += share * Math.exp(-fastSpeed * left);
    slow += share * Math.exp(-slowSpeed * left);
  }
  return {
    variance: activity * ((fastVol * fast) ** 2 + (slowVol * slow) ** 2),
    jumpsPerYear: activity * dynamics.jumpsPerYear,
    meanJump: meanJump * ((1 - slowJumpShare) * fast + slowJumpShare * slow),
  };
}
