import { interpolate } from '@vixd/numerics';
import { decayIntegral } from '../decay.ts';
import type { ForwardVariance } from '../variance-curve.ts';
import { VIX_WINDOW } from '../vix-market.ts';

const WEEK = 7 / 365;
const POINTS = 40;
/** Of VIX² below its mean, as a share of it. The rest allows for the scheme's error. */
const DEEPEST_FALL = 0.99;

/**
 * The variance stays positive only on a curve that falls no faster than `decay`, and SPX's drops at
 * every weekend. So the noise in the VIX of `t` comes from the highest such curve under the mean
 * over a week. This gives its value at each time up to `t`.
 */
export function admissibleVariance(
  curve: ForwardVariance,
  decay: number,
  t: number,
): (time: number) => number {
  const times = Array.from({ length: POINTS + 1 }, (_, point) => (t * point) / POINTS);
  const variances = times.map((at) => curve.mean(Math.max(at - WEEK / 2, 0), at + WEEK / 2));
  const window = VIX_WINDOW * curve.mean(t, t + VIX_WINDOW);
  let highest = (DEEPEST_FALL * window) / decayIntegral(decay, VIX_WINDOW);
  for (let point = POINTS; point >= 0; point--) {
    variances[point] = Math.min(variances[point], highest);
    highest = variances[point] * Math.exp((decay * t) / POINTS);
  }
  return (time) => interpolate(times, variances, time);
}
