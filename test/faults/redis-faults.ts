import { rmSync } from 'node:fs';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { eventually } from '@vixd/testing';
import { expect } from 'vitest';
import type { Fault } from './fault.ts';
import { SERVICES, type Trial } from './trial.ts';

async function restartAfterOutage(trial: Trial) {
  await trial.server.process.stop('SIGKILL');
  await trial.awaitStale();
  await trial.server.restart();
  rmSync(join(trial.server.folder, 'dump.rdb'), { force: true });
}

export const redisFaults: Fault[] = [
  {
    name: 'Redis restarting empty',
    isQuick: true,
    inject: restartAfterOutage,
  },
  {
    name: 'Redis restarting with its data',
    async inject(trial) {
      await trial.redis.save();
      await restartAfterOutage(trial);
    },
  },
  {
    name: 'Redis restarting at once from a dump that is seconds old',
    async inject(trial) {
      await trial.redis.save();
      await sleep(5000);
      await trial.awaitProgress('slv');
      await trial.server.restart();
      rmSync(join(trial.server.folder, 'dump.rdb'));
    },
  },
  {
    name: 'Redis being flushed with every connection still open',
    async inject(trial) {
      await trial.redis.flushall();
    },
  },
  {
    name: 'Redis freezing',
    async inject(trial) {
      trial.server.process.child.kill('SIGSTOP');
      await trial.awaitStale();
      await trial.awaitDiagnosis(/does not answer/);
      for (const name of ['ingest', 'calibrator'] as const) {
        await eventually(
          `${name} to be unready`,
          async () => (await trial.service(name).problems())[0],
        );
      }
      trial.witness.raiseFloors();
      trial.server.process.child.kill('SIGCONT');
    },
  },
  {
    name: 'Redis being full',
    isQuick: true,
    async inject(trial) {
      await trial.redis.config('SET', 'maxmemory', '1mb');
      await trial.awaitStale();
      await trial.awaitDiagnosis(/Redis is full/);
      trial.witness.raiseFloors();
      await trial.redis.config('SET', 'maxmemory', '0');
    },
  },
  {
    name: 'Redis dropping every connection, as it does to a slow subscriber',
    async inject(trial) {
      for (const type of ['pubsub', 'normal']) await trial.redis.client('KILL', 'TYPE', type);
    },
  },
  {
    name: 'SIGTERM while Redis and Kafka are both frozen',
    async inject(trial) {
      const servers = [trial.server.process.child, trial.broker.process.child];
      for (const server of servers) server.kill('SIGSTOP');
      const running = trial.services.running();
      const codes = await Promise.all(running.map(({ process }) => process.stop()));
      for (const server of servers) server.kill('SIGCONT');
      for (const name of SERVICES) await trial.services.start(name);
      expect(codes).toEqual(running.map(() => 0));
    },
  },
];
