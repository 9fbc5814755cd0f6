import { daysBetween, type IsoDate } from '@vixd/market';
import type { Product } from './terms.ts';

/** A bad year has drifted about twice as far as the mean one. */
const BAD_YEAR = 2;
/** A smaller drift is not worth a reader's attention. */
const NOTABLE_DRIFT = 0.01;

/** The share by which a value that the formula carries from one close to a later one may be off. */
export function carryError({ tracking }: Product, from: IsoDate, to: IsoDate): number {
  const days = daysBetween(from, to);
  return days > 0 ? tracking.noise + (BAD_YEAR * tracking.drift * days) / 365 : 0;
}

export function describeDrift({ symbol, tracking: { drift } }: Product): string[] {
  if (drift < NOTABLE_DRIFT) return [];
  const share = `${(100 * drift).toFixed(1)}%`;
  return [`${symbol} has fallen behind this formula by about ${share} a year since March 2022.`];
}
