import { isMarketQuote, MINUTE_MS, type Instant, type Quote } from '@vixd/market';

/** Market seconds per second of wall time. */
export type Speed = number | 'max';

/** Quotes to send together, and how long after the previous ones. */
export interface Step {
  waitMs: number;
  quotes: Quote[];
}

/** A gap in market time beyond this is skipped. */
export const LONG_GAP_MS = 5 * MINUTE_MS;

/** What is left of a skipped gap: time enough to fit, and to see, the quotes before it. */
const SKIPPED_GAP_WAIT_MS = 3000;

/** Fewer quotes than this between long gaps are strays, and earn no pause of their own. */
const MIN_QUOTES_PER_PAUSE = 3;

/** Moments closer than this in wall time share a step. */
const MIN_WAIT_MS = 10;

/** A step ends with the moment that takes it past the first, and inside a moment at the second. */
const [FULL_STEP, MAX_STEP] = [5000, 50_000];

/** Cuts time-ordered quotes into steps. A moment's quotes stay together, so none is half fitted. */
export async function* pace(batches: AsyncIterable<Quote[]>, speed: Speed): AsyncGenerator<Step> {
  const waitBefore = pacer(speed);
  let step: Step = { waitMs: 0, quotes: [] };
  let owedMs = 0;
  for await (const batch of batches) {
    for (const quote of batch) {
      owedMs += waitBefore(quote);
      const { length } = step.quotes;
      const isFull = length >= FULL_STEP && quote.time !== step.quotes[length - 1].time;
      if (owedMs >= MIN_WAIT_MS || isFull || length >= MAX_STEP) {
        yield step;
        step = { waitMs: owedMs, quotes: [] };
        owedMs = 0;
      }
      step.quotes.push(quote);
    }
  }
  if (step.quotes.length > 0) yield step;
}

/** Gives the wall time between each quote and the one before it. */
function pacer(speed: Speed): (quote: Quote) => number {
  if (speed === 'max') return () => 0;
  let marketTime: Instant | undefined;
  let sinceLongGap = 0;
  return (quote) => {
    // Years of closes and rates may come before the first quote; they go at once.
    if (marketTime === undefined && !isMarketQuote(quote)) return 0;
    const gapMs = quote.time - (marketTime ?? quote.time);
    let waitMs = gapMs / speed;
    if (gapMs > LONG_GAP_MS) {
      waitMs = sinceLongGap < MIN_QUOTES_PER_PAUSE ? 0 : Math.min(waitMs, SKIPPED_GAP_WAIT_MS);
      sinceLongGap = 0;
    }
    marketTime = quote.time;
    if (isMarketQuote(quote)) sinceLongGap += 1;
    return waitMs;
  };
}
