import { fileURLToPath } from 'node:url';
import { kafkaSettings, kafkaSink, type QuoteSink } from '@vixd/quote-log';
import { builtFile, commonSettings, createContext } from '@vixd/service';
import {
  Deployment,
  lacksCommand,
  lacksKafka,
  startKafka,
  startRedis,
  TestProcess,
  type KafkaBroker,
  type RedisServer,
} from '@vixd/testing';
import { Redis } from 'ioredis';

/** All that a desk runs, but for the feed and the archiver. */
export const SERVICES = ['ingest', 'calibrator', 'worker', 'risk', 'gateway'] as const;

/** One measurement's own Redis, topic and processes, on the suite's broker. */
export class Stand {
  readonly redis: Redis;
  readonly services: Deployment;
  readonly server: RedisServer;
  readonly sink: QuoteSink;
  readonly kafka: { brokers: string; topic: string };
  readonly #relayArgs: string[];
  readonly #relays: TestProcess[] = [];

  constructor(server: RedisServer, sink: QuoteSink, brokers: string, topic: string) {
    this.server = server;
    this.sink = sink;
    this.kafka = { brokers, topic };
    this.redis = new Redis(server.url, { protocol: 2 });
    this.#relayArgs = [fileURLToPath(builtFile('bare-relay.js')), brokers, topic, server.url];
    this.services = new Deployment({
      VIXD_REDIS_URL: server.url,
      VIXD_KAFKA_BROKERS: brokers,
      VIXD_KAFKA_TOPIC: topic,
      VIXD_KAFKA_GROUP: topic,
      VIXD_SAMPLE_BOOK: 'true',
    });
  }

  startRelay(from: 'start' | 'end'): TestProcess {
    const relay = new TestProcess(process.execPath, [...this.#relayArgs, from]);
    this.#relays.push(relay);
    return relay;
  }

  async stop(): Promise<void> {
    const relays = this.#relays.map((relay) => relay.stop('SIGKILL'));
    await Promise.all([this.services.stop(), this.sink.close(), ...relays]);
    this.redis.disconnect();
    await this.server.stop();
  }
}

export type OnStand = <Result>(measure: (stand: Stand) => Promise<Result>) => Promise<Result>;

/** Runs a suite beside a real broker. Without the servers it says so and does nothing. */
export async function withBroker(suite: (onStand: OnStand) => Promise<void>): Promise<void> {
  if (lacksKafka() || lacksCommand('redis-server', 'kcat')) return;
  const broker = await startKafka();
  let stands = 0;
  try {
    await suite(async (measure) => {
      const stand = await openStand(broker, `bench-${(stands += 1)}`);
      return measure(stand).finally(() => stand.stop());
    });
  } finally {
    await broker.stop();
  }
}

async function openStand({ brokers }: KafkaBroker, kafkaTopic: string): Promise<Stand> {
  const context = createContext(commonSettings.parse({ logLevel: 'error' }));
  const sink = await kafkaSink(context, kafkaSettings.parse({ kafkaBrokers: brokers, kafkaTopic }));
  return new Stand(await startRedis(), sink, brokers, kafkaTopic);
}
