import { deserialize, serialize } from 'node:v8';
import { batchKeys } from '@vixd/records';
import type { Redis } from 'ioredis';
import { Script } from './redis/script.ts';

/**
 * A batch is one input and many independent tasks on it, which any number of workers share. These
 * are the tasks' queues: one comparison model, and one day of a backtest.
 */
export const TASK_QUEUES = ['model', 'validate'] as const;
export type TaskQueue = (typeof TASK_QUEUES)[number];

/** A task in its queue. */
export interface Task {
  batch: string;
  index: number;
  packed: string;
}

/** What a task gave, or why it gave nothing. */
export type Outcome<Result> = { result: Result } | { failure: string };

/** A batch's keys last this long after its owner last looked at them. */
export const BATCH_LIFE_MS = 60_000;

/** Unlike JSON, this keeps NaN, undefined and maps, so a task computes the same anywhere. */
export function pack(value: unknown): string {
  return serialize(value).toString('base64');
}

export function unpack(packed: string): unknown {
  return deserialize(Buffer.from(packed, 'base64'));
}

const ANSWER = new Script<number>(`
if redis.call('EXISTS', KEYS[1]) == 0 then return 0 end
redis.call('RPUSH', KEYS[2], ARGV[1])
return redis.call('PEXPIRE', KEYS[2], ARGV[2])`);

/** Leaves an outcome for the batch's owner, unless that has gone. */
export async function answerTask(
  redis: Redis,
  { batch, index }: Task,
  outcome: Outcome<unknown>,
): Promise<void> {
  const { input, outcomes } = batchKeys(batch);
  await ANSWER.run(redis, [input, outcomes], [pack([index, outcome]), BATCH_LIFE_MS]);
}
