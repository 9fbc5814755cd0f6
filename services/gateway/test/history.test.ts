import { historyKey } from '@vixd/records';
import { HistoryWriter } from '@vixd/store';
import { eventually, lacksCommand } from '@vixd/testing';
import { afterAll, beforeAll, beforeEach, describe, expect, it } from 'vitest';
import { runGateway } from './running-gateway.ts';

describe.skipIf(lacksCommand('redis-server'))("the day's history", () => {
  let gateway;
  beforeAll(async () => (gateway = await runGateway()));
  beforeEach(() => gateway.redis.del(historyKey('etp:VXX')));
  afterAll(() => gateway.stop());

  const at = (time, fairValue, fields = {}) => ({
    asOf: new Date(time).toISOString(),
    origin: 'replay',
    status: 'ok',
    fairValue,
    marketPrice: null,
    ...fields,
  });

  async function write(records) {
    const writer = new HistoryWriter(gateway.redis, gateway.context.log);
    for (const record of records) writer.note('etp:VXX', record);
    await writer.close();
  }

  async function fairValuesUpTo(time) {
    const { seq } = await gateway.publish('etp:VXX', at(time, 0));
    await eventually('it', async () => (await gateway.json('/v1/records/etp:VXX')).seq === seq);
    const { samples } = await gateway.json('/v1/history/etp:VXX');
    return samples.map(({ values }) => values.fairValue);
  }

  it('keeps the last value of each ten seconds, however often it is written', async () => {
    const morning = [1, 9, 10, 25].map((second) =>
      at(Date.UTC(2021, 3, 26, 14, 0, second), second),
    );
    await write(morning);
    await write(morning);
    expect(await fairValuesUpTo('2021-04-26T16:00Z')).toEqual([9, 10, 25]);
  });

  it("runs from New York's midnight, across that of UTC", async () => {
    const times = ['26T03:59Z', '26T04:01Z', '26T23:59Z', '27T00:01Z'];
    await write(times.map((time, index) => at(`2021-04-${time}`, index)));
    expect(await fairValuesUpTo('2021-04-27T01:00Z')).toEqual([1, 2, 3]);
  });

  it('leaves out stale values, other origins and the rest of an earlier replay', async () => {
    await write([
      at('2021-04-26T14:00Z', 1, { status: 'degraded' }),
      at('2021-04-26T14:10Z', 2, { status: 'stale' }),
      at('2021-04-26T14:20Z', 3, { origin: 'simulated' }),
      at('2021-04-26T19:00Z', 4),
    ]);
    await gateway.redis.hset(historyKey('etp:VXX'), 'stray', '{');
    expect(await fairValuesUpTo('2021-04-26T15:00Z')).toEqual([1]);
  });

  it('holds one day at most, and expires', async () => {
    const start = Date.UTC(2021, 3, 26);
    await write(Array.from({ length: 40_000 }, (_, step) => at(start + 7000 * step, step)));
    expect(await gateway.redis.hlen(historyKey('etp:VXX'))).toBe(86_400 / 10);
    expect(await gateway.redis.ttl(historyKey('etp:VXX'))).toBeGreaterThan(86_400);
  });

  it('writes what it noted while Redis was away', async () => {
    const writer = new HistoryWriter(gateway.redis, gateway.context.log);
    await gateway.server.process.stop('SIGKILL');
    writer.note('etp:VXX', at('2021-04-26T14:00Z', 5));
    await writer.close();
    await gateway.server.restart();
    await eventually('Redis', () => gateway.redis.ping());
    await writer.close();
    expect(await gateway.redis.hvals(historyKey('etp:VXX'))).toEqual([
      expect.stringContaining('"fairValue":5'),
    ]);
  });
});
