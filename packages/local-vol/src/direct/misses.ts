import type { PriceBand } from '@vixd/chains';

/** How many quotes with a bid the model lies outside of. */
export interface Misses {
  tight: number;
  wide: number;
}

/** A locked quote cannot be met exactly, so it counts as met where the model rounds to it. */
const HALF_A_CENT = 0.005;

/** -1 below the bid, 1 above the ask, and 0 between them. */
export function sideMissed({ low, high }: PriceBand, call: number): number {
  const leeway = low < high ? 0 : HALF_A_CENT;
  return call < low - leeway ? -1 : Number(call > high + leeway);
}

export function countMisses(
  bands: readonly PriceBand[],
  callOf: (band: PriceBand) => number,
): Misses {
  const misses = { tight: 0, wide: 0 };
  for (const band of bands) {
    if (band.quote.bid === undefined || sideMissed(band, callOf(band)) === 0) continue;
    if (band.isWide) misses.wide++;
    else misses.tight++;
  }
  return misses;
}

/** No number of wide quotes is worth a tight one. */
export function areFewer(misses: Misses, than: Misses): boolean {
  return misses.tight === than.tight ? misses.wide < than.wide : misses.tight < than.tight;
}
