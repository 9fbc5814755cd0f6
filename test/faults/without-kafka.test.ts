import { QUOTE_STORE_KEYS, type Published } from '@vixd/records';
import { eventually, lacksCommand, paperDay, startRedis, startVixd } from '@vixd/testing';
import { Redis } from 'ioredis';
import { describe, expect, it, onTestFinished } from 'vitest';
import { isTrusted, Witness } from './witness.ts';

const NAMES = ['curve', 'smiles:VIX', 'smiles:VXX', 'local-vol:VIX', 'local-vol:VXX', 'slv'];

/** Replays a day to its end, so that no later quote can help, then empties Redis by `wipe`. */
async function expectRecovery(redisFlag: string, wipe: (redis: Redis) => Promise<unknown>) {
  const args = ['up', '--port', '0', '--redis', redisFlag, '--replay', paperDay('2019-11-07')];
  const up = startVixd(args, { env: { VIXD_STALE_AFTER_SECONDS: '600', VIXD_JOBS: 'slv' } });
  onTestFinished(async () => void (await up.stop()));
  const [url] = await up.printed(/redis:\/\/[\d.:]+/);
  const witness = new Witness(url);
  const redis = new Redis(url, { protocol: 2, retryStrategy: () => 50 }).on(
    'error',
    () => undefined,
  );
  onTestFinished(() => {
    witness.close();
    redis.disconnect();
  });
  const currentRecords = () =>
    eventually('current records', async () => {
      const texts = await redis.mget(NAMES.map((name) => `vixd:v1:${name}`));
      const records: Published[] = texts.map((text) => JSON.parse(text ?? 'null'));
      return records.every(isTrusted) && records;
    });

  const [before, book] = [await currentRecords(), await redis.hgetall(QUOTE_STORE_KEYS.quotes)];
  await wipe(redis);
  const after = await currentRecords();
  expect(await redis.hgetall(QUOTE_STORE_KEYS.quotes)).toEqual(book);
  for (const [index, record] of after.entries()) {
    expect(record.snapshot).toBe(before[index].snapshot);
    expect(record.seq).toBeGreaterThan(before[index].seq);
  }
  expect(witness.breaches).toEqual([]);
  expect(await up.stop()).toBe(0);
}

describe('vixd up, with no Kafka to rebuild from, recovers', () => {
  it.skipIf(lacksCommand('redis-server'))('when Redis restarts empty', async () => {
    const server = await startRedis();
    onTestFinished(() => server.stop());
    await expectRecovery(server.url, () => server.restart());
  });

  it('when the embedded Redis is flushed', () =>
    expectRecovery('embedded', (redis) => redis.flushall()));
});
