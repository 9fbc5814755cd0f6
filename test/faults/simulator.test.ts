import { formatEvent, snapshotOf, type Quote } from '@vixd/market';
import { readRecords, subscribe } from '@vixd/subscriber';
import {
  Deployment,
  eventually,
  kcat,
  lacksCommand,
  lacksKafka,
  runVixd,
  startKafka,
  startRedis,
} from '@vixd/testing';
import { Redis } from 'ioredis';
import { describe, expect, it, onTestFailed, onTestFinished } from 'vitest';

const close = { time: Date.parse('2021-04-23T20:15:00Z'), date: '2021-04-23' };
const time = Date.parse('2021-04-26T15:00:00Z');

/** Neither future has moved since the close, so VXX is worth its closing value, less a little in fees. */
const REAL: Quote[] = [
  { ...close, kind: 'nav', symbol: 'VXX', last: 44.83 },
  ...Object.entries({ '2021-05-19': 20, '2021-06-16': 22 }).flatMap(([expiry, last]): Quote[] => [
    { ...close, kind: 'settlement', symbol: 'VX', expiry, last },
    { time, kind: 'future', symbol: 'VX', expiry, last },
  ]),
];

describe.skipIf(lacksKafka() || lacksCommand('redis-server', 'kcat'))(
  'a simulator that is left running',
  () => {
    it('gives way to real quotes, hides no silence, and stays out of a rebuild', async () => {
      const [broker, server] = await Promise.all([startKafka(), startRedis()]);
      const env = { VIXD_REDIS_URL: server.url, VIXD_KAFKA_BROKERS: broker.brokers };
      const services = new Deployment({
        ...env,
        VIXD_STALE_AFTER_SECONDS: '12',
        VIXD_FIT_INTERVAL_MS: '2000',
      });
      const redis = new Redis(server.url);
      const published = [];
      const reader = subscribe({
        url: server.url,
        onRecord: (name, record) => published.push({ name, ...record }),
      });
      onTestFailed(() =>
        console.error(
          published
            .slice(-20)
            .map(({ name, origin, status, reasons }) => [name, origin, status, reasons].join()),
        ),
      );
      onTestFinished(async () => {
        reader.close();
        redis.disconnect();
        await Promise.all([services.stop(), broker.stop(), server.stop()]);
      });
      const send = (quotes: Quote[]) =>
        kcat(broker.brokers, ['-P', '-t', 'vixd.quotes'], quotes.map(formatEvent).join('\n'));
      const fairValue = (value: number) =>
        eventually(`a fair value of ${value}`, () => {
          const record = reader.get('etp:VXX');
          return record.origin === 'live' && Math.abs(record.fairValue - value) < 0.01 && record;
        });

      await services.bringUp('ingest', 'calibrator', 'feed');
      await eventually('the demo', () => reader.get('smiles:VIX')?.slices.length);
      await send(REAL);
      await fairValue(44.83);
      await eventually('no simulated record', async () =>
        Object.values(await readRecords(redis)).every(({ origin }) => origin === 'live'),
      );
      expect(reader.get('curve').snapshot).toBe(snapshotOf(REAL).id);
      // The simulator's options would have added forwards of their own.
      const curves = published.filter(({ name, origin }) => name === 'curve' && origin === 'live');
      expect(
        curves.flatMap(({ points }) => points).filter(({ expiry }) => expiry > '2022'),
      ).toEqual([]);
      published.length = 0;

      await eventually('the silence to show', () =>
        /feed is silent/.test(reader.get('curve').reasons[0]),
      );
      expect((await runVixd(['status'], { env })).stdout).toMatch(/stop the simulator/);

      await send([{ ...REAL[0], time: close.time + 1, last: 32.86 }]);
      await fairValue(32.86);
      const { stdout } = await runVixd(['withdraw', 'VXX', close.date, '32.86'], { env });
      expect(stdout).toContain('holds 44.83');
      const { lease } = await fairValue(44.83);

      await redis.flushall();
      await eventually('a rebuild', () => {
        const { lease: next, reasons } = reader.get('etp:VXX');
        return next !== lease && !/quote store|cache|catching up|break/.test(reasons.join());
      });
      await fairValue(44.83);
      expect(published.filter(({ origin }) => origin !== 'live')).toEqual([]);
    }, 300_000);
  },
);
