import { setTimeout as sleep } from 'node:timers/promises';

/** Waits until the work has ended, in whatever way, or the time is up. */
export async function within(limitMs: number, work: Promise<unknown>): Promise<void> {
  const done = new AbortController();
  await Promise.race([work.catch(() => undefined), pause(limitMs, done.signal)]);
  done.abort();
}

/** A sleep that the signal cuts short. */
export async function pause(ms: number, signal: AbortSignal): Promise<void> {
  await sleep(ms, undefined, { signal }).catch(() => undefined);
}
