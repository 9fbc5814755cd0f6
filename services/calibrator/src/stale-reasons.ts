import { isoTime } from '@vixd/market';
import type { FeedState } from '@vixd/store';

/** Why no record can be called current, whatever its own calculation found. */
export function staleReasons(feed: FeedState, now: number, staleAfterMs: number): string[] {
  const { staleReason, lastReceivedAt } = feed;
  if (staleReason !== undefined) return [staleReason];
  if (lastReceivedAt === undefined || now - lastReceivedAt <= staleAfterMs) return [];
  return [`The feed is silent: no quote has arrived since ${isoTime(lastReceivedAt)}.`];
}
