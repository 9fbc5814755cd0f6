import { once } from 'node:events';
import type { AddressInfo } from 'node:net';
import { QuoteCache, DAY_MS, slotOf, type Quote } from '@vixd/market';
import { QUOTE_STORE_KEYS } from '@vixd/records';
import { QuoteStore } from '@vixd/store';
import { eventually, lacksCommand, startRedis } from '@vixd/testing';
import fc from 'fast-check';
import { createRedisCommandExecutor, RedisServerState, Resp2Server } from 'js-redis-server/core';
import { describe, expect, it, onTestFinished } from 'vitest';
import { chain, clientOn, CLOSES, followerOn, linkedIngestOn, NOON, option } from './rig.ts';

async function realRedis() {
  const server = await startRedis();
  onTestFinished(() => server.stop());
  return server;
}

async function embeddedRedis() {
  const state = new RedisServerState();
  const { server } = new Resp2Server({ server: state, executor: createRedisCommandExecutor() });
  server.on('connection', (socket) => socket.setNoDelay(true));
  await once(server.listen(0, '127.0.0.1'), 'listening');
  onTestFinished(() => void server.close());
  return { url: `redis://127.0.0.1:${(server.address() as AddressInfo).port}` };
}

const lacksRedis = lacksCommand('redis-server');

for (const [name, startServer, isSkipped] of [
  ['redis-server', realRedis, lacksRedis],
  ['the embedded server', embeddedRedis, false],
] as const) {
  describe.skipIf(isSkipped)(`the quote store on ${name}`, () => {
    it('reaches followers that start before and after the quotes', async () => {
      const { url } = await startServer();
      const early = await followerOn(url);
      const { sink } = await linkedIngestOn(url);
      const quotes = [...CLOSES, ...chain(2500, NOON), ...chain(10, NOON + 1, 2)];
      await sink.send(quotes.slice(0, -10));
      await sink.send(quotes.slice(-10));

      await early.holds(quotes);
      await (await followerOn(url)).holds(quotes);
      expect(early.feed).toMatchObject({ accepted: quotes.length, rejected: {}, lag: 0 });
      expect(early.cache.snapshot()?.options.VIX).toHaveLength(2500);
    });

    it('keeps and counts quotes as a quote store in memory does, however they are batched', async () => {
      const { url } = await startServer();
      const redis = clientOn(url);
      const store = new QuoteStore(redis);
      const small = (max: number) => fc.integer({ min: 1, max });
      const quote = fc
        .tuple(small(4), small(6), small(9))
        .map(([k, t, bid]) => option(k, NOON + t, bid));
      const property = fc.asyncProperty(fc.array(fc.array(quote)), async (batches) => {
        await redis.flushall();
        await store.survey(new Map([['p', { start: 0, end: 0 }]]), NOON);
        for (const [from, quotes] of batches.entries()) {
          const place = { partition: 'p', from, next: from + 1, end: from + 1 };
          await store.write(
            { ...place, quotes, rejected: {}, receivedAt: NOON, isRedelivery: false },
            9,
          );
        }
        const cache = new QuoteCache();
        const taken = batches.flat().filter((one) => cache.apply(one));
        const { state, quotes } = await store.read();
        const bySlot = (list: Quote[]) => new Map(list.map((one) => [slotOf(one), one]));
        expect(bySlot(quotes)).toEqual(bySlot(taken));
        expect(state?.accepted).toBe(taken.length);
        expect(state?.rejected['out-of-order'] ?? 0).toBe(batches.flat().length - taken.length);
      });
      await fc.assert(property, { seed: 1, numRuns: 40 });
    });

    it('is rebuilt after Redis is emptied, and is never trusted while it is partial', async () => {
      const { url } = await startServer();
      const [follower, { sink }] = [await followerOn(url), await linkedIngestOn(url)];
      const quotes = [...CLOSES, ...chain(50, NOON)];
      await sink.send(quotes);
      await follower.holds(quotes);
      follower.trustedSizes.length = 0;

      await clientOn(url).flushall();
      await sink.send([option(10, NOON + 5)]);
      await follower.holds([...quotes, option(10, NOON + 5)]);
      expect(new Set(follower.trustedSizes)).toEqual(new Set([quotes.length]));
    });

    it('drops old options but no close, and makes room for the next day', async () => {
      const { url } = await startServer();
      const follower = await followerOn(url);
      const { sink, ingest } = await linkedIngestOn(url, { maxInstruments: 20 });
      await sink.send([...CLOSES, ...chain(25, NOON)]);
      await follower.holds([...CLOSES, ...chain(20, NOON)]);
      expect(follower.feed.rejected).toEqual({ 'too-many-instruments': 5 });

      await sink.send(chain(20, NOON + DAY_MS));
      const redis = clientOn(url);
      expect(await new QuoteStore(redis).prune(ingest.context.settings)).toBe(20);
      await follower.holds([...CLOSES, ...chain(20, NOON + DAY_MS)]);
      expect(await redis.hmget(QUOTE_STORE_KEYS.days, '2021-04-26', '2021-04-27')).toEqual([
        null,
        '20',
      ]);
    });
  });
}

