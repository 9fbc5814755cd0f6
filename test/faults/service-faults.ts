import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { formatEvent } from '@vixd/market';
import { JOB_QUEUE_PREFIX, leaseKey } from '@vixd/records';
import { eventually, type DeployedService } from '@vixd/testing';
import { expect } from 'vitest';
import type { Fault } from './fault.ts';
import { sandboxesOf } from './replayed-daemon.ts';
import { SERVICES, type Trial } from './trial.ts';

const isLeading = async (calibrator: DeployedService) =>
  (await calibrator.metric('vixd_calibrator_leading')) === 1;

/** Freezes the worker at a moment when it holds a job, so that the job cannot end before a kill. */
async function catchInMidJob({ redis }: Trial, worker: DeployedService) {
  const hasJob = async () => (await redis.llen(`${JOB_QUEUE_PREFIX}:slv:active`)) > 0;
  await eventually('a running job', async () => {
    if (!(await hasJob())) return false;
    worker.process.child.kill('SIGSTOP');
    if (await hasJob()) return true;
    return !worker.process.child.kill('SIGCONT');
  });
}

export const serviceFaults: Fault[] = [
  {
    name: 'the feed being killed in the middle of a file, and starting it over',
    async inject(trial) {
      const { driver, services } = trial;
      await driver.halt('silent');
      const quotes = driver.takeSeconds(10);
      const file = join(trial.folder, 'next.jsonl');
      writeFileSync(file, quotes.map(formatEvent).join('\n'));
      const first = await services.start('feed', { VIXD_REPLAY: file, VIXD_SPEED: '0.1' });
      await eventually('some quotes', () => first.metric('vixd_feed_quotes_total'));
      await first.process.stop('SIGKILL');
      await trial.awaitStale();
      await trial.awaitDiagnosis(/feed is silent/);

      const second = await services.start('feed', { VIXD_REPLAY: file, VIXD_SPEED: 'max' });
      expect(await second.process.exited).toBe(0);
      driver.sent.push(...quotes);
      driver.mode = 'flowing';
    },
  },
  {
    name: 'ingest being killed',
    isQuick: true,
    async inject(trial) {
      await trial.service('ingest').process.stop('SIGKILL');
      await trial.awaitStale();
      await trial.awaitDiagnosis(/ingest is down|No ingest process/);
      trial.witness.raiseFloors();
      await trial.services.start('ingest');
    },
  },
  {
    name: 'the only calibrator being killed',
    async inject(trial) {
      await trial.service('calibrator').process.stop('SIGKILL');
      await trial.awaitStale();
      await trial.awaitStale(['slv', 'risk:desk']);
      await trial.awaitDiagnosis(/No calibrator is running/);
      await trial.services.start('calibrator');
    },
  },
  {
    name: 'the leading calibrator being killed beside a standby',
    async inject(trial) {
      const [leader, standby] = [
        trial.service('calibrator'),
        await trial.services.start('calibrator'),
      ];
      await standby.ready();
      expect(await isLeading(standby)).toBe(false);
      await leader.process.stop('SIGKILL');
      await eventually('the standby to lead', () => isLeading(standby));
    },
  },
  {
    name: 'the leading calibrator freezing, and waking after a standby took over',
    isQuick: true,
    async inject(trial) {
      const [leader, standby] = [
        trial.service('calibrator'),
        await trial.services.start('calibrator'),
      ];
      await standby.ready();
      leader.process.child.kill('SIGSTOP');
      await eventually('the standby to lead', () => isLeading(standby));
      await trial.awaitProgress('smiles:VIX');

      leader.process.child.kill('SIGCONT');
      await eventually('the old leader to stand by', async () => !(await isLeading(leader)));
      await trial.awaitProgress('smiles:VIX');
      expect(await trial.redis.get(leaseKey('calibrator'))).toBe(trial.witness.term);
      expect(await leader.process.stop()).toBe(0);
    },
  },
  {
    name: 'a worker being killed in the middle of a job',
    isQuick: true,
    async inject(trial) {
      const worker = trial.service('worker');
      await catchInMidJob(trial, worker);
      worker.process.child.kill('SIGKILL');
      await worker.process.exited;
      await trial.services.start('worker');
    },
  },
  {
    name: 'a sandbox being stopped while quotes flow',
    async inject(trial) {
      await trial.service('worker').process.stop();
      const worker = await trial.services.start('worker', {
        VIXD_JOINT_DEADLINE_SECONDS: '20',
        VIXD_JOBS: 'slv',
      });
      await eventually('a job', () =>
        worker.metric('vixd_jobs_finished_total{queue="slv",outcome="completed"'),
      );
      process.kill(sandboxesOf(worker.process)[0], 'SIGSTOP');
      await trial.awaitDiagnosis(/slv job may have hung/);
      await trial.awaitStale(['slv']);
      await trial.awaitProgress('slv');
      expect(await worker.metric('vixd_jobs_finished_total{queue="slv",outcome="failed"')).toBe(1);
      await worker.process.stop();
      await trial.services.start('worker');
    },
  },
  {
    name: 'having no worker for a while',
    async inject(trial) {
      await trial.service('worker').process.stop('SIGKILL');
      await trial.awaitStale(['slv']);
      await trial.awaitDiagnosis(/No worker/);
      await trial.awaitProgress('smiles:VIX');
      await trial.services.start('worker');
    },
  },
  {
    name: 'the risk service and the gateway being killed',
    async inject(trial) {
      await trial.service('risk').process.stop('SIGKILL');
      await trial.service('gateway').process.stop('SIGKILL');
      await trial.awaitStale(['risk:desk']);
      await trial.awaitDiagnosis(/risk service is not running/);
      await trial.services.bringUp('risk', 'gateway');
    },
  },
  {
    name: 'every service being killed at once',
    async inject(trial) {
      await trial.services.stop();
      await trial.awaitStale();
      for (const name of SERVICES.toReversed()) await trial.services.start(name);
    },
  },
  {
    name: 'SIGTERM, on which every service drains and exits with 0',
    isQuick: true,
    async inject(trial) {
      const running = trial.services.running();
      const codes = await Promise.all(running.map(({ process }) => process.stop()));
      expect(codes).toEqual(running.map(() => 0));
      // A reader that knows nothing of leases must see it too.
      expect(JSON.parse((await trial.redis.get('vixd:v1:curve'))!).status).toBe('stale');
      expect(await trial.redis.exists(leaseKey('calibrator'))).toBe(0);
      for (const name of SERVICES) await trial.services.start(name);
    },
  },
];
