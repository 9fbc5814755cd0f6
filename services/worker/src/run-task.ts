import { batchKeys } from '@vixd/records';
import { answerTask, unpack, type Task, type TaskQueue } from '@vixd/store';
import type { Redis } from 'ioredis';
import { prepareDayTasks } from './day-tasks.ts';
import { prepareModelTasks } from './model-tasks.ts';

type Solver = (task: never) => unknown;

const PREPARERS: Record<TaskQueue, (input: never) => Solver> = {
  model: prepareModelTasks,
  validate: prepareDayTasks,
};

/** Two batches can be in a queue at once, such as two people's backtests. */
const MOST_PREPARED = 2;
const prepared = new Map<string, Solver>();

/** Runs one task of a batch and answers it, unless the batch has ended. */
export async function runTask(redis: Redis, queue: TaskQueue, task: Task): Promise<void> {
  const { input } = batchKeys(task.batch);
  for (const batch of prepared.keys()) {
    if (!(await redis.exists(batchKeys(batch).input))) prepared.delete(batch);
  }
  let solve = prepared.get(task.batch);
  if (!solve) {
    const packed = await redis.get(input);
    if (packed === null) return;
    if (prepared.size >= MOST_PREPARED) prepared.delete([...prepared.keys()][0]);
    prepared.set(task.batch, (solve = PREPARERS[queue](unpack(packed) as never)));
  }
  await answerTask(redis, task, { result: await solve(unpack(task.packed) as never) });
}
