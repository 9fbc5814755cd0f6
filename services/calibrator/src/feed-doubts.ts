import { isoTime } from '@vixd/market';
import type { FeedState } from '@vixd/runtime';

/** Why no record can be called current, whatever its own calculation found. */
export function feedDoubts(feed: FeedState, now: number, staleAfterMs: number): string[] {
  const { doubt, lastReceivedAt } = feed;
  if (doubt !== undefined) return [doubt];
  if (lastReceivedAt === undefined || now - lastReceivedAt <= staleAfterMs) return [];
  return [`The feed is silent: no quote has arrived since ${isoTime(lastReceivedAt)}.`];
}
