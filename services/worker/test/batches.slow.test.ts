import { execFileSync } from 'node:child_process';
import { mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { formatEvent, standardCalendar as calendar } from '@vixd/market';
import { JOB_QUEUE_PREFIX, MODEL_MEMORY_KEY, recordKey } from '@vixd/records';
import { SimulatedMarket } from '@vixd/simulator';
import { readJobResult, storeJobResult, WORKERS } from '@vixd/store';
import { Deployment, eventually, lacksCommand, paperDay, runVixd, startRedis } from '@vixd/testing';
import { Queue } from 'bullmq';
import { Redis } from 'ioredis';
import { afterEach, beforeAll, beforeEach, describe, expect, it } from 'vitest';

const MINUTES = 180_000;

describe.skipIf(lacksCommand('redis-server', 'ps'))('work that is shared among workers', () => {
  let server, redis, deployment, folder;

  beforeEach(async () => {
    server = await startRedis();
    redis = new Redis(server.url);
    deployment = new Deployment({ VIXD_REDIS_URL: server.url });
    folder = mkdtempSync(join(tmpdir(), 'vixd-batches-'));
  });

  afterEach(async () => {
    await deployment.stop();
    redis.disconnect();
    await server.stop();
    rmSync(folder, { recursive: true });
  });

  async function startWorkers(count, env = {}) {
    for (let i = 0; i < count; i++) await deployment.start('worker', env);
    await eventually(
      'the workers',
      async () => (await WORKERS.read(redis, Date.now())).length === count,
    );
    return deployment.running();
  }

  const written = (name, text) => (writeFileSync(join(folder, name), text), join(folder, name));
  const finished = (worker, queue) =>
    worker.metric(`vixd_jobs_finished_total{queue="${queue}",outcome="completed"`);
  const sandboxOf = ({ process }, queue) =>
    execFileSync('ps', ['-A', '-ww', '-o', 'pid=,ppid=,args='], { encoding: 'utf8' })
      .split('\n')
      .map((line) => line.trim().split(/\s+/))
      .find((words) => +words[1] === process.child.pid && words.at(-1) === queue)?.[0];

  describe('the comparison models', () => {
    let records;
    const untimed = ({ models, VIX, VXX }) => ({
      ...{ VIX, VXX },
      models: models.map((model) => ({ ...model, fitMs: 0 })),
    });

    beforeAll(async () => {
      const args = ['calibrate', paperDay('2019-11-07'), '--models', '--json'];
      records = JSON.parse((await runVixd(args)).stdout);
    }, MINUTES);

    const publish = (seq) =>
      redis.mset(
        Object.entries(records).flatMap(([name, record]) => [
          recordKey(name),
          JSON.stringify({ ...record, seq, snapshot: `quotes-${seq}` }),
        ]),
      );

    /** The job is as version 1 queued it. */
    async function request() {
      const queue = new Queue('models', { connection: redis, prefix: JOB_QUEUE_PREFIX });
      await queue.add('calibrate', {}, { removeOnComplete: true, removeOnFail: true });
      await queue.close();
    }

    async function resultOf(seq) {
      const isStored = async () => {
        const result = await readJobResult(redis, 'models');
        return result?.inputSeq === seq && { ...result, ...JSON.parse(result.bodyJson) };
      };
      return eventually('the comparison', isStored, MINUTES);
    }

    it(
      "give the command's figures on two workers, all from the fit that the job began with",
      async () => {
        const workers = await startWorkers(2, { VIXD_JOBS: 'models' });
        await publish(1);
        await request();
        await eventually('a model to start', () => workers.some((one) => sandboxOf(one, 'model')));
        await redis.del(recordKey('smiles:VIX'), recordKey('smiles:VXX'));
        const result = await resultOf(1);
        expect(result.status).toBe(records.models.status);
        expect(untimed(result)).toEqual(untimed(records.models));
        for (const worker of workers)
          await eventually('its share', () => finished(worker, 'model'));
        expect(await redis.exists(MODEL_MEMORY_KEY)).toBe(1);
        if (process.platform !== 'linux') return;
        const args = ['-o', 'cls=', '-p', sandboxOf(workers[0], 'model')];
        expect(execFileSync('ps', args, { encoding: 'utf8' }).trim()).toBe('IDL');
      },
      MINUTES,
    );

    it(
      "run again on the same quotes when SPX's fit of them comes later",
      async () => {
        await startWorkers(1, { VIXD_JOBS: 'models' });
        await publish(1);
        const head = { inputSeq: 1, snapshot: 'quotes-1', status: 'ok', bodyJson: '{}' };
        await storeJobResult(redis, 'models', head);
        const { asOf, origin } = records['smiles:VIX'];
        const spx = {
          seq: 2,
          asOf,
          origin,
          snapshot: 'quotes-1',
          status: 'unavailable',
          reasons: [],
        };
        for (const name of ['smiles:SPX', 'local-vol:SPX'])
          await redis.set(recordKey(name), JSON.stringify(spx));
        await request();
        expect((await resultOf(2)).notes.join()).toContain('SPX');
      },
      MINUTES,
    );

    it(
      'lose only the one that hangs, say so, and have it back the next time',
      async () => {
        const env = { VIXD_JOBS: 'models', VIXD_MODELS_DEADLINE_SECONDS: '75' };
        const [worker] = await startWorkers(1, env);
        const compare = async (seq) => (await publish(seq), await request(), resultOf(seq));
        const failed = ({ models }) => models.filter(({ quality }) => quality === 'failed');
        const before = await compare(1);
        await eventually(
          'the last task to end',
          async () => (await finished(worker, 'model')) >= before.models.length,
        );
        process.kill(+sandboxOf(worker, 'model'), 'SIGSTOP');
        const hung = await compare(2);
        expect(hung.status).toBe('degraded');
        expect(hung.reasons.join()).toMatch(/no result for .* deadline of 15 s/);
        expect(failed(hung)).toHaveLength(failed(before).length + 1);
        expect(hung.models.map(({ name }) => name)).toEqual(before.models.map(({ name }) => name));
        expect((await compare(3)).status).toBe(before.status);
      },
      MINUTES,
    );
  });

  describe('a backtest', () => {
    function validateArgs() {
      const dates = ['2025-03-03', '2025-03-04', '2025-03-05', '2025-03-06', '2025-03-07'];
      const quotes = dates.flatMap((date, seed) => {
        const start = calendar.closeTime(date);
        return new SimulatedMarket({ seed, regime: 'calm', start, calendar }).opening();
      });
      const events = quotes.map((quote) => formatEvent({ ...quote, origin: undefined }));
      const history = written('closes.jsonl', events.join('\n'));
      const config = written('desk.json', '{"risk": {"valueAtRisk": {"confidence": 0.95}}}');
      return ['validate', '--history', history, '--config', config, '--json'];
    }

    it(
      "gives the same figures on workers, by the command's own desk, though a worker stops",
      async () => {
        const args = validateArgs();
        const [first] = await startWorkers(2);
        const shared = runVixd([...args, '--redis', server.url]);
        await eventually('a day to start', () => sandboxOf(first, 'validate'));
        process.kill(+sandboxOf(first, 'validate'), 'SIGSTOP');
        await first.process.stop();
        const [here, there] = [await runVixd(args), await shared];
        expect(JSON.parse(here.stdout).hedges.length).toBeGreaterThan(0);
        expect(JSON.parse(here.stdout).valueAtRisk.length).toBeGreaterThan(0);
        expect(there.stdout, there.stderr).toBe(here.stdout);
        expect(await redis.keys('*job-batch*')).toEqual([]);
      },
      MINUTES,
    );

    it('is refused when no worker takes backtests', async () => {
      await startWorkers(1, { VIXD_JOBS: 'slv,models' });
      const env = { VIXD_REDIS_URL: server.url };
      const { stdout, stderr } = await runVixd([...validateArgs(), '--workers'], { env });
      expect(stdout).toBe('');
      expect(stderr).toContain('it must list validate');
    });
  });
});
