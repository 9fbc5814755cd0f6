import { DAY_MS, formatEvent } from '@vixd/market';
import { QuoteStore } from '@vixd/store';
import { eventually, kcat } from '@vixd/testing';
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
