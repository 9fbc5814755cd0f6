import { leaseKey, RECORD_NAMES_KEY, recordKey } from '@vixd/records';
import { commonSettings, createContext } from '@vixd/service';
import { readRecords, subscribe } from '@vixd/subscriber';
import { eventually, lacksCommand, startRedis } from '@vixd/testing';
import { Redis } from 'ioredis';
import { afterEach, beforeEach, describe, expect, it } from 'vitest';
import { Publisher } from '../src/records/publisher.ts';

const draft = (spot) => ({
  ...{ asOf: '2024-12-16T17:00:00.000Z', snapshot: 'a', origin: 'live' },
  ...{ status: 'ok', reasons: [], notes: [], spot },
});

describe.skipIf(lacksCommand('redis-server'))('publishing under a lease', () => {
  let server, redis, cleanUps;

  beforeEach(async () => {
    server = await startRedis();
    redis = new Redis(server.url).on('error', () => undefined);
    cleanUps = [];
  });

  afterEach(async () => {
    for (const cleanUp of cleanUps) await cleanUp();
    redis.disconnect();
    await server.stop();
  });

  /** A service that publishes its `spot` as the curve whenever an epoch begins. */
  async function startService(spot, now = Date.now) {
    const settings = commonSettings.parse({ redisUrl: server.url, logLevel: 'silent' });
    const context = { ...createContext(settings), now };
    const publisher = new Publisher(context, 'calibrator', {
      onAcquired: () => publisher.publish({ curve: draft(spot) }),
    });
    const { lease } = publisher;
    cleanUps.push(() => lease.stop());
    return { lease, publisher };
  }

  function follow(options = {}) {
    const seen = [];
    const onRecord = (name, record) => seen.push({ name, ...record });
    const subscription = subscribe({ url: server.url, onRecord, ...options });
    cleanUps.push(() => subscription.close());
    return { seen, subscription };
  }

  const stored = async () => JSON.parse(await redis.get(recordKey('curve')));
  const storedWithSpot = (spot) =>
    eventually(`spot ${spot}`, async () => (await stored())?.spot === spot && stored());

  it('gives a subscriber the stored value and then each new one', async () => {
    const { publisher } = await startService(15);
    await storedWithSpot(15);
    const { seen } = follow({ names: ['curve', 'etp'] });
    await eventually('the stored value', () => seen.length === 1);
    publisher.publish({ slv: draft(0), 'etp:VXX': { ...draft(0), bodyJson: '{"fairValue":40}' } });
    await eventually('the new value', () => seen.length === 2);
    expect(seen).toMatchObject([
      { name: 'curve', spot: 15, status: 'ok' },
      { name: 'etp:VXX', fairValue: 40, status: 'ok' },
    ]);
  });

  it('lets a standby take over, with a higher seq though its clock is slow', async () => {
    const leader = await startService(15);
    const first = await storedWithSpot(15);
    await startService(16, () => Date.now() - 3_600_000);
    await leader.lease.stop();
    expect((await storedWithSpot(16)).seq).toBeGreaterThan(first.seq);
  });

  it('refuses the write of a leader that has been replaced', async () => {
    const { publisher, lease } = await startService(15);
    await storedWithSpot(15);
    await redis.set(leaseKey('calibrator'), 'calibrator/another-1');
    publisher.publish({ curve: draft(99) });
    await eventually('the leader to learn of it', () => lease.epoch === undefined);
    expect((await stored()).spot).toBe(15);
  });

  it('shows readers that a publisher is gone', async () => {
    const { lease } = await startService(15);
    const { subscription } = follow();
    await eventually('a current value', () => subscription.get('curve')?.status === 'ok');
    await lease.stop();
    await eventually('a stale value', () => subscription.get('curve').status === 'stale');
    expect((await readRecords(redis)).curve).toMatchObject({
      status: 'stale',
      reasons: [expect.stringContaining('calibrator service is not running')],
    });
  });

  it('recovers from an empty Redis, stale meanwhile and with seq rising', async () => {
    await startService(15);
    const { seen } = follow();
    await eventually('the first value', () => seen.length > 0);
    await server.restart();
    await eventually(
      'a new value',
      () => seen.at(-1).seq > seen[0].seq && seen.at(-1).status === 'ok',
    );
    expect(seen[1]).toMatchObject({ seq: seen[0].seq, status: 'stale' });
  });

  it.each([recordKey('curve'), RECORD_NAMES_KEY])(
    'publishes again when only %s is lost',
    async (key) => {
      await startService(15);
      const { seq } = await storedWithSpot(15);
      await redis.del(key);
      const curve = await eventually('the record', async () => (await readRecords(redis)).curve);
      expect(curve).toMatchObject({ spot: 15, status: 'ok' });
      expect(curve.seq).toBeGreaterThan(seq);
    },
  );

  it('lets the lease lapse while Redis is too full to write', async () => {
    await startService(15);
    const { subscription } = follow();
    await eventually('a current value', () => subscription.get('curve')?.status === 'ok');
    await redis.config('SET', 'maxmemory', '1');
    await eventually('a stale value', () => subscription.get('curve').status === 'stale');
    await redis.config('SET', 'maxmemory', '0');
    await eventually('recovery', () => subscription.get('curve').status === 'ok');
    expect(subscription.get('curve').seq).toBe((await stored()).seq);
  });

  it('tells a subscriber that a record was retired', async () => {
    const { publisher } = await startService(15);
    const removed = [];
    const { subscription } = follow({ onRemoved: (name) => removed.push(name) });
    await eventually('the value', () => subscription.get('curve'));
    await publisher.retire('curve');
    await eventually('its removal', () => removed.length > 0);
    expect([removed, subscription.names()]).toEqual([['curve'], []]);
  });
});
