import { EXCHANGE_ZONE, isoTime, type QuoteCache } from '@vixd/market';
import type { FeedState } from '@vixd/store';
import type { CalibratorSettings } from './settings.ts';

const REPLAY_ENDED = 'The replay has ended.';

const marketTimeFormat = new Intl.DateTimeFormat('sv', {
  timeZone: EXCHANGE_ZONE,
  dateStyle: 'short',
  timeStyle: 'short',
});

/** Why no record can be called current, whatever its own calculation found. */
export function staleReasons(
  { feed, cache }: { feed: FeedState; cache: QuoteCache },
  now: number,
  { staleAfterSeconds, replay, isPaused }: CalibratorSettings,
): string[] {
  const { staleReason, lastReceivedAt } = feed;
  if (staleReason !== undefined) return [staleReason];
  if (lastReceivedAt === undefined || now - lastReceivedAt <= 1000 * staleAfterSeconds) return [];
  if (isPaused?.()) return [];
  const ticks = cache.ticks();
  const isReplay = ticks?.origin === 'replay' || (ticks?.origin === 'simulated' && replay);
  if (!ticks || !isReplay) {
    return [`The feed is silent: no quote has arrived since ${isoTime(lastReceivedAt)}.`];
  }
  const time = marketTimeFormat.format(ticks.marketTime);
  return [`${REPLAY_ENDED} These are its last figures, of ${time} New York time.`];
}

export function hasReplayEnded(reasons: string[]): boolean {
  return reasons.some((reason) => reason.startsWith(REPLAY_ENDED));
}