describe.skipIf(lacksRedis)('the quote store through faults of Redis', () => {
  async function running() {
    const server = await realRedis();
    const [follower, { sink, ingest }] = [
      await followerOn(server.url),
      await linkedIngestOn(server.url),
    ];
    await sink.send(chain(30, NOON));
    await follower.holds(chain(30, NOON));
    return { server, follower, sink, ingest, redis: clientOn(server.url) };
  }

  it('counts a bad event with its reason and takes the rest of its batch', async () => {
    const { follower, sink } = await running();
    const crossed = { ...option(10, NOON + 1), ask: 0.5 };
    const tomorrow = option(11, Date.now() + DAY_MS);
    await sink.send([crossed, tomorrow, option(12, NOON - 1), option(13, NOON + 1)]);
    await follower.holds([...chain(30, NOON), option(13, NOON + 1)]);
    expect(follower.feed.rejected).toEqual({ crossed: 1, 'future-dated': 1, 'out-of-order': 1 });
  });

  it('is pruned by ingest itself during a replay of many days', async () => {
    const { sink, redis } = await running();
    const lastDay = NOON + 14 * DAY_MS;
    await sink.send([0, 7, 14].flatMap((days) => chain(7000, NOON + days * DAY_MS)));
    await eventually(
      'one day to remain',
      async () => (await redis.hlen(QUOTE_STORE_KEYS.quotes)) === 7000,
    );
    expect(await redis.hexists(QUOTE_STORE_KEYS.quotes, slotOf(option(10, lastDay)))).toBe(1);
  });

  it('refuses a write from an offset that the quote store has passed', async () => {
    const { redis, follower } = await running();
    const store = new QuoteStore(redis);
    const [partition] = (await store.state())!.partitions.keys();
    const again = { partition, from: 0, next: 30, end: 30, receivedAt: NOON, isRedelivery: false };
    const result = await store.write({ ...again, quotes: chain(30, NOON, 7), rejected: {} }, 99);
    expect(result).toEqual({ outcome: 'moved', offset: 30 });
    await follower.holds(chain(30, NOON));
  });

  it('restores what a restart from an old dump lost, though the feed is quiet', async () => {
    const { server, follower, sink, redis } = await running();
    await redis.save();
    await sink.send(chain(40, NOON + 1));
    await follower.holds(chain(40, NOON + 1));
    follower.trustedSizes.length = 0;

    await server.restart();
    await eventually(
      'the lost quotes',
      async () => (await redis.hlen(QUOTE_STORE_KEYS.quotes)) === 40,
    );
    await follower.holds(chain(40, NOON + 1));
    expect(new Set(follower.trustedSizes)).toEqual(new Set([40]));
  });

  it('is rebuilt if only its quotes are deleted', async () => {
    const { follower, redis } = await running();
    await redis.del(QUOTE_STORE_KEYS.quotes);
    await eventually('the quotes', async () => (await redis.hlen(QUOTE_STORE_KEYS.quotes)) === 30);
    await follower.holds(chain(30, NOON));
  });

  it('is read again by a follower that missed the last change', async () => {
    const { follower, redis } = await running();
    const unannounced = option(10, NOON + 9);
    await redis
      .multi()
      .hset(QUOTE_STORE_KEYS.quotes, slotOf(unannounced), JSON.stringify(unannounced))
      .hincrby(QUOTE_STORE_KEYS.state, 'revision', 1)
      .exec();
    await follower.holds([...chain(30, NOON), unannounced]);
  });

  it('says that a full Redis is refusing quotes, and loses none of them', async () => {
    const { follower, sink, ingest, redis } = await running();
    await redis.config('SET', 'maxmemory', 1);
    await sink.send(chain(35, NOON + 1));
    expect(ingest.problems().join()).toMatch(/OOM/);
    await eventually('a staleReason', () => follower.feed.catchingUp);

    await redis.config('SET', 'maxmemory', 0);
    await follower.holds(chain(35, NOON + 1));
    await eventually('no problem', () => ingest.problems().length === 0);
  });
});
