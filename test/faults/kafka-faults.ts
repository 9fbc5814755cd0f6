import { DAY_MS, formatEvent, isMarketQuote, type Quote } from '@vixd/market';
import { QuoteStore } from '@vixd/store';
import { eventually, interleaveTransactions, kcat, runVixd } from '@vixd/testing';
import kafkajs, { type Admin } from 'kafkajs';
import { expect } from 'vitest';
import type { Fault } from './fault.ts';
import type { Trial } from './trial.ts';

/** Starts a second ingest process, and waits until each of the two is taking quotes. */
async function shareWithSecondIngest(trial: Trial) {
  const pair = [trial.service('ingest'), await trial.services.start('ingest')];
  for (const ingest of pair.toReversed()) {
    await ingest.ready();
    const before = await ingest.metric('vixd_ingest_accepted_total');
    await eventually('a share of the quotes', async () => {
      return (await ingest.metric('vixd_ingest_accepted_total')) > before;
    });
  }
  return pair;
}

async function rejected({ redis }: Trial, reason: string) {
  return (await new QuoteStore(redis).state())?.rejected[reason] ?? 0;
}

const TOPIC = 'vixd.quotes';

async function administer<T>({ brokers }: Trial, work: (admin: Admin) => Promise<T>): Promise<T> {
  const admin = new kafkajs.Kafka({
    brokers: [brokers],
    logLevel: kafkajs.logLevel.NOTHING,
  }).admin();
  return work(admin).finally(() => admin.disconnect());
}

function produce({ brokers }: Trial, partition: number, quotes: Quote[]) {
  const args = ['-P', '-t', TOPIC, '-p', `${partition}`, '-X', 'linger.ms=200'];
  return kcat(brokers, args, quotes.map(formatEvent).join('\n'));
}

/** An instrument that the driver never quotes, so that nothing later can hide a wrong value of it. */
function stray({ driver }: Trial, symbol: string, last: number): Quote {
  return { kind: 'index', symbol, time: driver.marketTime, last, origin: 'simulated' };
}

