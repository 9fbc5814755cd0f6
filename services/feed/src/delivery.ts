import { setImmediate, setTimeout } from 'node:timers/promises';
import type { Quote } from '@vixd/market';
import { Counter, type Registry } from 'prom-client';
import type { FeedSource } from './source.ts';

/** A feed makes up this much lost time. Making up more would run moments together. */
const CATCH_UP_MS = 250;
const LONGEST_TIMER_MS = 2 ** 31 - 1;

/** Sends each step when it is due and the one before has been taken, until the end or the signal. */
export async function deliver(
  steps: FeedSource['steps'],
  send: (quotes: Quote[]) => Promise<void>,
  signal: AbortSignal,
): Promise<void> {
  let due = performance.now();
  for await (const step of steps) {
    due = Math.max(due, performance.now() - CATCH_UP_MS) + step.waitMs;
    const waitMs = Math.min(due - performance.now(), LONGEST_TIMER_MS);
    // Even with no wait, the other services in this process get a turn.
    if (waitMs <= 0) await setImmediate();
    else await setTimeout(waitMs, undefined, { signal }).catch(() => undefined);
    if (signal.aborted) return;
    const quotes = step.quotes();
    if (quotes.length > 0) await send(quotes);
  }
}

export function quoteCounter(registry: Registry): Counter {
  const help = 'Quotes that the feed has handed over';
  return new Counter({ name: 'vixd_feed_quotes_total', help, registers: [registry] });
}
