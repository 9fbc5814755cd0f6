import { execFileSync } from 'node:child_process';
import { JOB_QUEUE_PREFIX, jobResultKey, type RecordName } from '@vixd/records';
import { subscribe, type SubscribeOptions } from '@vixd/subscriber';
import { eventually, paperDay, runVixd, startVixd, type TestProcess } from '@vixd/testing';
import { Queue } from 'bullmq';
import type { Redis } from 'ioredis';
import { onTestFailed, onTestFinished } from 'vitest';

export const sharesOf = (quantity: number) => JSON.stringify([{ symbol: 'VXX', quantity }]);

export const sandboxesOf = ({ child }: TestProcess) =>
  execFileSync('ps', ['-A', '-ww', '-o', 'pid=,ppid=,args='], { encoding: 'utf8' })
    .split('\n')
    .map((line) => line.trim().split(/\s+/))
    .filter(([, parent, ...words]) => +parent === child.pid && /job-sandbox/.test(words.join()))
    .map(([pid]) => +pid);

/**
 * `vixd up` on a day that has been replayed to its end, with the library's subscriber as its reader.
 * It costs far less than a trial, for faults in which Kafka plays no part.
 */
export async function startReplayedDaemon(
  url: string,
  { env = {}, reading }: { env?: Record<string, string>; reading?: Partial<SubscribeOptions> } = {},
) {
  const variables = { VIXD_REDIS_URL: url, VIXD_LEASE_SECONDS: '3', VIXD_JOBS: 'slv', ...env };
  const up = startVixd(['up', '--port', '0', '--replay', paperDay('2019-11-07')], {
    env: { VIXD_STALE_AFTER_SECONDS: '600', VIXD_SAMPLE_BOOK: 'false', ...variables },
  });
  const reader = subscribe({ url, onRecord: () => undefined, ...reading });
  onTestFailed(() => console.error(up.stderr.slice(-4000)));
  onTestFinished(async () => {
    reader.close();
    await up.stop();
  });
  const [dashboard] = await up.printed(/http:\/\/[\d.:]+/);
  const get = async (path: string) => (await fetch(dashboard + path)).json();

  /** Waits until both the subscriber and the gateway show such a record as current. */
  const current = (name: RecordName, accepts: (record: never) => boolean = () => true) =>
    eventually(`a current ${name}`, async () => {
      const records = [reader.get(name), await get(`/v1/records/${name}`)];
      const isCurrent = (record) => /ok|degraded/.test(record?.status) && accepts(record as never);
      if (records.every(isCurrent)) return records[0];
      throw new Error(records.map((record) => `${record?.status}: ${record?.reasons}`).join('\n'));
    });

  return {
    up,
    reader,
    current,
    holding: (quantity: number) =>
      current('risk:desk', ({ positions }) => positions[0]?.quantity === quantity),
    problems: async (): Promise<string[]> => (await get('/readyz')).problems,
    status: async () =>
      JSON.parse((await runVixd(['status', '--json'], { env: variables })).stdout),
  };
}

/** Has the joint model calibrated again, and gives a function that waits for its result. */
export async function requestJob(redis: Redis) {
  await redis.del(jobResultKey('slv'));
  const queue = new Queue('slv', { connection: redis, prefix: JOB_QUEUE_PREFIX });
  await queue.add('calibrate', {}, { removeOnComplete: true, removeOnFail: true });
  await queue.close();
  return () => eventually('the job to be done', () => redis.exists(jobResultKey('slv')));
}
