import { lowerProcessPriority } from '@vixd/service';
import { openRedis } from '@vixd/store';
import type { Redis } from 'ioredis';
import { QUEUES } from './queues.ts';
import { runJob } from './run-job.ts';
import { runTask } from './run-task.ts';
import { isTask, type SandboxReply, type SandboxRequest } from './sandbox.ts';

/** Tasks come in a stream and share a connection. One that sat idle could have died unnoticed. */
const KEEP_CONNECTION_MS = 500;
let kept: { redis: Redis; closing: NodeJS.Timeout } | undefined;

// Ctrl-C reaches the whole process group, and the worker lets the job in hand end first.
for (const signal of ['SIGINT', 'SIGTERM']) process.on(signal, () => undefined);
process.on('disconnect', () => process.exit());
process.once('message', ({ queue }: SandboxRequest) =>
  lowerProcessPriority(QUEUES[queue].niceness),
);
process.on('message', (request: SandboxRequest) => {
  run(request).then(
    () => reply({}),
    (error: Error) => reply({ error: error.message }),
  );
});

function reply(message: SandboxReply): void {
  process.send?.(message, (error: Error | null) => error && process.exit());
}

async function run(request: SandboxRequest): Promise<void> {
  clearTimeout(kept?.closing);
  const redis = kept?.redis.status === 'ready' ? kept.redis : await openRedis(request.settings);
  kept = undefined;
  const close = (): void => {
    kept = undefined;
    redis.disconnect();
  };
  try {
    await (isTask(request) ? runTask(redis, request.queue, request.data) : runJob(redis, request));
    kept = { redis, closing: setTimeout(close, KEEP_CONNECTION_MS) };
  } catch (error) {
    close();
    throw error;
  }
}
