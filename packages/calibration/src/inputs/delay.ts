import { describeDuration, MINUTE_MS, type TickSnapshot } from '@vixd/market';
import { withDelayOf, withFlaggedInputs, type Verdict } from '@vixd/records';
import { flag } from './flags.ts';

const FEED = { kind: 'feed', symbol: null, expiry: null } as const;

/** A delay that is shorter than this changes no decision. */
const NOTABLE_DELAY_MS = MINUTE_MS;

/** Carries the vendor's delay into a record. A recording is right as of its own time, delayed or not. */
export function markDelay<T extends Verdict>(
  record: T,
  inputs: readonly ({ delaySeconds?: number } | undefined)[],
  { origin }: TickSnapshot,
): T {
  const delayed = withDelayOf(record, inputs);
  const delayMs = 1000 * (delayed.delaySeconds ?? 0);
  if (delayMs < NOTABLE_DELAY_MS) return delayed;
  const sentence = `The vendor delays quotes by ${describeDuration(delayMs)}.`;
  if (origin !== 'live') return { ...delayed, notes: [...delayed.notes, sentence] };
  return withFlaggedInputs(delayed, [flag(FEED, 'degraded', sentence)]);
}
