import { once } from 'node:events';
import type { AddressInfo } from 'node:net';
import { QuoteCache, DAY_MS, slotOf, snapshotOf, type Quote } from '@vixd/market';
import { QUOTE_STORE_KEYS } from '@vixd/records';
import { QuoteStore } from '@vixd/store';
import { eventually, lacksCommand, startRedis } from '@vixd/testing';
import fc from 'fast-check';
import { createRedisCommandExecutor, RedisServerState, Resp2Server } from 'js-redis-server/core';
import { describe, expect, it, onTestFinished } from 'vitest';
import {
  chain,
  clientOn,
  CLOSES,
  followerOn,
  linkedIngestOn,
  nav,
  NOON,
  option,
  simulated,
  withdrawalOf,
} from './rig.ts';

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

    it('ends with the real quotes alone, however simulated ones are mixed in', async () => {
      const redis = clientOn((await startServer()).url);
      const store = new QuoteStore(redis);
      const small = (max: number) => fc.integer({ min: 1, max });
      const quote = fc
        .tuple(small(4), small(6), fc.boolean())
        .map(
          ([k, t, isReal]) => [k === 4 ? nav(t, NOON + t) : option(k, NOON + t), isReal] as const,
        )
        .map(([one, isReal]) => (isReal ? one : simulated(one)));
      const batches = fc.array(fc.array(quote, { maxLength: 3 }), { minLength: 1 });
      const property = fc.asyncProperty(batches, async (batches) => {
        await redis.flushall();
        await store.survey(new Map([['p', { start: 0, end: 0 }]]), NOON);
        for (const [from, quotes] of batches.entries()) {
          const place = { partition: 'p', from, next: from + 1, end: from + 1 };
          const receivedAt = quotes.length > 0 ? NOON + from : undefined;
          await store.write({ ...place, quotes, rejected: {}, receivedAt, isRedelivery: false }, 9);
        }
        const real = batches.flat().filter(({ origin }) => !origin);
        const { state, quotes } = await store.read();
        expect(snapshotOf(quotes)?.id).toBe(snapshotOf(real.length ? real : batches.flat())?.id);
        if (real.length === 0) return;
        expect(quotes.filter(({ origin }) => origin)).toEqual([]);
        const lastReal = batches.findLastIndex((batch) => batch.some(({ origin }) => !origin));
        expect(state?.receivedAt).toBe(NOON + lastReal);
      });
      await fc.assert(property, { seed: 1, numRuns: 40 });
    });

    it('turns from the simulator to real quotes, counts what it drops, and rebuilds alike', async () => {
      const { url } = await startServer();
      const [follower, { sink }] = [await followerOn(url), await linkedIngestOn(url)];
      const invented = [nav(32.86, NOON), ...chain(9, NOON + 5)].map(simulated);
      const real = [nav(44.83), ...chain(3, NOON)];
      await sink.send(invented);
      await follower.holds(invented);
      await sink.send(real);
      await sink.send(invented);
      await eventually('both counts', () => follower.feed.rejected.simulated === 20);
      await follower.holds(real);
      expect(follower.cache.ticks()?.origin).toBe('live');

      await clientOn(url).flushall();
      await sink.send([option(10, NOON + 1)]);
      await follower.holds([...real, option(10, NOON + 1)]);
    });

    it('treats a withdrawn value as never sent, and does so again after a rebuild', async () => {
      const { url } = await startServer();
      const [follower, { sink }] = [await followerOn(url), await linkedIngestOn(url)];
      const [right, wrong] = [nav(44.83), nav(32.86, NOON - 5)];
      await sink.send([right, wrong]);
      await follower.holds([wrong]);
      await sink.send([withdrawalOf(32.86)]);
      await follower.holds([right, withdrawalOf(32.86)]);
      await sink.send([nav(32.86, NOON + 9)]);
      await eventually('a refusal', () => follower.feed.rejected.withdrawn === 1);

      await clientOn(url).flushall();
      await sink.send([option(10, NOON)]);
      await follower.holds([right, withdrawalOf(32.86), option(10, NOON)]);
      expect(follower.cache.ticks()?.closes.navs).toEqual({ VXX: [right] });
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

  it('shows no follower the simulated quotes that a rebuild meets before the real ones', async () => {
    const { redis, follower, ingest } = await running();
    await ingest.stop();
    await redis.flushall();
    const store = new QuoteStore(redis);
    await store.survey(new Map([['p', { start: 0, end: 2 }]]), Date.now());
    const write = (from: number, quotes: Quote[]) => {
      const place = { partition: 'p', from, next: from + 1, end: 2, isRedelivery: false };
      return store.write({ ...place, quotes, rejected: {}, receivedAt: NOON }, 99);
    };
    await write(0, chain(5, NOON + 9).map(simulated));
    await eventually('the first batch', () => follower.feed.accepted === 5);
    expect(follower.cache.ticks()?.origin).toBe('live');
    await write(1, chain(2, NOON));
    await follower.holds(chain(2, NOON));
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
