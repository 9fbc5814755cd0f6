import { setTimeout as sleep } from 'node:timers/promises';

/** Spaces requests evenly, in the order in which they ask. An idle spell earns no burst. */
export function pacer(perSecond: number, signal: AbortSignal): (count?: number) => Promise<void> {
  let freeAt = 0;
  let queue = Promise.resolve();
  return (count = 1) =>
    (queue = queue.then(async () => {
      signal.throwIfAborted();
      const waitMs = freeAt - performance.now();
      if (waitMs > 0) await sleep(Math.ceil(waitMs), undefined, { signal });
      freeAt = performance.now() + (1000 * count) / perSecond;
    }));
}
