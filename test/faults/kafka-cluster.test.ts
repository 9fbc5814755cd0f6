import { formatEvent } from '@vixd/market';
import { QuoteStore } from '@vixd/store';
import {
  Deployment,
  eventually,
  kcat,
  lacksCommand,
  lacksKafka,
  paperDay,
  readEvents,
  runVixd,
  startKafkaCluster,
  startRedis,
} from '@vixd/testing';
import { Redis } from 'ioredis';
import kafkajs from 'kafkajs';
import { describe, expect, it, onTestFinished } from 'vitest';
import { RUNS_ALL_FAULTS } from './trial.ts';

const DAY = paperDay('2019-11-07');

describe.skipIf(!RUNS_ALL_FAULTS || lacksKafka() || lacksCommand('redis-server', 'kcat'))(
  'on three brokers',
  () => {
    it('topics get replicas, and losing a broker costs nothing, though a stranger loses its leader', async () => {
      const [cluster, server] = [await startKafkaCluster(), await startRedis()];
      const [{ brokers }, , third] = cluster;
      const admin = new kafkajs.Kafka({
        brokers: [brokers],
        logLevel: kafkajs.logLevel.NOTHING,
      }).admin();
      const redis = new Redis(server.url);
      const env = { VIXD_REDIS_URL: server.url, VIXD_KAFKA_BROKERS: brokers };
      const services = new Deployment(env);
      onTestFinished(async () => {
        redis.disconnect();
        await Promise.all([services.stop(), admin.disconnect()]);
        await Promise.all([server, ...cluster].map((one) => one.stop()));
      });
      const onBroker = (topic: string, id: number) => ({
        topic,
        replicaAssignment: [{ partition: 0, replicas: [id] }],
      });
      const topics = [onBroker('stranger', 3), onBroker('vixd.quotes.dead-letters', 1)];
      await admin.createTopics({ topics, waitForLeaders: false });
      const partitionsOf = async (name: string) => {
        const { topics } = JSON.parse(await kcat(brokers, ['-L', '-J']));
        return topics.find(({ topic }) => topic === name).partitions;
      };

      await services.bringUp('ingest');
      for (const topic of ['vixd.quotes', 'vixd.quotes.closes']) {
        for (const { replicas } of await partitionsOf(topic)) expect(replicas).toHaveLength(3);
      }
      const resources = [{ type: kafkajs.ConfigResourceTypes.TOPIC, name: 'vixd.quotes.closes' }];
      const config = await admin.describeConfigs({ resources, includeSynonyms: false });
      expect(config.resources[0].configEntries).toContainEqual(
        expect.objectContaining({ configName: 'min.insync.replicas', configValue: '2' }),
      );
      const { warnings } = JSON.parse((await runVixd(['status', '--json'], { env })).stdout);
      expect(warnings).toEqual([expect.stringMatching(/vixd.quotes.dead-letters has one replica/)]);

      await third.process.stop('SIGKILL');
      await eventually('no leader', async () => (await partitionsOf('stranger'))[0].leader === -1);
      const quotes = readEvents(DAY);
      const accepted = (count: number) =>
        eventually(
          `${count} quotes`,
          async () => (await new QuoteStore(redis).state())!.accepted >= count,
        );
      await kcat(brokers, ['-P', '-t', 'vixd.quotes'], quotes.map(formatEvent).join('\n'));
      await accepted(quotes.length);

      // Clients that start now meet the leaderless topic in their first question.
      await services.running('ingest')[0].process.stop();
      await services.bringUp('ingest');
      const feed = await runVixd(['feed', DAY], { env });
      expect(feed.code, feed.stderr).toBe(0);
      await accepted(2 * quotes.length);
    }, 400_000);
  },
);