export const kafkaFaults: Fault[] = [
  {
    name: 'garbage, oversized, future-dated, repeated and reordered events',
    isQuick: true,
    async inject(trial) {
      const { driver, brokers } = trial;
      const quote = driver.sent.at(-1)!;
      const lines = [
        '\u0001\u0002 garbage',
        JSON.stringify({ ...JSON.parse(formatEvent(quote)), padding: 'x'.repeat(100_000) }),
        formatEvent({ ...quote, time: Date.now() + DAY_MS }),
        // Without keys these land in other partitions than their instruments' own.
        ...driver.sent.toReversed().map(formatEvent),
      ];
      await kcat(brokers, ['-P', '-t', 'vixd.quotes', '-z', 'zstd'], lines.join('\n'));
      await driver.resend(driver.sent.slice(-3000));

      await eventually('late events to be counted', () => rejected(trial, 'out-of-order'));
      await eventually('three dead letters', async () => {
        const keys = await kcat(brokers, [
          '-C',
          '-e',
          '-t',
          'vixd.quotes.dead-letters',
          '-f',
          '%k\n',
        ]);
        expect(new Set(keys.trim().split('\n'))).toEqual(
          new Set(['malformed', 'oversized', 'future-dated']),
        );
        return true;
      });
    },
  },
  {
    name: 'two transactional producers that abort in the other order than they began',
    isQuick: true,
    async inject(trial) {
      const quotes = ['ABORTED', 'ABORTED2', 'COMMITTED'].map((name) => stray(trial, name, 1));
      await interleaveTransactions(trial.brokers, TOPIC, quotes.map(formatEvent));
      trial.driver.sent.push(quotes[2]);
    },
  },
  {
    name: 'a batch that is damaged on disk',
    async inject(trial) {
      await trial.service('ingest').process.stop();
      await produce(trial, 0, [stray(trial, 'DAMAGED', 22.48)]);
      trial.broker.damage(`${TOPIC}-0`, '"symbol":"DAMAGED"', '"symbol":"DAMAGEE"');
      const ingest = await trial.services.start('ingest');
      await ingest.process.printed(/vixd\.quotes\/0.*offsets (\d+) to \1 is lost/);
      const { stdout } = await runVixd(['status', '--redis', trial.server.url]);
      expect(stdout).toMatch(/damaged Kafka batches: 1 so far/);
    },
  },
  {
    name: 'partitions being added',
    async inject(trial) {
      const topicPartitions = [{ topic: TOPIC, count: 6 }];
      await administer(trial, (admin) => admin.createPartitions({ topicPartitions }));
      const quote = stray(trial, 'ADDED', 1);
      await eventually('the partition', () => produce(trial, 5, [quote]).then(() => true));
      trial.driver.sent.push(quote);
    },
  },
  {
    name: 'the topic being made anew and filled past its offsets while ingest is down',
    async inject(trial) {
      const { driver } = trial;
      await driver.halt('silent');
      await trial.service('ingest').process.stop();
      const ends = await administer(trial, async (admin) => {
        const offsets = await admin.fetchTopicOffsets(TOPIC);
        await admin.deleteTopics({ topics: [TOPIC] });
        const topics = [{ topic: TOPIC, numPartitions: offsets.length }];
        await eventually('a new topic', () =>
          admin.createTopics({ topics, waitForLeaders: false }),
        );
        await eventually('its leaders', () => admin.fetchTopicOffsets(TOPIC));
        return offsets;
      });
      const first = stray(trial, 'FIRST', 1);
      const end = Number(ends.find(({ partition }) => partition === 0)!.high);
      const repeated = driver.sent.findLast(isMarketQuote)!;
      await produce(trial, 0, [first, ...Array(end).fill(repeated)]);
      await driver.resend([...driver.book().values()]);
      driver.sent.push(first);
      driver.mode = 'flowing';
      await trial.services.start('ingest');
    },
  },
  {
    name: 'a rebalance as a second ingest process joins and the first leaves',
    isQuick: true,
    async inject(trial) {
      const [first] = await shareWithSecondIngest(trial);
      expect(await first.process.stop()).toBe(0);
    },
  },
  {
    name: 'one of two ingest processes being killed, which leaves half the book standing still',
    async inject(trial) {
      const [first] = await shareWithSecondIngest(trial);
      await first.process.stop('SIGKILL');
      await eventually(
        'a stale curve',
        () => trial.witness.reader.get('curve')?.status === 'stale',
      );
    },
  },
  {
    name: 'one of two ingest processes freezing, and waking after it lost its partitions',
    async inject(trial) {
      const [first, second] = await shareWithSecondIngest(trial);
      first.process.child.kill('SIGSTOP');
      await eventually(
        'a stale curve',
        () => trial.witness.reader.get('curve')?.status === 'stale',
      );
      await trial.awaitProgress();
      first.process.child.kill('SIGCONT');
      await trial.expectRecovery();
      expect(await second.process.stop()).toBe(0);
    },
  },
  {
    name: 'the broker being killed and restarted',
    isQuick: true,
    async inject(trial) {
      await trial.broker.process.stop('SIGKILL');
      await trial.awaitStale();
      await trial.awaitDiagnosis(/Kafka at .* does not answer/);
      await trial.broker.restart();
    },
  },
  {
    name: 'the broker freezing',
    async inject(trial) {
      trial.broker.process.child.kill('SIGSTOP');
      await trial.awaitStale();
      await trial.awaitDiagnosis(/Kafka/);
      trial.broker.process.child.kill('SIGCONT');
    },
  },
  {
    name: 'the broker being killed and Redis emptied together',
    async inject(trial) {
      await trial.broker.process.stop('SIGKILL');
      await trial.server.restart();
      await trial.awaitStale();
      await trial.broker.restart();
    },
  },
];
