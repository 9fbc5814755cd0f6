import { eventually, lacksCommand, lacksKafka } from '@vixd/testing';
import { afterAll, beforeAll, describe, expect, it, onTestFailed, onTestFinished } from 'vitest';
import { kafkaFaults } from './kafka-faults.ts';
import { quoteFaults } from './quote-faults.ts';
import { redisFaults } from './redis-faults.ts';
import { serviceFaults } from './service-faults.ts';
import { RUNS_ALL_FAULTS, SERVICES, Trial } from './trial.ts';

const lacksServers = lacksKafka() || lacksCommand('redis-server', 'kcat');
const LIMIT = { timeout: 300_000 };

const starters = {
  Redis: (trial: Trial) => trial.server.restart(),
  Kafka: (trial: Trial) => trial.startBroker(),
  async services(trial: Trial) {
    for (const name of SERVICES) await trial.services.start(name);
    for (const service of trial.services.running()) {
      await eventually(`${service.name} to be alive`, () => service.problems());
    }
  },
};

// One daemon takes every fault in turn, so that whatever a fault leaves behind shows as well.
describe.skipIf(lacksServers)('the daemon recovers from', LIMIT, () => {
  let trial: Trial;

  beforeAll(async () => {
    trial = await Trial.prepare();
    await starters.services(trial);
    expect(await trial.service('ingest').problems()).toEqual(['ingest: Redis is unreachable.']);
    await starters.Redis(trial);
    await starters.Kafka(trial);
    await trial.awaitProgress('smiles:VXX');
    trial.witness.expectWholeBooks();
  });

  afterAll(() => trial?.stop());

  it('starting before Redis and Kafka', () => trial.expectRecovery());

  for (const { name, isQuick, inject } of [
    ...quoteFaults,
    ...kafkaFaults,
    ...redisFaults,
    ...serviceFaults,
  ]) {
    if (!isQuick && !RUNS_ALL_FAULTS) continue;
    it(name, async () => {
      onTestFailed(() => console.error(trial.logs()));
      await trial.awaitProgress();
      await inject(trial);
      await trial.expectRecovery();
    });
  }
});

// The suite above starts the services first, then Redis, then Kafka. These are the other orders.
const ORDERS = [
  ['services', 'Kafka', 'Redis'],
  ['Redis', 'services', 'Kafka'],
  ['Redis', 'Kafka', 'services'],
  ['Kafka', 'services', 'Redis'],
  ['Kafka', 'Redis', 'services'],
] as const;

if (RUNS_ALL_FAULTS) {
  describe.skipIf(lacksServers)('the daemon starts', LIMIT, () => {
    it.each(ORDERS)('in the order %s, %s, %s', async (...order) => {
      const trial = await Trial.prepare();
      onTestFinished(() => trial.stop());
      for (const part of order) await starters[part](trial);
      await trial.expectRecovery();
    });
  });
}
