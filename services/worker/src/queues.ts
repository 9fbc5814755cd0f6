import { NICENESS } from '@vixd/service';
import type { JobName, TaskQueue, WorkName } from '@vixd/store';

export type QueueName = JobName | TaskQueue;

interface QueueTerms {
  /** The name in `VIXD_JOBS` that has a worker serve it. */
  work: WorkName;
  deadline: 'jointDeadlineSeconds' | 'modelsDeadlineSeconds';
  /** How much of that one job may take, if not all. */
  share?: number;
  niceness: number;
  /**
   * How long a stop waits for a running job. One that is cut short is simply requested again.
   * The longer jobs would seldom finish in time, and would use up the process's time to stop.
   */
  drainMs: number;
}

const JOINT = { deadline: 'jointDeadlineSeconds' } as const;
const LOWEST = {
  deadline: 'modelsDeadlineSeconds',
  niceness: NICENESS.models,
  drainMs: 1000,
} as const;

export const QUEUES: Record<QueueName, QueueTerms> = {
  slv: { ...JOINT, work: 'slv', niceness: NICENESS.slv, drainMs: 5000 },
  'slv-curve': { ...JOINT, work: 'slv-curve', niceness: NICENESS['slv-curve'], drainMs: 1000 },
  // The job only shares out the models, so a worker that takes it must take those too.
  models: { ...LOWEST, work: 'models' },
  // A model that hangs leaves time for the others.
  model: { ...LOWEST, work: 'models', share: 1 / 5 },
  validate: { ...LOWEST, work: 'validate' },
};
