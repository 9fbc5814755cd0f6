import { eventually, lacksCommand, startRedis } from '@vixd/testing';
import { Redis } from 'ioredis';
import { afterEach, beforeEach, describe, expect, it, onTestFinished } from 'vitest';
import { readRecords, subscribe } from '../src/index.ts';

const LEASE = 'calibrator/a-1';

describe.skipIf(lacksCommand('redis-server'))('a subscriber', () => {
  let server, redis;

  beforeEach(async () => {
    server = await startRedis();
    redis = new Redis(server.url).on('error', () => undefined);
    await redis.set('vixd:v1:lease:calibrator', LEASE);
  });

  afterEach(async () => {
    redis.disconnect();
    await server.stop();
  });

  /** As the manual says that vixd publishes. */
  function publish(name, seq) {
    const key = `vixd:v1:${name}`;
    const text = JSON.stringify({ seq, status: 'ok', reasons: [], lease: LEASE });
    return redis.multi().set(key, text).sadd('vixd:v1:names', name).publish(key, text).exec();
  }

  async function follow(options = {}) {
    const seen = [];
    const onRecord = (name, { seq, status }) => seen.push(`${name} ${seq} ${status}`);
    const subscription = subscribe({ url: server.url, onRecord, ...options });
    onTestFinished(() => subscription.close());
    await eventually('the connection', () => subscription.connected);
    const heard = (line) => eventually(line, () => seen.includes(line));
    return { subscription, seen, heard };
  }

  it('gets the stored values and then the new ones, of the names and families that it wants', async () => {
    await Promise.all([publish('etp:VXX', 1), publish('curve', 1), publish('risk:a*', 1)]);
    const { seen, heard } = await follow({ names: ['etp', 'risk:a*'] });
    await Promise.all([publish('curve', 2), publish('risk:ab', 2), publish('etp:UVXY', 2)]);
    await heard('etp:UVXY 2 ok');
    expect(seen).toEqual(['etp:VXX 1 ok', 'risk:a* 1 ok', 'etp:UVXY 2 ok']);
  });

  it("passes over an older value, and another program's message", async () => {
    const { seen, heard } = await follow();
    await publish('curve', 5);
    await publish('curve', 4);
    for (const text of ['not JSON', 'null', '{"seq":9}'])
      await redis.publish('vixd:v1:curve', text);
    await publish('curve', 6);
    await heard('curve 6 ok');
    expect(seen).toEqual(['curve 5 ok', 'curve 6 ok']);
  });

  it('reads a large value whole when it is asked for, with the status that it was told of', async () => {
    const told = [];
    const onChange = (name, status, read) => told.push({ status, read });
    const { subscription } = await follow({ onRecord: undefined, onChange });
    const notes = ['A note may hold ,"lease":"x", too.'];
    const slices = Array.from({ length: 500 }, (_, t) => ({ t, lease: 'y' }));
    const record = { seq: 1, status: 'ok', reasons: [], notes, lease: LEASE, slices };
    const text = JSON.stringify(record);
    await redis.sadd('vixd:v1:names', 'smiles:VIX');
    await redis.publish('vixd:v1:smiles:VIX', text);
    await redis.publish('vixd:v1:smiles:VIX', text.replace('"seq":1', '"seq":2').slice(0, -1));
    await redis.del('vixd:v1:lease:calibrator');
    await eventually('the lapse', () => told.length === 2);
    expect(told.map(({ status }) => status)).toEqual(['ok', 'stale']);
    expect(told[0].read()).toEqual(record);
    expect(told[1].read()).toMatchObject({ seq: 1, status: 'stale', slices });
    expect(subscription.get('smiles:VIX')).toBe(told[1].read());
  });

  it('never reads a damaged value as ok', async () => {
    const { subscription } = await follow({ onRecord: undefined });
    const head = `{"seq":1,"status":"ok","reasons":[],"lease":"${LEASE}"`;
    await redis.publish('vixd:v1:curve', `${head},${'?'.repeat(5000)}}`);
    const { status } = await eventually('the value', () => subscription.get('curve'));
    expect(status).toBe('unavailable');

    await redis.publish('vixd:v1:curve', `${head.replace(':1,', ':2,')},"spot":20}`);
    await eventually('a whole value', () => subscription.get('curve').status === 'ok');
    await redis.publish('vixd:v1:curve', `${head.replace(':1,', ':3,')},${'?'.repeat(5000)}}`);
    await eventually('the damage', () => subscription.get('curve').status === 'stale');
    expect(subscription.get('curve').spot).toBe(20);
  });

  it.each([
    ['is gone', (key) => redis.del(key), /not running/],
    ['has been replaced', (key) => redis.set(key, 'calibrator/b-1'), /recovering/],
  ])('is told that a record is stale when its publisher %s', async (_, change, reason) => {
    await publish('curve', 1);
    const { subscription, heard } = await follow();
    await change('vixd:v1:lease:calibrator');
    await heard('curve 1 stale');
    expect(subscription.get('curve').reasons[0]).toMatch(reason);
    expect((await readRecords(redis)).curve).toEqual(subscription.get('curve'));
  });

  it('holds its values as stale through an outage, and then goes on', async () => {
    await publish('curve', 1);
    const connections = [];
    const { heard } = await follow({ onConnection: (isUp) => connections.push(isUp) });
    await server.process.stop('SIGKILL');
    await heard('curve 1 stale');
    await server.restart();
    await redis.set('vixd:v1:lease:calibrator', LEASE);
    await publish('curve', 2);
    await heard('curve 2 ok');
    await eventually('the news', () => connections.length === 3);
    expect(connections).toEqual([true, false, true]);
  });

  it('is told when a record is deleted', async () => {
    await publish('risk:closed', 1);
    const removed = [];
    const { subscription } = await follow({ onRemoved: (name) => removed.push(name) });
    await redis.multi().del('vixd:v1:risk:closed').srem('vixd:v1:names', 'risk:closed').exec();
    await eventually('the removal', () => removed.length > 0);
    expect([removed, subscription.names()]).toEqual([['risk:closed'], []]);
  });
});
