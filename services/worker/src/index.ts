import { hostname } from 'node:os';
import type { DeskContext } from '@vixd/desk';
import { Lane, type RunningService } from '@vixd/service';
import { connectRedis, WORKERS } from '@vixd/store';
import { Counter } from 'prom-client';
import { JobRunner } from './job-runner.ts';
import { QUEUES, type QueueName } from './queues.ts';
import type { WorkerSettings } from './settings.ts';

export { daysOnWorkers } from './day-tasks.ts';
export { workerSettings, type WorkerSettings } from './settings.ts';

const REPORT_INTERVAL_MS = 1000;

/** Runs queued calibrations, and reports through Redis that it does. */
export function startWorker(
  context: DeskContext,
  settings: WorkerSettings,
): Promise<RunningService> {
  const finished = new Counter({
    name: 'vixd_jobs_finished_total',
    help: 'Calibration jobs that this worker has run',
    labelNames: ['queue', 'outcome'],
    registers: [context.metrics],
  });
  const { jobs } = settings;
  const redis = connectRedis(context).on('ready', () => reports.request());
  const queues = (Object.keys(QUEUES) as QueueName[]).filter((queue) =>
    jobs.includes(QUEUES[queue].work),
  );
  const runners = queues.map((queue) => {
    // Series that exist from the start let Prometheus see the first failure as an increase.
    finished.inc({ queue, outcome: 'failed' }, 0);
    return new JobRunner(context, { job: queue, settings, redis }, (outcome) =>
      finished.inc({ queue, outcome }),
    );
  });
  const jobProblems = (): string[] => runners.flatMap((runner) => runner.problems());

  const id = `${hostname()}/${process.pid}`;
  let refusals: string[] = [];
  const reports: Lane = new Lane({
    async run() {
      if (redis.status !== 'ready') return;
      const failures = runners.flatMap(({ lastFailure }) => lastFailure ?? []);
      await WORKERS.report(redis, {
        id,
        at: context.now(),
        jobs,
        problems: jobProblems(),
        failures,
      });
      refusals = [];
    },
    onError: (error) => (refusals = [`Redis refused a write: ${(error as Error).message}`]),
  });
  const timer = setInterval(() => reports.request(), REPORT_INTERVAL_MS);

  const stop = async (): Promise<void> => {
    clearInterval(timer);
    const leaving = reports.stop().then(() => WORKERS.remove(redis, id));
    const draining = runners.map((runner) => runner.stop(redis.status === 'ready'));
    await Promise.allSettled([leaving, ...draining]);
    redis.disconnect();
  };
  let stopped: Promise<void> | undefined;
  return Promise.resolve({
    problems: () =>
      redis.status === 'ready' ? [...refusals, ...jobProblems()] : ['Redis is unreachable.'],
    stop: () => (stopped ??= stop()),
  });
}
