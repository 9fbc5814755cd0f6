import { HOUR_MS, MINUTE_MS, newYorkTime, standardCalendar } from '@vixd/market';
import { describe, expect, it } from 'vitest';
import { FeedLag } from '../src/feed-lag.ts';

const NOON = newYorkTime('2025-06-13', 12);

function lagAfter(...arrivals) {
  const lag = new FeedLag(standardCalendar);
  for (const arrival of arrivals) lag.observe({ origin: 'live', delaySeconds: 0, ...arrival });
  return [lag.seconds, lag.behindSeconds];
}

describe("a feed's lag", () => {
  const late = { marketTime: NOON - 20 * MINUTE_MS, receivedAt: NOON };

  it('is reported until the feed catches up', () => {
    expect(lagAfter(late)).toEqual([1200, 1200]);
    expect(lagAfter(late, { marketTime: NOON, receivedAt: NOON + 1000 })).toEqual([1, undefined]);
  });

  it('leaves out the delay that the vendor declares', () => {
    expect(lagAfter({ ...late, delaySeconds: 1200 })).toEqual([0, undefined]);
    expect(lagAfter({ ...late, delaySeconds: 900 })).toEqual([300, 1200]);
  });

  it.each(['replay', 'simulated'])('does not exist when the origin is %s', (origin) => {
    expect(lagAfter({ ...late, origin })).toEqual([undefined, undefined]);
  });

  it('grows while a vendor repeats old quotes, but only in trading hours', () => {
    const marketTime = newYorkTime('2025-06-13', 16, 30);
    const repeatedAt = (receivedAt) =>
      lagAfter({ marketTime, receivedAt: marketTime }, { marketTime, receivedAt });
    expect(repeatedAt(marketTime + 30 * HOUR_MS)).toEqual([0, undefined]);
    expect(repeatedAt(newYorkTime('2025-06-16', 9, 40))).toEqual([600, 65 * 3600 + 600]);
  });

  it('of years degrades nothing, being a recording, but still shows in the metric', () => {
    const [seconds, behind] = lagAfter({ marketTime: NOON, receivedAt: NOON + 1e11 });
    expect([seconds, behind]).toEqual([1e8, undefined]);
  });
});
