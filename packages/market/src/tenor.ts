import { curveThrough, flatCurve, type DiscountCurve } from './discount-curve.ts';
import type { TickSnapshot } from './snapshot.ts';
import { yearsBetween, type Instant } from './time.ts';
import { calendarClock, type VarianceClock } from './variance-clock.ts';
import { yieldsInForce } from './yield-curve.ts';

/** How money and variance grow with time. */
export interface Conventions {
  discounting: DiscountCurve;
  clock: VarianceClock;
}

/** The time that is left to a settlement, in each of its senses. */
export interface Tenor {
  settlesAt: Instant;
  /** Years of 365 days. */
  t: number;
  /** Years on the variance clock. */
  varianceTime: number;
  discount: number;
}

/** The yield curve in force as discount factors, if there is one. */
export function yieldPoints(snapshot: TickSnapshot): { t: number; discount: number }[] | undefined {
  const points = yieldsInForce(snapshot).map(({ days, last }) => {
    return { t: days / 365, discount: Math.exp((-last * days) / 365) };
  });
  return points.length > 0 ? points : undefined;
}

/** The one place where a snapshot's yields, or else its bill rate, become a discount curve. */
export function conventionsOf(snapshot: TickSnapshot): Conventions {
  const { marketTime, rate } = snapshot;
  const points = yieldPoints(snapshot);
  const discounting = points ? curveThrough(marketTime, points) : flatCurve(marketTime, rate);
  return { discounting, clock: calendarClock };
}

/** Nothing is left once `asOf` has reached the settlement. */
export function tenorOf(
  settlesAt: Instant,
  asOf: Instant,
  { discounting, clock }: Conventions,
): Tenor {
  const from = Math.min(asOf, settlesAt);
  return {
    settlesAt,
    t: yearsBetween(from, settlesAt),
    varianceTime: clock.years(from, settlesAt),
    discount: discounting.discount(settlesAt) / discounting.discount(from),
  };
}
