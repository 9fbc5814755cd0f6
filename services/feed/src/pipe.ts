import { once } from 'node:events';
import type { Readable } from 'node:stream';
import { readEventStream, startsWithEvent, type ReadOptions } from '@vixd/formats';
import { MINUTE_MS } from '@vixd/market';
import type { FeedContext } from './settings.ts';
import type { LazyStep, FeedSource } from './source.ts';

/** Even a delayed feed is fresher than this, so an older quote is being replayed. */
const LIVE_MS = 30 * MINUTE_MS;

/** Whether the bytes that first come down a pipe start with an event. They are put back. */
export async function carriesEvents(pipe: Readable): Promise<boolean> {
  await Promise.race([once(pipe, 'readable'), once(pipe, 'end')]);
  if (pipe.readableLength === 0) return false;
  const head = pipe.read(pipe.readableLength) as Buffer;
  pipe.unshift(head);
  return startsWithEvent(head.toString());
}

/** Passes a pipe's events on as they come, until it closes. */
export function pipedEvents(
  { calendar, log, now }: FeedContext,
  options: ReadOptions,
  pipe: Readable,
): FeedSource {
  const source = { name: 'standard input', open: () => pipe };
  const { batches, report } = readEventStream(source, { ...options, calendar, now });
  let isClosed = false;
  async function* steps(): AsyncGenerator<LazyStep> {
    let logged = 0;
    try {
      for await (const quotes of batches) {
        for (const skipped of report.skipped.slice(logged)) log.warn(skipped, 'Skipping bad rows');
        logged = report.skipped.length;
        const liveFrom = now() - LIVE_MS;
        for (const quote of quotes) if (quote.time < liveFrom) quote.origin ??= 'replay';
        yield { waitMs: 0, quotes: () => quotes };
      }
    } catch (error) {
      // Closing breaks off the read that was waiting.
      if (!isClosed) throw error;
    }
  }
  const interrupt = (): void => {
    isClosed = true;
    pipe.destroy();
  };
  return { steps: steps(), reports: [report], interrupt, close: () => Promise.resolve() };
}
