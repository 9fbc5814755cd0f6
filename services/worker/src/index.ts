import { setTimeout as sleep } from 'node:timers/promises';
import type { DeskContext } from '@vixd/desk';
import { JOB_QUEUE_PREFIX } from '@vixd/records';
import { builtFile, type RunningService } from '@vixd/service';
import { connectRedis, JOB_NAMES, redisOptions, type JobName } from '@vixd/store';
import { Worker } from 'bullmq';
import { Counter } from 'prom-client';
import { z } from 'zod';
import { sandboxEnvironment } from './sandbox-setup.ts';

export const workerSettings = z.object({
  /** The queues that this worker serves. */
  jobs: z
    .string()
    .transform((list) => list.split(',').map((name) => name.trim()))
    .pipe(z.array(z.enum(JOB_NAMES, `must be a list of ${JOB_NAMES.join(' and ')}`)))
    .default([...JOB_NAMES]),
});
export type WorkerSettings = z.infer<typeof workerSettings>;

/** How long a stop waits for a running job. One that is cut short is simply requested again. */
const DRAIN_MS = 5000;

/** Runs queued calibrations, each queue in a process of its own, where it cannot starve a lock. */
export function startWorker(
  context: DeskContext,
  { jobs }: WorkerSettings,
): Promise<RunningService> {
  const finished = new Counter({
    name: 'vixd_jobs_finished_total',
    help: 'Calibration jobs that this worker has run',
    labelNames: ['queue', 'outcome'],
    registers: [context.metrics],
  });
  // Series that exist from the start let Prometheus see the first failure as an increase.
  for (const queue of jobs) finished.inc({ queue, outcome: 'failed' }, 0);
  const workers = jobs.map((job) =>
    openWorker(context, job)
      .on('completed', () => finished.inc({ queue: job, outcome: 'completed' }))
      .on('failed', (_, error) => {
        finished.inc({ queue: job, outcome: 'failed' });
        context.log.error({ job, err: error }, 'A calibration job failed');
      }),
  );
  const probe = connectRedis(context);
  let stopped: Promise<void> | undefined;
  const stop = async (): Promise<void> => {
    await Promise.all(workers.map((worker) => drain(worker, probe.status === 'ready')));
    probe.disconnect();
  };
  return Promise.resolve({
    problems: () => (probe.status === 'ready' ? [] : ['Redis is unreachable.']),
    stop: () => (stopped ??= stop()),
  });
}

function openWorker(context: DeskContext, job: JobName): Worker {
  // A dead worker blocks its queue until its lock runs out and the next check finds it.
  const leaseMs = 1000 * context.settings.leaseSeconds;
  return new Worker(job, builtFile('job-sandbox.js'), {
    connection: { ...redisOptions(context.settings), maxRetriesPerRequest: null },
    prefix: JOB_QUEUE_PREFIX,
    lockDuration: 2 * leaseMs,
    stalledInterval: leaseMs,
    maxStalledCount: 3,
    runRetryDelay: 1000,
    workerForkOptions: {
      env: sandboxEnvironment(context, job),
      execArgv: ['--import', builtFile('sandbox-guard.js').href],
    },
  }).on('error', (error) =>
    context.log.debug({ job, err: error }, 'The job queue reported an error'),
  );
}

/** Without Redis a job cannot be finished, so there is nothing to wait for. */
async function drain(worker: Worker, isConnected: boolean): Promise<void> {
  await Promise.race([worker.close(!isConnected), sleep(DRAIN_MS, undefined, { ref: false })]);
}
