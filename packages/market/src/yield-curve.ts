import { LEAP_MS } from './market-clock.ts';
import type { YieldQuote } from './quote.ts';
import type { TickSnapshot } from './snapshot.ts';
import { DAY_MS } from './time.ts';

/** Yields that are older than this say less about today than a bill rate does. */
export const OLDEST_YIELD_DAYS = 30;
/** A maturity that the newest day lacks is kept for this long. */
const CARRIED_MS = 7 * DAY_MS;
/** A month is 28 days on one date and 31 on another, so maturities this near are the same one. */
const SAME_MATURITY = 0.12;

/** The points of the yield curve at market time, by maturity. Without any, the rate is flat. */
export function yieldsInForce({ closes: { yields = [] }, marketTime }: TickSnapshot): YieldQuote[] {
  const newest = yields.findLastIndex(({ time }) => time <= marketTime + LEAP_MS);
  if (newest < 0 || yields[newest].time < marketTime - OLDEST_YIELD_DAYS * DAY_MS) return [];
  const points: YieldQuote[] = [];
  for (let i = newest; i >= 0 && yields[i].time >= yields[newest].time - CARRIED_MS; i--) {
    const { days, time } = yields[i];
    const replaces = (point: YieldQuote): boolean =>
      point.days === days ||
      (point.time - time > LEAP_MS && Math.abs(point.days / days - 1) < SAME_MATURITY);
    if (!points.some(replaces)) points.push(yields[i]);
  }
  return points.sort((a, b) => a.days - b.days);
}

/** Whether quotes give the discount curve, and not the configured rate. */
export function hasQuotedRate(snapshot: TickSnapshot): boolean {
  return snapshot.rateSource === 'event' || yieldsInForce(snapshot).length > 0;
}
