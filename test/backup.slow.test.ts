import { execFileSync } from 'node:child_process';
import { mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { POSITIONS_KEY, QUOTE_STORE_KEYS } from '@vixd/records';
import {
  Deployment,
  eventually,
  lacksCommand,
  lacksKafka,
  runVixd,
  startKafka,
  startRedis,
} from '@vixd/testing';
import { Redis } from 'ioredis';
import { describe, expect, it, onTestFinished } from 'vitest';
import { read } from './manual.ts';

const section = read('docs/operations.md').split('\n## Back up and restore\n')[1];
const [BACK_UP, RESTORE] = [...section.matchAll(/```sh\n(.+?)```/gs)].map(([, script]) => script);

const day = { ts: '2024-08-02T20:15:00Z', date: '2024-08-02' };
const CLOSES = [
  { ...day, kind: 'settlement', symbol: 'VX', expiry: '2024-08-21', last: 22.5 },
  { ...day, kind: 'nav', symbol: 'VXX', last: 62.5 },
  { ...day, kind: 'nav', symbol: 'VXZ', last: 5.5 },
];
const BOOKS = { carry: '[\n  {"symbol": "VXX", "quantity": -5}\n]\n', 'café "tail"': '[]' };

describe.skipIf(lacksKafka() || lacksCommand('redis-server', 'kcat'))("the manual's backup", () => {
  it('brings closes, withdrawals and positions to a new topic and a new Redis', async () => {
    const folder = mkdtempSync(join(tmpdir(), 'vixd-backup-'));
    const kafka = await startKafka();
    onTestFinished(() => (rmSync(folder, { recursive: true }), kafka.stop()));

    async function startSite(topic) {
      const server = await startRedis();
      const env = {
        VIXD_REDIS_URL: server.url,
        VIXD_KAFKA_BROKERS: kafka.brokers,
        VIXD_KAFKA_TOPIC: topic,
        VIXD_KAFKA_GROUP: topic,
      };
      const [services, redis] = [new Deployment(env), new Redis(server.url)];
      onTestFinished(() => (redis.disconnect(), services.stop().then(server.stop)));
      await services.bringUp('ingest');
      const run = (script) =>
        execFileSync('sh', ['-ec', script.replaceAll('vixd.quotes', topic)], {
          cwd: folder,
          env: { ...process.env, ...env },
        });
      return { env, redis, run, quotes: () => redis.hgetall(QUOTE_STORE_KEYS.quotes) };
    }

    const old = await startSite('old');
    const file = join(folder, 'closes.jsonl');
    writeFileSync(file, CLOSES.map((close) => JSON.stringify(close)).join('\n'));
    expect((await runVixd(['feed', file], old)).code).toBe(0);
    await eventually('the closes', async () => Object.keys(await old.quotes()).length === 3);
    expect((await runVixd(['withdraw', 'VXZ', day.date, '5.5'], old)).code).toBe(0);
    await old.redis.hset(POSITIONS_KEY, BOOKS);
    await eventually('a backup with the withdrawal', () => {
      old.run(BACK_UP);
      return readFileSync(join(folder, 'closes.tsv'), 'utf8').includes('withdrawal');
    });

    const fresh = await startSite('fresh');
    fresh.run(RESTORE);
    await eventually('the same closes', async () => {
      expect(await fresh.quotes()).toEqual(await old.quotes());
      return true;
    });
    const closes = Object.values(await fresh.quotes()).map((text) => JSON.parse(text));
    const standing = closes.filter(({ kind }) => kind !== 'withdrawal');
    expect(standing.map(({ last }) => last).sort()).toEqual([22.5, 62.5]);
    expect(await fresh.redis.hgetall(POSITIONS_KEY)).toEqual(BOOKS);
  }, 300_000);
});
