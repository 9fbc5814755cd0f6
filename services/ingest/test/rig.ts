import { ingestSettings, startIngest } from '@vixd/ingest';
import { snapshotOf, type Quote } from '@vixd/market';
import { directLink, type QuoteSource } from '@vixd/quote-log';
import { commonSettings, createContext, type ServiceContext } from '@vixd/service';
import { followQuotes } from '@vixd/store';
import { eventually } from '@vixd/testing';
import { Redis } from 'ioredis';
import { onTestFinished } from 'vitest';

export const NOON = Date.parse('2021-04-26T16:00:00Z');

export function option(strike: number, time: number, bid = 1): Quote {
  const terms = { kind: 'option', symbol: 'VIX', expiry: '2021-05-19', right: 'C' } as const;
  return { ...terms, strike, time, bid, ask: bid + 0.25 };
}

export function chain(count: number, time: number, bid = 1): Quote[] {
  return Array.from({ length: count }, (_, index) => option(10 + index, time, bid));
}

export const CLOSES: Quote[] = [
  { kind: 'rate', symbol: 'USD', time: NOON - 9e8, last: 0.01 },
  { kind: 'nav', symbol: 'VXX', time: NOON - 2e8, date: '2021-04-23', last: 39.5 },
  {
    kind: 'settlement',
    symbol: 'VX',
    time: NOON - 2e8,
    expiry: '2021-05-19',
    date: '2021-04-23',
    last: 19.5,
  },
];

/** VXX's closing value of the Friday before. */
export function nav(last: number, time = NOON - 2e8): Quote {
  return { kind: 'nav', symbol: 'VXX', time, date: '2021-04-23', last };
}

export function withdrawalOf(last: number, time = NOON): Quote {
  return { kind: 'withdrawal', of: 'nav', symbol: 'VXX', time, date: '2021-04-23', last };
}

export function simulated(quote: Quote): Quote {
  return { ...quote, origin: 'simulated' };
}

export function contextOn(redisUrl: string): Promise<ServiceContext> {
  return createContext(commonSettings.parse({ redisUrl, logLevel: 'silent' }));
}

/** Ingest, stopped when the test ends. It reads Kafka unless it is given a source. */
export async function ingestOn(redisUrl: string, settings = {}, source?: QuoteSource) {
  const context = await contextOn(redisUrl);
  const ingest = await startIngest(context, ingestSettings.parse(settings), source);
  onTestFinished(() => ingest.stop());
  return Object.assign(ingest, { context });
}

export async function linkedIngestOn(redisUrl: string, settings = {}) {
  const { sink, source } = directLink();
  return { sink, ingest: await ingestOn(redisUrl, settings, source) };
}

export async function followerOn(redisUrl: string) {
  /** The size of the quote store each time that it changed and could be trusted. */
  const trustedSizes: number[] = [];
  const follower = followQuotes(await contextOn(redisUrl), {
    onChange: () => void (follower.feed.catchingUp || trustedSizes.push(follower.cache.size)),
  });
  onTestFinished(() => follower.stop());
  const holds = (quotes: Quote[]) =>
    eventually(
      'the quote store to match',
      () => !follower.feed.catchingUp && follower.cache.ticks()?.id === snapshotOf(quotes)?.id,
    );
  return Object.assign(follower, { holds, trustedSizes });
}

export function clientOn(redisUrl: string): Redis {
  const redis = new Redis(redisUrl, { protocol: 2, retryStrategy: () => 50 });
  onTestFinished(() => redis.disconnect());
  return redis.on('error', () => undefined);
}
