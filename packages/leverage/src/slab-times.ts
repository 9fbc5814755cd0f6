import { yearsBetween, YEAR_MS, type Instant } from '@vixd/market';
import type { SurfaceClock } from '@vixd/local-vol';
import type { Slab } from '@vixd/records';

/**
 * How far along its slabs a surface is at a moment. A slab's variance is spread over its days by
 * the clock, as `VolSurface` spreads it, so a weekend adds less than three weekdays do.
 */
export function slabTime(
  slabs: readonly Slab[],
  { asOf, clock }: SurfaceClock,
  at: Instant,
): number {
  const t = yearsBetween(asOf, at);
  const ahead = slabs.findIndex(({ to }) => to >= t);
  const place = ahead < 0 ? slabs.length - 1 : ahead;
  const [from, to] = [slabs[place - 1]?.to ?? 0, slabs[place].to];
  const [start, end] = [from, to].map((edge) => Math.round(asOf + edge * YEAR_MS));
  return from + ((to - from) * clock.years(start, at)) / clock.years(start, end);
}
