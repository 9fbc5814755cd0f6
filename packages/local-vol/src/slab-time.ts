import { YEAR_MS, type Instant, type VarianceClock } from '@vixd/market';
import type { Slab } from '@vixd/records';

/** How variance builds up between a surface's expiries. */
export interface SurfaceClock {
  /** The market time of the fit. */
  asOf: Instant;
  clock: VarianceClock;
}

/**
 * How far along its slabs a surface is after `t` years. The clock spreads each slab's variance over
 * its days, so a weekend adds less than three weekdays do. At a slab's end it is `t` itself.
 */
export function slabTime(slabs: readonly Slab[], { asOf, clock }: SurfaceClock, t: number): number {
  const ahead = slabs.findIndex(({ to }) => to >= t);
  const place = ahead < 0 ? slabs.length - 1 : ahead;
  const [from, to] = [slabs[place - 1]?.to ?? 0, slabs[place].to];
  if (t === to || t <= 0) return t;
  const [start, at, end] = [from, t, to].map((years) => Math.round(asOf + years * YEAR_MS));
  return from + ((to - from) * clock.years(start, at)) / clock.years(start, end);
}
