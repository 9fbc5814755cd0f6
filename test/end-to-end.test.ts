import { formatEvent, isoTime, type Quote } from '@vixd/market';
import { descriptorOf, envelopeSchema, isRecordName, type Published } from '@vixd/records';
import {
  Deployment,
  eventually,
  kcat,
  lacksCommand,
  lacksKafka,
  lacksRealData,
  readEvents,
  realData,
  runVixd,
  startKafka,
  startRedis,
  type KafkaBroker,
  type ServiceName,
} from '@vixd/testing';
import { Redis } from 'ioredis';
import { afterAll, beforeAll, describe, expect, it, onTestFinished } from 'vitest';

const isSkipped = lacksRealData() || lacksKafka() || lacksCommand('redis-server', 'kcat');

describe.skipIf(isSkipped)(
  'real quotes through Kafka, with each service in its own process',
  () => {
    let broker: KafkaBroker;

    beforeAll(async () => {
      broker = await startKafka();
    });

    afterAll(() => broker?.stop());

    /** A daemon with default settings, and a subscriber that uses nothing of ours to read it. */
    async function daemon(topic: string, ...names: ServiceName[]) {
      const server = await startRedis();
      const env = { VIXD_KAFKA_TOPIC: topic, VIXD_KAFKA_GROUP: topic };
      const addresses = { VIXD_REDIS_URL: server.url, VIXD_KAFKA_BROKERS: broker.brokers };
      const services = new Deployment({ ...env, ...addresses, VIXD_STALE_AFTER_SECONDS: '600' });
      const subscriber = new Redis(server.url);
      onTestFinished(async () => {
        subscriber.disconnect();
        await services.stop();
        await server.stop();
      });
      const received = new Map<string, Published>();
      await subscriber.psubscribe('vixd:v1:*');
      subscriber.on('pmessage', (_, channel, text) => {
        const name = channel.slice('vixd:v1:'.length);
        if (isRecordName(name)) received.set(name, JSON.parse(text));
      });
      await services.bringUp(...names);
      const feed = async (file: string) => {
        const { code, stderr } = await runVixd(['feed', file, '--kafka', broker.brokers], { env });
        expect(code, stderr).toBe(0);
      };
      /** Waits until these records all come from the book that holds this many events. */
      const settled = (count: number, wanted: string[]) =>
        eventually(`${wanted.join(', ')} from ${count} events`, () => {
          const status = received.get('status') as Published<'status'> | undefined;
          if (status?.quotes.accepted !== count) return false;
          const isFinal = (record?: Published) =>
            record?.snapshot === status.snapshot && ['ok', 'degraded'].includes(record.status);
          return wanted.every((name) => isFinal(received.get(name)));
        });
      return { received, feed, settled };
    }

    /** The share of quotes priced inside their spread, by a scorer that has no code of ours. */
    async function shareInside(quotes: Quote[], records: Map<string, Published>, market: string) {
      const { checkFit } = await import(realData('../tools/check-fit.mjs'));
      const events = quotes.map((quote) => JSON.parse(formatEvent(quote)));
      return checkFit(events, Object.fromEntries(records))[market].share;
    }

    it('give a plain subscriber the curve, both smiles, both surfaces and the joint fit', async () => {
      const { received, feed, settled } = await daemon('joint', 'ingest', 'calibrator', 'worker');
      const file = realData('quotes/joint-2026-09-10.jsonl');
      const quotes = readEvents(file);
      await feed(file);
      await settled(quotes.length, [
        'curve',
        'smiles:VIX',
        'smiles:VXX',
        'local-vol:VIX',
        'local-vol:VXX',
      ]);
      await eventually('a joint fit of both markets', () => {
        const slv = received.get('slv') as Published<'slv'> | undefined;
        return slv && slv.VIX.slices.length > 0 && slv.VXX.slices.length > 0;
      });

      for (const [name, record] of received) {
        if (!isRecordName(name)) continue;
        envelopeSchema.parse(record);
        descriptorOf(name).schema.parse(record);
      }
      expect(received.get('slv')?.asOf).toBe('2026-09-10T19:05:00.000Z');
      for (const market of ['VIX', 'VXX']) {
        expect(await shareInside(quotes, received, market)).toBeGreaterThanOrEqual(0.98);
      }
    });

    it("give VXX's published closing value of 2020-11-23", async () => {
      const { received, feed, settled } = await daemon('etp', 'ingest', 'calibrator');
      const file = realData('quotes/etp-2020-11-23.jsonl');
      await feed(file);
      await settled(readEvents(file).length, ['etp:VXX']);
      const { fairValue } = received.get('etp:VXX') as Published<'etp:VXX'>;
      expect(Math.abs(fairValue! - 18.3689)).toBeLessThan(0.003);
    });

    it("give a good fit at each of a day's 14 times, from another client's producer", async () => {
      const { received, settled } = await daemon('intraday', 'ingest', 'calibrator');
      const quotes = readEvents(realData('quotes/intraday-2021-04-26.jsonl'));
      const times = [...new Set(quotes.map(({ time }) => time))].sort();
      expect(times).toHaveLength(14);
      let count = 0;
      for (const time of times) {
        const moment = quotes.filter((quote) => quote.time === time);
        await kcat(broker.brokers, ['-P', '-t', 'intraday'], moment.map(formatEvent).join('\n'));
        await settled((count += moment.length), ['curve', 'smiles:VIX', 'local-vol:VIX']);
        expect(received.get('smiles:VIX')?.asOf).toBe(isoTime(time));
        const share = await shareInside(moment, received, 'VIX');
        expect(share, isoTime(time)).toBeGreaterThanOrEqual(0.95);
      }
    });
  },
);
