import { EXCHANGE_ZONE, HOUR_MS, newYorkTime, type Instant, type IsoDate } from '@vixd/market';
import { DateTime } from 'luxon';

/** When the clocks of `zone` show `clockMs` after midnight. Undefined if there is no such zone. */
export function instantIn(zone: string, date: IsoDate, clockMs: number): Instant | undefined {
  if (zone === 'UTC') return Date.parse(date) + clockMs;
  if (zone === EXCHANGE_ZONE) {
    return newYorkTime(date, Math.floor(clockMs / HOUR_MS)) + (clockMs % HOUR_MS);
  }
  const wallClock = DateTime.fromMillis(Date.parse(date) + clockMs, { zone: 'UTC' });
  const time = wallClock.setZone(zone, { keepLocalTime: true });
  return time.isValid ? time.toMillis() : undefined;
}
