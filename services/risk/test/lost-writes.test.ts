import {
  ALERT_STATES_KEY,
  ALERT_STREAM_KEY,
  POSITIONS_KEY,
  POSITIONS_SEEN_KEY,
} from '@vixd/records';
import { commonSettings, createContext } from '@vixd/service';
import { lacksCommand, startRedis } from '@vixd/testing';
import { Redis } from 'ioredis';
import { afterAll, beforeAll, beforeEach, describe, expect, it } from 'vitest';
import { z } from 'zod';
import { AlertLedger } from '../src/alerts/ledger.ts';
import { MirroredValue } from '../src/mirrored-value.ts';
import { PostedPositions } from '../src/positions/posted-positions.ts';
import { readRevisions } from '../src/revisions.ts';

const context = createContext(commonSettings.parse({ logLevel: 'silent' }));
const shares = (quantity) => JSON.stringify([{ symbol: 'VXX', quantity }]);

describe.skipIf(lacksCommand('redis-server'))('when Redis loses writes', () => {
  let server, redis;

  beforeAll(async () => {
    server = await startRedis();
    redis = new Redis(server.url);
  });
  beforeEach(() => redis.flushall());
  afterAll(() => (redis.disconnect(), server.stop()));

  /** Gives a function that takes Redis back to this moment, as a lagging replica's promotion does. */
  async function moment() {
    const keys = await redis.keys('*');
    const dumps = await Promise.all(keys.map((key) => redis.dumpBuffer(key)));
    return async () => {
      await redis.flushall();
      for (const [index, key] of keys.entries()) await redis.restore(key, 0, dumps[index]);
    };
  }

  /** Has Redis itself evict everything that the policy allows, and puts back the `spared` keys. */
  async function evict(policy, ...spared) {
    const dumps = await Promise.all(spared.map((key) => redis.dumpBuffer(key)));
    await redis.set('cached', 'page', 'EX', 1000);
    await redis.config('SET', 'maxmemory-policy', policy, 'maxmemory', '1');
    while (await redis.exists('cached'));
    while (policy.startsWith('allkeys') && (await redis.dbsize()));
    await redis.config('SET', 'maxmemory', '0');
    for (const [index, key] of spared.entries()) await redis.restore(key, 0, dumps[index]);
  }

  describe('posted positions', () => {
    const post = (quantity, book = 'desk') => redis.hset(POSITIONS_KEY, book, shares(quantity));
    const close = (book = 'desk') => redis.hdel(POSITIONS_KEY, book);

    /** A risk process. Each call is one poll, and gives the books' sizes and the caveats. */
    function startProcess() {
      const posted = new PostedPositions(context);
      return async () => {
        await posted.poll(redis, (await readRevisions(redis, [])).positions);
        const sizes = Object.fromEntries(posted.rows.map((row) => [row.book, row.quantity]));
        return [sizes, ...posted.caveats(() => true)];
      };
    }

    let poll;
    beforeEach(async () => {
      poll = startProcess();
      await post(1000);
      await poll();
    });

    it('follow a desk that goes back to an earlier size, deletes a book or deletes them all', async () => {
      await post(50_000);
      await post(7, 'other');
      await poll();
      await post(1000);
      expect(await poll()).toEqual([{ desk: 1000, other: 7 }]);
      await close();
      expect(await poll()).toEqual([{ other: 7 }]);
      await redis.del(POSITIONS_KEY);
      expect(await poll()).toEqual([{}]);
    });

    it.each([
      ['a change', () => post(50_000), { desk: 50_000 }],
      ['a new book', () => post(7, 'other'), { desk: 1000, other: 7 }],
      ['a deletion', () => close(), {}],
    ])('get back %s, in Redis too, however often it is lost', async (_, change, sizes) => {
      const rollBack = await moment();
      await change();
      await poll();
      const wanted = await redis.hgetall(POSITIONS_KEY);
      for (let round = 0; round < 2; round++) {
        await rollBack();
        expect(await poll()).toEqual([sizes]);
        expect(await redis.hgetall(POSITIONS_KEY)).toEqual(wanted);
      }
    });

    it('are put right by the process that saw most, whichever looks first', async () => {
      const [standby, newcomer] = [startProcess(), startProcess()];
      const rollBack = await moment();
      await post(2000);
      await standby();
      await post(50_000);
      await poll();
      await rollBack();
      for (const process of [newcomer, standby, poll]) await process();
      for (const process of [newcomer, standby, poll]) {
        expect(await process()).toEqual([{ desk: 50_000 }]);
      }
    });

    it('are not undone by a standby that missed some changes', async () => {
      const standby = startProcess();
      await standby();
      await close();
      await poll();
      expect(await standby()).toEqual([{}]);
    });

    it('take a change to a book that lost nothing, beside one that did', async () => {
      await post(7, 'other');
      await poll();
      const rollBack = await moment();
      await post(50_000);
      await poll();
      await rollBack();
      await close('other');
      expect(await poll()).toEqual([{ desk: 50_000 }]);
    });

    it.each([
      ['saw', true, 50_000],
      ['never saw', false, 2000],
    ])('are flagged on a size that the service %s, until posted again', async (_, saw, size) => {
      await post(2000);
      const rollBack = await moment();
      if (saw) await poll();
      await post(50_000);
      await poll();
      await rollBack();
      const flagged = [{ desk: size }, expect.stringMatching(/"desk" may not be the latest/)];
      expect(await poll()).toEqual(flagged);
      expect(await startProcess()()).toEqual(flagged);
      await post(size);
      expect(await poll()).toEqual([{ desk: size }]);
    });

    it('take a new size that is posted to an emptied Redis', async () => {
      await redis.flushall();
      await post(3);
      expect(await poll()).toEqual([{ desk: 3 }]);
    });

    it.each([
      ['the running process', () => poll, []],
      ['the running process, with its sightings spared', () => poll, [POSITIONS_SEEN_KEY]],
      ['a new process', startProcess, [POSITIONS_SEEN_KEY]],
    ])(
      'are put back after an eviction by %s, and can then be closed',
      async (_, choose, spared) => {
        await evict('allkeys-lru', ...spared);
        const process = choose();
        expect(await process()).toEqual([{ desk: 1000 }, expect.stringMatching(/evicting/)]);
        await close();
        expect(await process()).toEqual([{}]);
      },
    );

    it('can be closed while Redis evicts only keys that expire', async () => {
      await evict('volatile-lru');
      await close();
      expect(await poll()).toEqual([{}]);
    });
  });

  describe('alerts', () => {
    const sync = async (ledger) => ledger.sync(redis, (await readRevisions(redis, [])).alerts);
    const parse = (text) => JSON.parse(text.slice(text.indexOf('{')));
    const stored = async () => [
      (await redis.xrange(ALERT_STREAM_KEY, '-', '+')).map(([id, [, json]]) => [id, parse(json)]),
      (await redis.hvals(ALERT_STATES_KEY)).map(parse),
    ];

    async function raise(ledger, state) {
      const limit = { limit: 'Vega', figure: 'vega', subject: 'desk', min: null, max: 1 };
      ledger.add({ ...limit, at: new Date().toISOString(), value: 2, state, message: state });
      await sync(ledger);
    }

    it.each([
      ['a rollback', (rollBack) => rollBack()],
      ['losing the stream alone', () => redis.del(ALERT_STREAM_KEY)],
      ['losing the states alone', () => redis.del(ALERT_STATES_KEY)],
    ])('are the same, each once, after %s', async (_, lose) => {
      const ledger = new AlertLedger();
      await raise(ledger, 'breached');
      await raise(ledger, 'cleared');
      const rollBack = await moment();
      await raise(ledger, 'breached');
      const before = await stored();
      expect(before[0]).toHaveLength(3);
      await lose(rollBack);
      await sync(ledger);
      expect(await stored()).toEqual(before);
    });

    it('still stand for a new process when only the stream is left', async () => {
      await raise(new AlertLedger(), 'breached');
      await redis.del(ALERT_STATES_KEY);
      const ledger = new AlertLedger();
      await sync(ledger);
      expect(ledger.active()).toMatchObject([{ limit: 'Vega' }]);
    });
  });

  it.each([
    ['a rollback', (rollBack) => rollBack()],
    ['an eviction', () => evict('allkeys-lru')],
  ])("the day's remembered state is the newest after %s", async (_, lose) => {
    const [value, reader] = [0, 1].map(() => new MirroredValue('day', z.string()));
    const sync = async (one) => one.sync(redis, (await readRevisions(redis, ['day'])).mirrored[0]);
    value.set('Monday', 1);
    await sync(value);
    const rollBack = await moment();
    value.set('Tuesday', 2);
    await sync(value);
    await lose(rollBack);
    await sync(value);
    await sync(reader);
    expect(reader.value).toBe('Tuesday');
  });
});
