import {
  addDays,
  MINUTE_MS,
  newYorkDate,
  VX_FUTURE,
  type Calendar,
  type Instant,
} from '@vixd/market';
import { interpolate } from '@vixd/numerics';
import type { Analytics, Curve } from '@vixd/records';
import { THIRTY_DAYS } from './cboe-variance.ts';

type FuturesMeasures = Pick<Analytics, 'contango' | 'basis' | 'future30'>;

interface Point {
  t: number;
  forward: number;
}

/** The index rests at night while the futures move, and the gap between them is then unknown. */
const OLD_INDEX_MS = 15 * MINUTE_MS;

/** The shape of the monthly curve's front. A later month never stands in for a missing one. */
export function measureFutures(curve: Curve, calendar: Calendar, time: Instant): FuturesMeasures {
  const months = calendar
    .monthlyExpiriesAfter(addDays(newYorkDate(time), -1), 4)
    .filter((expiry) => VX_FUTURE.settlesAt(expiry) > time)
    .map((expiry) => curve.points.find((point) => point.expiry === expiry));
  const [first, second] = months;
  const isOld = time - Date.parse(curve.indexQuotedAt ?? '') > OLD_INDEX_MS;
  const index = isOld ? null : curve.index;
  const spot = index ?? curve.spot;
  return {
    contango: first && second ? second.forward / first.forward - 1 : null,
    basis: first && index ? first.forward / index - 1 : null,
    future30: atThirtyDays([spot === null ? undefined : { t: 0, forward: spot }, ...months]),
  };
}

function atThirtyDays(points: (Point | undefined)[]): number | null {
  const beyond = points.findIndex((point) => point && point.t >= THIRTY_DAYS);
  const [near, next] = [points[beyond - 1], points[beyond]];
  if (!near || !next) return null;
  return interpolate([near.t, next.t], [near.forward, next.forward], THIRTY_DAYS);
}
