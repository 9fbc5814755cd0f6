import { instrumentId, isMarketQuote, isWithdrawn, standardCalendar } from '@vixd/market';
import type { MarketQuote, Quote } from '@vixd/market';
import { createLogger } from '@vixd/service';
import { eventually } from '@vixd/testing';
import { expect, onTestFinished } from 'vitest';
import { startSources, type SourcesContext } from '../../src/base/sources.ts';
import { configureSource } from '../../src/settings.ts';
import type { Source } from '../../src/source.ts';
import type { StandInMarket } from './market.ts';

const QUICK = { flushMs: 10, firstRetryMs: 20, longestRetryMs: 200, gatherMs: 50, graceMs: 500 };

type Options = Pick<SourcesContext, 'now' | 'timing' | 'delayChoice'>;

/** Runs a source on the base, with short waits, until the test ends. */
export function runSource(source: Source, env: Record<string, string>, options: Options) {
  const sent: Quote[] = [];
  const batches: Quote[][] = [];
  const logLines: string[] = [];
  const output = { write: (line: string) => void logLines.push(line) };
  const running = startSources([configureSource(source, env)], {
    ...options,
    log: createLogger({ level: 'debug', format: 'json', now: Date.now, output }),
    calendar: standardCalendar,
    timing: { ...QUICK, ...options.timing },
    async send(quotes) {
      batches.push(quotes);
      for (const quote of quotes) sent.push(quote);
    },
  });
  onTestFinished(() => running.stop());
  const state = () => running.states()[0];
  return {
    sent,
    batches,
    logLines,
    state,
    stop: running.stop,
    finished: running.finished,
    reaches: (name: string) =>
      eventually(`the source to be ${name}`, () => state().state === name && state()),
    /** Waits until what was sent leaves each of the market's instruments at its present prices. */
    async catchesUp(market: StandInMarket, only: (quote: MarketQuote) => boolean = () => true) {
      await expect
        .poll(() => pricesOf(sent, only), { timeout: 90_000, interval: 100 })
        .toEqual(pricesOf(market.quotes, only));
    },
  };
}

/** Each instrument's prices after these events. */
export function pricesOf(events: Quote[], only: (quote: MarketQuote) => boolean = () => true) {
  const prices: Record<string, string> = {};
  for (const quote of events.filter(isMarketQuote).filter(only)) {
    if (isWithdrawn(quote)) delete prices[instrumentId(quote)];
    else prices[instrumentId(quote)] = `${quote.bid} ${quote.ask} ${quote.last}`;
  }
  return prices;
}
