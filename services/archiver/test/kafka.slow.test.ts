import { mkdtempSync, readdirSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { Archive } from '@vixd/archive';
import {
  Deployment,
  eventually,
  kcat,
  lacksCommand,
  lacksKafka,
  startKafka,
  startRedis,
} from '@vixd/testing';
import { afterAll, beforeAll, describe, expect, it, onTestFinished } from 'vitest';
import { duckdb } from './readers.ts';

const START = Date.parse('2026-03-04T15:00:00Z');
const isSkipped = lacksKafka() || lacksCommand('redis-server', 'kcat', 'python3');

/** Each has its number as its price. They alternate between two days and two markets, so a commit has four files. */
const numbered = (from, count) =>
  Array.from({ length: count }, (_, index) => {
    const number = from + index + 1;
    const ts = new Date(START + number + (number % 2) * 86_400_000).toISOString();
    const origin = number % 3 === 0 ? 'simulated' : undefined;
    return { ts, kind: 'etp', symbol: `S${number % 50}`, last: number, origin };
  });

describe.skipIf(isSkipped)('the archiver', () => {
  let kafka, redis;
  beforeAll(async () => {
    [kafka, redis] = await Promise.all([startKafka(), startRedis()]);
  });
  afterAll(() => Promise.all([kafka.stop(), redis.stop()]));

  function deploy(topic) {
    const root = mkdtempSync(join(tmpdir(), 'vixd-archive-'));
    const deployment = new Deployment({
      ...{ VIXD_KAFKA_BROKERS: kafka.brokers, VIXD_KAFKA_TOPIC: topic, VIXD_REDIS_URL: redis.url },
      ...{ VIXD_ARCHIVE: root, VIXD_ARCHIVE_FLUSH_SECONDS: '0.05' },
    });
    onTestFinished(() => deployment.stop().then(() => rmSync(root, { recursive: true })));
    const send = (events, to = topic) => {
      const lines = events.map((event) => `${event.symbol}|${JSON.stringify(event)}\n`);
      return kcat(kafka.brokers, ['-P', '-t', to, '-K', '|'], lines.join(''));
    };
    const start = async () => {
      const archiver = await deployment.start('archiver');
      await archiver.ready();
      return archiver;
    };
    return { root, send, start };
  }

  const tally = async (root) => {
    const files = `'${root}/*/quotes/*/*.parquet'`;
    return (await duckdb(`select count(*), count(distinct last), max(last) from ${files}`))[0];
  };
  const storedCount = async (root) => {
    let count = 0;
    for (const { quotes } of ['real', 'simulated'].map((market) => new Archive(root, market))) {
      for (const day of await quotes.days()) count += (await quotes.extentOf(day)).quotes;
    }
    return count;
  };

  it('can be killed at any moment with no quote lost or doubled, as DuckDB confirms', async () => {
    const { root, send, start } = deploy('killed');
    const isCommitting = () =>
      readdirSync(join(root, 'writer'), { recursive: true }).some((name) =>
        name.endsWith('.staged'),
      );
    let sent = 0;
    for (let round = 0; round < 6; round++) {
      const archiver = await start();
      const before = await storedCount(root);
      let isSending = true;
      const sending = (async () => {
        for (; isSending; sent += 500) await send(numbered(sent, 500)).then(() => sleep(100));
      })();
      try {
        await eventually('a commit', async () => (await storedCount(root)) > before);
        // Half of the kills come in the middle of a commit, and the others whenever they do.
        if (round % 2 === 0) await eventually('files that are being staged', isCommitting);
        else await sleep(300 * Math.random());
        await archiver.process.stop('SIGKILL');
      } finally {
        isSending = false;
        await sending;
      }
      const [rows, distinct] = await tally(root);
      expect(rows).toBe(distinct);
    }
    const archiver = await start();
    await eventually('every quote', async () => (await storedCount(root)) >= sent);
    expect(await archiver.metric('vixd_archive_lost_total')).toBe(0);
    expect(await archiver.process.stop()).toBe(0);
    expect(await tally(root)).toEqual([sent, sent, sent]);
  }, 600_000);

  it('waits while it cannot write, and takes each close once from whichever topic still has it', async () => {
    const { root, send, start } = deploy('blocked');
    const nav = (date) => ({ ts: `${date}T21:00:00Z`, kind: 'nav', symbol: 'VXX', date, last: 30 });
    const archiver = await start();
    writeFileSync(join(root, 'real'), 'in the way');
    await send([nav('2026-03-03'), { symbol: 'not an event' }, ...numbered(0, 100)]);
    await send([nav('2026-03-02'), nav('2026-03-03')], 'blocked.closes');
    await eventually('a problem', async () => /cannot be written/.test(await archiver.problems()));
    expect(await archiver.metric('vixd_archive_write_failures_total')).toBeGreaterThan(0);
    rmSync(join(root, 'real'));
    await archiver.ready();
    const { quotes } = new Archive(root, 'real');
    await eventually('both closes', async () => (await quotes.closes()).length === 2);
    await archiver.process.stop();
    expect(await tally(root)).toEqual([100, 100, 100]);
    expect(await duckdb(`select count(*) from '${root}/real/closes/*.parquet'`)).toEqual([[2]]);
  }, 300_000);
});
