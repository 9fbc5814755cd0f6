import { randomUUID } from 'node:crypto';
import { setTimeout as sleep } from 'node:timers/promises';
import { batchKeys, JOB_QUEUE_PREFIX } from '@vixd/records';
import { BATCH_LIFE_MS, pack, unpack, type Outcome, type Task, type TaskQueue } from '@vixd/store';
import type { Redis } from 'ioredis';

export interface Batch<Result> {
  queue: TaskQueue;
  /** What every task reads. Each worker fetches it once. */
  input: unknown;
  /** They start in this order. */
  tasks: readonly unknown[];
  /** Called once for each task, in any order. Throwing ends the batch. */
  onOutcome: (outcome: Outcome<Result>, index: number) => void;
  /** Asked every few seconds. Without the remaining outcomes, the batch ends if this says so. */
  givesUp: () => boolean | Promise<boolean>;
}

const POLL_MS = 40;
/** Enough for many workers to stay busy between two polls, and few enough to leave Redis small. */
const MOST_QUEUED = 128;
/** A task that a stopping worker or Redis has dropped is queued again after this much silence. */
const REVIEW_MS = 3000;
/** Long streams slow the embedded Redis, and nothing here reads BullMQ's events. */
const MAX_QUEUE_EVENTS = 50;

/** Shares tasks among the workers, and waits for their outcomes. */
export async function runBatch<Result>(redis: Redis, batch: Batch<Result>): Promise<void> {
  const { tasks, onOutcome, givesUp } = batch;
  const id = randomUUID();
  const keys = batchKeys(id);
  // Most sandboxes own no batch, and are spared the time and memory.
  const { Queue } = await import('bullmq');
  const queue = new Queue<Task>(batch.queue, {
    connection: redis,
    prefix: JOB_QUEUE_PREFIX,
    skipVersionCheck: true,
    streams: { events: { maxLen: MAX_QUEUE_EVENTS } },
  }).on('error', () => undefined);
  // BullMQ ignores a job whose id it still holds, so adding one again does no harm.
  const add = (indices: number[]): Promise<unknown> =>
    queue.addBulk(
      indices.map((index) => ({
        name: 'task',
        data: { batch: id, index, packed: pack(tasks[index]) },
        opts: { jobId: `${id}-${index}`, removeOnComplete: true, removeOnFail: true },
      })),
    );

  const pending = new Set<number>();
  let added = 0;
  let [heardAt, reviewedAt] = [performance.now(), performance.now()];
  try {
    await redis.set(keys.input, pack(batch.input), 'PX', BATCH_LIFE_MS);
    while (added < tasks.length || pending.size > 0) {
      const count = Math.min(MOST_QUEUED - pending.size, tasks.length - added);
      const fresh = Array.from({ length: count }, () => added++);
      for (const index of fresh) pending.add(index);
      if (count > 0) await add(fresh);
      await sleep(POLL_MS);

      const answers = await redis.lrange(keys.outcomes, 0, -1);
      if (answers.length > 0) {
        await redis.ltrim(keys.outcomes, answers.length, -1);
        heardAt = performance.now();
      }
      for (const answer of answers) {
        const [index, outcome] = unpack(answer) as [number, Outcome<Result>];
        if (pending.delete(index)) onOutcome(outcome, index);
      }

      if (performance.now() - reviewedAt < REVIEW_MS) continue;
      reviewedAt = performance.now();
      if (await givesUp()) return;
      const isKept = (await redis.pexpire(keys.input, BATCH_LIFE_MS)) === 1;
      if (!isKept) await redis.set(keys.input, pack(batch.input), 'PX', BATCH_LIFE_MS);
      if (reviewedAt - heardAt >= REVIEW_MS) await add([...pending]);
    }
  } finally {
    // Workers pass over any task that is left, once its input has gone.
    await Promise.allSettled([redis.del(keys.input, keys.outcomes), queue.close()]);
  }
}
