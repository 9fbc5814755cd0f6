import { listOf } from '@vixd/market';
import { setting } from '@vixd/service';
import { WORK_NAMES } from '@vixd/store';
import { z } from 'zod';

const deadline = setting.positive.max(86_400, 'must be at most 86400, which is a day');

export const workerSettings = z.object({
  /** The kinds of work that this worker takes. */
  jobs: z
    .string()
    .transform((list) => list.split(',').map((name) => name.trim()))
    .pipe(z.array(z.enum(WORK_NAMES, `must be a list of ${listOf([...WORK_NAMES])}`)))
    .default([...WORK_NAMES]),
  jointDeadlineSeconds: deadline.default(60),
  /** The comparison models run at the lowest priority, so a busy machine may hold them up. */
  modelsDeadlineSeconds: deadline.default(300),
});
export type WorkerSettings = z.infer<typeof workerSettings>;
