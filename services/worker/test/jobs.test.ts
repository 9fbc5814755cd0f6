import { execFileSync } from 'node:child_process';
import { JOB_QUEUE_PREFIX, jobResultKey, recordKey } from '@vixd/records';
import { commonSettings, createContext } from '@vixd/service';
import { readJobResult, storeJobResult } from '@vixd/store';
import { eventually, lacksCommand, paperDay, runVixd, startRedis, startVixd } from '@vixd/testing';
import { Redis } from 'ioredis';
import { afterEach, beforeAll, beforeEach, describe, expect, it } from 'vitest';
import { JobQueues } from '../../calibrator/src/lanes/job-queues.ts';

const processes = () =>
  execFileSync('ps', ['-A', '-o', 'pid=,ppid=,stat='], { encoding: 'utf8' })
    .split('\n')
    .map((line) => line.trim().split(/\s+/))
    .filter(([pid, , state]) => pid && !state.startsWith('Z'));

describe.skipIf(lacksCommand('redis-server', 'ps'))('calibration jobs', () => {
  let records, server, redis, queues, results, workers;

  beforeAll(async () => {
    records = JSON.parse((await runVixd(['calibrate', paperDay('2019-11-07'), '--json'])).stdout);
  });

  beforeEach(async () => {
    [server, results, workers] = [await startRedis(), [], []];
    redis = new Redis(server.url);
    const settings = commonSettings.parse({ redisUrl: server.url, logLevel: 'silent' });
    queues = new JobQueues(createContext(settings), (_, result) => results.push(result));
  });

  afterEach(async () => {
    await Promise.all([queues.stop(), ...workers.map((worker) => worker.stop())]);
    redis.disconnect();
    await server.stop();
  });

  function startWorker() {
    workers.push(startVixd(['serve', 'worker'], { env: { VIXD_REDIS_URL: server.url } }));
    return workers.at(-1);
  }

  /** Publishes the day's fit as snapshot number `seq`, and asks for a joint calibration. */
  async function publishFit(seq) {
    const stamped = Object.entries(records).flatMap(([name, record]) => [
      recordKey(name),
      JSON.stringify({ ...record, seq, snapshot: `quotes-${seq}` }),
    ]);
    await redis.mset(stamped);
    queues.enqueue('slv');
  }

  const firstJobWaits = () =>
    eventually('a waiting job', async () => {
      await publishFit(1);
      return (await queues.counts()).waiting === 1;
    });

  it('merge while they wait, and run on the newest fit', async () => {
    await firstJobWaits();
    for (let seq = 2; seq <= 20; seq++) await publishFit(seq);
    expect(await queues.counts()).toEqual({ waiting: 1, active: 0, workers: 0 });
    startWorker();
    await eventually('a result', () => results.length > 0);
    expect(results[0]).toMatchObject({ snapshot: 'quotes-20', asOf: '2019-11-07T21:00:00.000Z' });
    expect(JSON.parse(results[0].bodyJson).VXX.slices).toHaveLength(3);
  });

  it('fit the whole curve in a queue of its own, with the history that the request carries', async () => {
    await firstJobWaits();
    const correlations = [...Array(7).keys()].map((i, _, all) =>
      all.map((j) => 0.95 ** Math.abs(i - j)),
    );
    queues.enqueue('slv-curve', { history: { days: 500, correlations, volDecay: 0.6 } });
    startWorker();
    await eventually('both results', () => results.length === 2);
    const [slv, curve] = await Promise.all(
      ['slv', 'slv-curve'].map(async (job) =>
        JSON.parse((await readJobResult(redis, job)).bodyJson),
      ),
    );
    expect([slv.model.version, curve.model.version]).toEqual([1, 2]);
    expect(curve.parameters).toMatchObject({
      historyDays: 500,
      volDecay: 0.6,
      curveCorrelation: 0.95,
    });
  });

  it('never run two at once, even with two workers, and end on the newest fit', async () => {
    startWorker();
    startWorker();
    let seq = 0;
    const counts = [];
    await eventually('three results', async () => {
      await publishFit((seq += 1));
      counts.push(await queues.counts());
      return results.length >= 3 && counts.at(-1).workers === 2;
    });
    await eventually('the newest result', () => {
      queues.enqueue('slv');
      return results.at(-1).snapshot === `quotes-${seq}`;
    });
    expect(Math.max(...counts.map(({ active }) => active))).toBe(1);
    expect(Math.max(...counts.map(({ waiting }) => waiting))).toBeLessThanOrEqual(1);
  });

  it('are passed over when a result has come that the calibrator had not seen', async () => {
    await firstJobWaits();
    await publishFit(3);
    // Stored without a word on the channel, as if the message were still on its way.
    const head = JSON.stringify({ inputSeq: 2, snapshot: 'quotes-2', status: 'unavailable' });
    await redis.hset(jobResultKey('slv'), { inputSeq: 2, head, body: '{}' });
    startWorker();
    await eventually('the job to end', async () => {
      const { waiting, active, workers } = await queues.counts();
      return waiting + active === 0 && workers === 1;
    });
    expect(await readJobResult(redis, 'slv')).toMatchObject({ snapshot: 'quotes-2' });
  });

  it('leave no sandbox behind when their worker is killed', async () => {
    await firstJobWaits();
    const { child } = startWorker();
    const [sandbox] = await eventually('a sandbox', () =>
      processes().find(([, parent]) => parent === `${child.pid}`),
    );
    child.kill('SIGKILL');
    await eventually('the sandbox to end', () => processes().every(([pid]) => pid !== sandbox));
  });

  it('are queued again after Redis has evicted the one that waited', async () => {
    await firstJobWaits();
    await redis.del(`${JOB_QUEUE_PREFIX}:slv:wait`);
    await firstJobWaits();
    expect(await queues.counts()).toMatchObject({ waiting: 1 });
  });

  it('cannot replace a newer result with an older one', async () => {
    await storeJobResult(redis, 'slv', { inputSeq: 2, snapshot: 'new', bodyJson: '{}' });
    await storeJobResult(redis, 'slv', { inputSeq: 1, snapshot: 'old', bodyJson: '{}' });
    expect(await readJobResult(redis, 'slv')).toMatchObject({ snapshot: 'new' });
  });
});
