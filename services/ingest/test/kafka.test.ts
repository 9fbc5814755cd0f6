import { formatEvent, isoTime, slotOf, type Quote } from '@vixd/market';
import { kafkaSettings, kafkaSink } from '@vixd/quote-log';
import { QUOTE_STORE_KEYS } from '@vixd/records';
import { QuoteStore } from '@vixd/store';
import {
  eventually,
  freePort,
  interleaveTransactions,
  kcat,
  lacksCommand,
  lacksKafka,
  runVixd,
  startKafka,
  startRedis,
  type KafkaBroker,
} from '@vixd/testing';
import kafkajs, { type Admin } from 'kafkajs';
import { afterAll, beforeAll, describe, expect, it, onTestFinished } from 'vitest';
import {
  chain,
  clientOn,
  CLOSES,
  contextOn,
  followerOn,
  ingestOn,
  nav,
  NOON,
  option,
  simulated,
} from './rig.ts';

describe.skipIf(lacksKafka() || lacksCommand('redis-server', 'kcat'))('ingest on Kafka', () => {
  let broker: KafkaBroker;
  let client: kafkajs.Kafka;
  let admin: Admin;
  let topics = 0;

  beforeAll(async () => {
    broker = await startKafka();
    client = new kafkajs.Kafka({ brokers: [broker.brokers], logLevel: kafkajs.logLevel.NOTHING });
    admin = client.admin();
  });

  afterAll(async () => {
    await admin?.disconnect();
    await broker?.stop();
  });

  /** A topic, a group and a Redis of the test's own. */
  async function pipeline() {
    const topic = `quotes-${(topics += 1)}`;
    const settings = { kafkaBrokers: broker.brokers, kafkaTopic: topic, kafkaGroup: topic };
    const server = await startRedis();
    onTestFinished(() => server.stop());
    const sink = await kafkaSink(await contextOn(server.url), kafkaSettings.parse(settings));
    onTestFinished(() => sink.close());
    const run = (args: string[], input?: string | Buffer) => kcat(broker.brokers, args, input);
    return {
      topic,
      sink,
      url: server.url,
      redis: clientOn(server.url),
      follower: await followerOn(server.url),
      async start() {
        const ingest = await ingestOn(server.url, settings);
        await eventually('ingest to be ready', () => ingest.problems().length === 0);
        return ingest;
      },
      produce: (input: string | Buffer, ...args: string[]) =>
        run(['-P', '-t', topic, ...args], input),
      async consume(suffix: string) {
        const text = await run(['-C', '-e', '-t', `${topic}.${suffix}`]);
        return text.split('\n').flatMap((line) => (line ? [JSON.parse(line)] : []));
      },
    };
  }

  const lines = (quotes: Quote[]) => quotes.map(formatEvent).join('\n');

  /** Does what retention does in time. */
  async function expire(topic: string) {
    const ends = await admin.fetchTopicOffsets(topic);
    await admin.deleteTopicRecords({ topic, partitions: ends });
  }

  async function create(topic: string, numPartitions: number) {
    const topics = [{ topic, numPartitions }];
    await eventually('a new topic', () => admin.createTopics({ topics, waitForLeaders: false }));
    await eventually('its leaders', () =>
      kcat(broker.brokers, ['-C', '-e', '-t', topic]).then(() => true),
    );
  }

  it('reads batches that another client compressed with gzip, snappy, lz4 and zstd', async () => {
    const { start, produce, follower } = await pipeline();
    await start();
    for (const [index, codec] of ['gzip', 'snappy', 'lz4', 'zstd'].entries()) {
      const quotes = chain(3000, NOON + index, 1 + index);
      // librdkafka sends a batch uncompressed if it doubts the broker, so check what it did.
      const log = await produce(lines(quotes), '-z', codec, '-X', 'linger.ms=200', '-d', 'msg');
      expect(log).toMatch(new RegExp(`Produce MessageSet .* ${codec}\\)`));
      await follower.holds(quotes);
    }
    expect(follower.feed.accepted + (follower.feed.rejected['out-of-order'] ?? 0)).toBe(12_000);
  });

  it('sends each bad message to the dead-letter topic once, with its reason', async () => {
    const { start, produce, consume, follower, redis, topic } = await pipeline();
    await start();
    const event = JSON.parse(formatEvent(option(10, NOON + 1)));
    const bad = [
      ['malformed', '{"ts":'],
      ['malformed', '[]'],
      ['malformed', '\u0000\u00ff\u0001'],
      ['unknown-kind', JSON.stringify({ ...event, kind: 'swap' })],
      ['bad-time', JSON.stringify({ ...event, ts: 'noon' })],
      ['bad-field', JSON.stringify({ ...event, strike: -1 })],
      ['crossed', JSON.stringify({ ...event, bid: 9 })],
      ['future-dated', JSON.stringify({ ...event, ts: isoTime(Date.now() + 3_600_000) })],
      ['oversized', JSON.stringify({ ...event, padding: 'x'.repeat(900_000) })],
    ];
    const good = chain(bad.length, NOON);
    const mixed = bad.flatMap(([, text], index) => [text, formatEvent(good[index])]);
    await produce(mixed.join('\n'), '-p', '0');
    await produce('tombstone:\n', '-p', '0', '-K', ':', '-Z');
    await eventually('the tombstone', () => follower.feed.rejected.malformed === 4);
    await follower.holds(good);

    await redis.flushall();
    await eventually(
      'a rebuild',
      async () => (await redis.hlen(QUOTE_STORE_KEYS.quotes)) === good.length,
    );
    const letters = await consume('dead-letters');
    expect(letters.map(({ reason }) => reason)).toEqual([...bad.map(([why]) => why), 'malformed']);
    expect(letters[6]).toMatchObject({ topic, partition: 0, offset: 12, excerpt: bad[6][1] });
    expect(letters[6].detail).toBe('bid 9 is above ask 1.25');
  });

  it('keeps the newest quote across two processes and producers that key differently', async () => {
    const { start, produce, sink, follower } = await pipeline();
    await Promise.all([start(), start()]);
    await sink.send(chain(200, NOON + 2, 3));
    for (const partition of ['0', '1', '2', '3']) {
      await produce(lines([...chain(200, NOON + 1, 2), ...chain(200, NOON)]), '-p', partition);
    }
    await eventually('every event to be counted', () => {
      const { accepted, rejected } = follower.feed;
      return accepted + (rejected['out-of-order'] ?? 0) === 200 + 4 * 400;
    });
    await follower.holds(chain(200, NOON + 2, 3));
  });

  it('restores closes and the rate after both the quote topic and Redis have lost them', async () => {
    const { start, sink, follower, redis, topic, consume } = await pipeline();
    const first = await start();
    await sink.send([...CLOSES, ...CLOSES, ...chain(5, NOON - 1)]);
    await follower.holds([...CLOSES, ...chain(5, NOON - 1)]);
    await first.stop();
    await expire(topic);
    await redis.flushall();

    await sink.send(chain(3, NOON));
    await start();
    await follower.holds([...CLOSES, ...chain(3, NOON)]);
    expect(await consume('closes')).toHaveLength(CLOSES.length);
  });

  it('does not take a rebuild for a sign that the feed is alive', async () => {
    const { start, sink, follower } = await pipeline();
    await sink.send(chain(20, NOON));
    const sentBy = Date.now();
    await start();
    await follower.holds(chain(20, NOON));
    expect(follower.feed.lastReceivedAt).toBeLessThanOrEqual(sentBy);
  });

  it('counts the events that expired while it was down, and goes on', async () => {
    const { start, sink, follower, topic } = await pipeline();
    await (await start()).stop();
    await sink.send(chain(20, NOON));
    await expire(topic);
    await sink.send(chain(4, NOON + 1));

    const { context } = await start();
    await follower.holds(chain(4, NOON + 1));
    expect(await context.metrics.metrics()).toContain('vixd_ingest_skipped_total 20');
  });

  it('starts again from the beginning of a topic that was deleted and made anew', async () => {
    const { start, sink, follower, topic } = await pipeline();
    await start();
    await sink.send(chain(200, NOON));
    await follower.holds(chain(200, NOON));
    await admin.deleteTopics({ topics: [topic] });

    await sink.send(chain(8, NOON + 1));
    await follower.holds([...chain(200, NOON), ...chain(8, NOON + 1)]);
  });

  it('takes committed transactions, leaves aborted ones, and is level after both', async () => {
    const { start, follower, topic, redis } = await pipeline();
    await start();
    const createPartitioner = kafkajs.Partitioners.DefaultPartitioner;
    const producer = client.producer({ transactionalId: topic, createPartitioner });
    await producer.connect();
    onTestFinished(() => producer.disconnect());
    for (const [bid, ending] of [
      [1, 'commit'],
      [2, 'abort'],
    ] as const) {
      const transaction = await producer.transaction();
      const messages = chain(5, NOON + bid, bid).map((quote) => ({ value: formatEvent(quote) }));
      await transaction.send({
        topic,
        messages: messages.map((one) => ({ ...one, partition: 0 })),
      });
      await transaction[ending]();
    }
    // Each transaction is five events and a marker.
    await eventually('the last marker', async () => {
      const partitions = (await new QuoteStore(redis).state())!.partitions.values();
      return [...partitions].some(({ offset }) => offset === 12);
    });
    await follower.holds(chain(5, NOON + 1));
  });

  it('leaves out both of two aborted transactions that overlap', async () => {
    const { start, sink, follower, topic } = await pipeline();
    await sink.send(chain(2, NOON));
    const [a, b, kept] = [option(10, NOON + 2, 7), option(11, NOON + 2, 8), option(12, NOON + 1)];
    await interleaveTransactions(broker.brokers, topic, [a, b, kept].map(formatEvent));
    await start();
    await follower.holds([...chain(2, NOON), kept]);
  });

  it('loses only a damaged batch, and names and counts it', async () => {
    const { start, follower, topic, consume } = await pipeline();
    await create(topic, 2);
    const producer = client.producer({
      createPartitioner: kafkajs.Partitioners.DefaultPartitioner,
    });
    await producer.connect();
    onTestFinished(() => producer.disconnect());
    const send = (partition: number, quotes: Quote[]) =>
      producer.send({
        topic,
        messages: quotes.map((quote) => ({ partition, value: formatEvent(quote) })),
      });
    await send(0, chain(3, NOON));
    await send(0, chain(4, NOON + 1, 5.5));
    await send(0, [option(20, NOON)]);
    await send(1, [option(21, NOON)]);
    broker.damage(`${topic}-0`, '"bid":5.5', '"bid":3.5');

    const { context } = await start();
    await follower.holds([...chain(3, NOON), option(20, NOON), option(21, NOON)]);
    expect(follower.feed.rejected).toEqual({ damaged: 4 });
    expect(await context.metrics.metrics()).toContain('rejected_total{reason="damaged"} 4');
    expect(await consume('dead-letters')).toMatchObject([
      { reason: 'damaged', topic, partition: 0, offset: 3, lastOffset: 6 },
    ]);
  });

  it('reads partitions that are added while it runs', async () => {
    const { start, produce, follower, topic } = await pipeline();
    await start();
    await admin.createPartitions({ topicPartitions: [{ topic, count: 6 }] });
    await eventually('the partition', () =>
      produce(lines(chain(5, NOON)), '-p', '5').then(() => 1),
    );
    await follower.holds(chain(5, NOON));
  });

  it('reads all of a topic that was made anew and filled past its offset while it was down', async () => {
    const { start, produce, follower, topic, consume } = await pipeline();
    const first = await start();
    await produce(lines(chain(5, NOON)), '-p', '0');
    await follower.holds(chain(5, NOON));
    await first.stop();
    await admin.deleteTopics({ topics: [topic] });
    await create(topic, 4);
    await produce(lines([...CLOSES, ...chain(8, NOON + 1)]), '-p', '0');

    await start();
    await follower.holds([...CLOSES, ...chain(8, NOON + 1)]);
    expect(await consume('closes')).toHaveLength(CLOSES.length);
  });

  it('says why it cannot create a topic with more replicas than brokers', async () => {
    const settings = {
      kafkaBrokers: broker.brokers,
      kafkaTopic: 'wide',
      kafkaReplicationFactor: 3,
    };
    const context = await contextOn('redis://127.0.0.1');
    const sink = await kafkaSink(context, kafkaSettings.parse(settings), { patienceMs: 1 });
    await expect(sink.send(chain(1, NOON))).rejects.toThrow(
      'wide cannot be created: VIXD_KAFKA_REPLICATION_FACTOR is 3, and 1 broker is up',
    );
  });

  it('restores the real closes of a Redis and topics that version 0.1 mixed', async () => {
    const { start, sink, follower, redis, topic, consume } = await pipeline();
    const [real, invented] = [nav(44.83), simulated(nav(32.86, NOON - 1))];
    const first = await start();
    await sink.send([real, ...chain(3, NOON)]);
    await follower.holds([real, ...chain(3, NOON)]);
    await first.stop();
    await expire(topic);
    await sink.send([invented, ...chain(9, NOON + 1, 2).map(simulated), ...chain(3, NOON)]);
    await kcat(broker.brokers, ['-P', '-t', `${topic}.closes`], formatEvent(invented));
    await redis
      .multi()
      .hset(QUOTE_STORE_KEYS.quotes, slotOf(invented), JSON.stringify(invented))
      .hdel(QUOTE_STORE_KEYS.state, 'market')
      .exec();

    await start();
    await follower.holds([real, ...chain(3, NOON)]);
    await redis.flushall();
    await sink.send([option(10, NOON + 2)]);
    await follower.holds([real, ...chain(3, NOON), option(10, NOON + 2)]);
    expect(await consume('closes')).toHaveLength(2);
  });

  it('keeps a close withdrawn through a rebuild from the topic of closes, compacted or not', async () => {
    const { start, sink, follower, redis, topic, url } = await pipeline();
    const [wrong, right] = [nav(32.86, NOON - 1), nav(44.83)];
    const navs = () => !follower.feed.catchingUp && follower.cache.ticks()?.closes.navs;
    await start();
    await sink.send([wrong, option(10, NOON)]);
    await follower.holds([wrong, option(10, NOON)]);
    const withdraw = (...args: string[]) =>
      runVixd(['withdraw', 'VXX', '2021-04-23', ...args], { env: { VIXD_KAFKA_TOPIC: topic } });
    expect((await withdraw('32.86', '--kafka', broker.brokers)).code).toBe(0);
    await eventually('no closing value', () => navs() && !navs().VXX);

    // The right value is dated before the wrong one, which the vendor then repeats.
    await sink.send([right, { ...wrong, time: NOON }]);
    await eventually('the right value', () => navs().VXX[0].last === 44.83);
    expect((await withdraw('44.83', '--redis', url)).stdout).toMatch(/^Withdrew.* holds nothing/);
    expect((await withdraw('44.83', '--undo', '--redis', url)).stdout).toContain('holds 44.83');

    const rebuilt = async () => {
      await redis.flushall();
      await eventually('a rebuild', async () => (await redis.hlen(QUOTE_STORE_KEYS.quotes)) >= 3);
      await eventually('the closes', () => follower.cache.size === 3 && navs());
      return navs().VXX;
    };
    await expire(topic);
    expect(await rebuilt()).toEqual([right]);

    // Compaction leaves the last message of each key.
    const closes = ['-t', `${topic}.closes`, '-K', ' '];
    const copies = (await kcat(broker.brokers, ['-C', '-e', ...closes])).trim().split('\n');
    const lastOfKey = new Map(copies.map((line) => [line.split(' ')[0], line]));
    await expire(`${topic}.closes`);
    await kcat(broker.brokers, ['-P', ...closes], [...lastOfKey.values()].join('\n'));
    expect(await rebuilt()).toEqual([right]);
  });

  it('tells a one-off producer that no broker answers', async () => {
    const kafkaBrokers = `127.0.0.1:${await freePort()}`;
    const context = await contextOn('redis://127.0.0.1');
    const sink = await kafkaSink(context, kafkaSettings.parse({ kafkaBrokers }), { patienceMs: 1 });
    await expect(sink.send(chain(1, NOON))).rejects.toThrow(/is not taking quotes.*ECONNREFUSED/);
  });
});
