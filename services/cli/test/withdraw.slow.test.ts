import { mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { readRecords } from '@vixd/subscriber';
import { eventually, lacksCommand, runVixd, startRedis, startVixd } from '@vixd/testing';
import { Redis } from 'ioredis';
import { describe, expect, it, onTestFinished } from 'vitest';

const close = { ts: '2021-04-23T20:15:00Z', date: '2021-04-23' };
const settlement = (expiry, last) => ({ ...close, kind: 'settlement', symbol: 'VX', expiry, last });
const future = (expiry, last) => ({
  ts: '2021-04-26T15:00:00Z',
  kind: 'future',
  symbol: 'VX',
  expiry,
  last,
});

/** Neither future has moved, so VXX's fair value is its closing value, less three days of fees. */
const DAY = [
  { ...close, kind: 'nav', symbol: 'VXX', last: 40 },
  settlement('2021-05-19', 20),
  settlement('2021-06-16', 22),
  { ...settlement('2021-05-19', 19), ts: '2021-04-23T21:00:00Z' },
  future('2021-05-19', 20),
  future('2021-06-16', 22),
];

it.each([
  [['VIX', '2021-04-23', '20'], /neither a future .* nor a product/],
  [['VXX', '23/04/2021', '20'], /date must be YYYY-MM-DD/],
  [['VXX', '2021-04-23', '32,86'], /value must be a number/],
  [['VXX', '2199-04-23', '20'], /in the future/],
])('refuses %j with a sentence', async (args, message) => {
  expect(await runVixd(['withdraw', ...args, '--redis', 'redis://127.0.0.1:1'])).toMatchObject({
    code: 2,
    stderr: expect.stringMatching(message),
  });
});

describe.skipIf(lacksCommand('redis-server'))('vixd up without Kafka', () => {
  const fileOf = (events) => {
    const folder = mkdtempSync(join(tmpdir(), 'vixd-withdraw-'));
    onTestFinished(() => rmSync(folder, { recursive: true }));
    writeFileSync(join(folder, 'day.jsonl'), events.map((one) => JSON.stringify(one)).join('\n'));
    return join(folder, 'day.jsonl');
  };

  async function daemonOn(events) {
    const server = await startRedis();
    const redis = new Redis(server.url);
    const env = { VIXD_REDIS_URL: server.url, VIXD_STALE_AFTER_SECONDS: '600', VIXD_JOBS: 'slv' };
    const args = ['up', '--port', '0', '--speed', 'max', '--replay', fileOf(events)];
    const up = startVixd(args, { env: { ...env, VIXD_SAMPLE_BOOK: 'false' } });
    onTestFinished(async () => {
      await up.stop();
      redis.disconnect();
      await server.stop();
    });
    const fairValue = (accepts) =>
      eventually('the fair value', async () => {
        const record = (await readRecords(redis))['etp:VXX'];
        return record.status !== 'stale' && accepts(record.fairValue);
      });
    return { redis, fairValue, withdraw: (...args) => runVixd(['withdraw', ...args], { env }) };
  }

  it('goes back to the settlement that a wrong one displaced, even after Redis is emptied', async () => {
    const { redis, fairValue, withdraw } = await daemonOn(DAY);
    const isRight = (value) => Math.abs(value - 40) < 0.01;
    await fairValue((value) => value > 41);
    for (const typed of [[], ['19.5']]) {
      expect(await withdraw('vxk21', '2021-04-23', ...typed)).toMatchObject({
        code: 2,
        stderr: expect.stringContaining('holds 19 as the settlement of VX:2021-05-19'),
      });
    }
    expect((await withdraw('VXK21', '2021-04-23', '19')).stdout).toMatch(/^Withdrew 19.*holds 20 /);
    await fairValue(isRight);
    expect((await withdraw('VXK21', '2021-04-23', '19')).stdout).toMatch(/withdrawn already/);

    await redis.flushall();
    await fairValue(isRight);
  });
});
