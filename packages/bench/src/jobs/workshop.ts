import { execFileSync } from 'node:child_process';
import { EventEmitter, once } from 'node:events';
import { mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { calibrateSnapshot } from '@vixd/calibration';
import { deskConfigSchema } from '@vixd/desk';
import { standardCalendar as calendar, type Quote } from '@vixd/market';
import {
  JOB_QUEUE_PREFIX,
  JOB_RESULT_CHANNEL,
  MODEL_MEMORY_KEY,
  recordKey,
  type RecordName,
  type RecordSet,
} from '@vixd/records';
import { SimulatedMarket } from '@vixd/simulator';
import { forEachJob, readJobResult, WORKERS, type JobName } from '@vixd/store';
import { Deployment, eventually, startRedis } from '@vixd/testing';
import { Queue } from 'bullmq';
import { Redis } from 'ioredis';
import { snapshotOfDay } from '../local-vol/days.ts';

const CORE: RecordName[] = ['smiles:VIX', 'local-vol:VIX', 'smiles:VXX', 'local-vol:VXX'];
const SPX: RecordName[] = ['smiles:SPX', 'local-vol:SPX'];
const JOB_LIMIT_MS = 300_000;

export function simulatedWithSpx(): Quote[] {
  const start = Date.parse('2025-03-05T15:00:00Z');
  const underlyings = ['VIX', 'VXX', 'SPX'];
  return new SimulatedMarket({ seed: 1, regime: 'calm', start, calendar, underlyings }).opening();
}

/** Real workers on a real Redis that holds one fit of the simulated market. Nothing else runs. */
export class Workshop {
  readonly redis: Redis;
  readonly #listener: Redis;
  readonly #results = new EventEmitter();
  readonly #queues: Record<JobName, Queue>;
  readonly #workers: Deployment;
  readonly #records: RecordSet;
  readonly #folder = mkdtempSync(join(tmpdir(), 'vixd-bench-'));
  #seq = 1;

  static async use(measure: (workshop: Workshop) => Promise<void>): Promise<void> {
    const setup = { desk: deskConfigSchema.parse({}), calendar, now: () => 0 };
    const records = await calibrateSnapshot(snapshotOfDay(simulatedWithSpx()), setup);
    const server = await startRedis();
    const workshop = new Workshop(server.url, records);
    try {
      await workshop.#listener.subscribe(JOB_RESULT_CHANNEL);
      await workshop.#publish(SPX);
      await measure(workshop);
    } finally {
      await workshop.#close();
      await server.stop();
    }
  }

  private constructor(url: string, records: RecordSet) {
    this.#records = records;
    this.redis = new Redis(url);
    this.#listener = new Redis(url).on('message', (_, job: string) => this.#results.emit(job));
    const options = { connection: this.redis, prefix: JOB_QUEUE_PREFIX };
    this.#queues = forEachJob((job) => new Queue(job, options));
    this.#workers = new Deployment({ VIXD_REDIS_URL: url });
  }

  /** With a `core`, it and its sandboxes get that one of this process's cores, and one thread. */
  async addWorker({ jobs, core }: { jobs: string; core?: number }): Promise<void> {
    const config = join(this.#folder, 'desk.json');
    writeFileSync(config, JSON.stringify(core === undefined ? {} : { joint: { threads: 1 } }));
    const { process } = await this.#workers.start('worker', {
      VIXD_JOBS: jobs,
      VIXD_CONFIG: config,
    });
    const pid = String(process.child.pid);
    await eventually('the worker', async () =>
      (await WORKERS.read(this.redis, Date.now())).some(({ id }) => id.endsWith(`/${pid}`)),
    );
    if (core !== undefined) execFileSync('taskset', ['-acp', String(allowedCores()[core]), pid]);
  }

  async removeWorkers(): Promise<void> {
    await Promise.all(this.#workers.running().map(({ process }) => process.stop()));
  }

  /**
   * The milliseconds from a request to its result. The joint forms start warm, as they do in a
   * daemon, and the comparison models from scratch, which is their longest.
   */
  async time(job: JobName): Promise<number> {
    await this.#publish(CORE);
    if (job === 'models') await this.redis.del(MODEL_MEMORY_KEY);
    const started = performance.now();
    const stored = once(this.#results, job, { signal: AbortSignal.timeout(JOB_LIMIT_MS) });
    await this.#queues[job].add('calibrate', {}, { removeOnComplete: true, removeOnFail: true });
    await stored;
    const ms = performance.now() - started;
    const { status, reasons } = (await readJobResult(this.redis, job)) ?? {};
    if (status !== 'ok') throw new Error(`The ${job} job is ${status}. ${reasons?.join(' ')}`);
    return ms;
  }

  async #publish(names: RecordName[]): Promise<void> {
    const seq = (this.#seq += 1);
    const text = (name: RecordName): string =>
      JSON.stringify({ ...this.#records[name], seq, snapshot: `quotes-${seq}` });
    await this.redis.mset(names.flatMap((name) => [recordKey(name), text(name)]));
  }

  async #close(): Promise<void> {
    await this.#workers.stop();
    await Promise.all(Object.values(this.#queues).map((queue) => queue.close()));
    this.redis.disconnect();
    this.#listener.disconnect();
    rmSync(this.#folder, { recursive: true });
  }
}

/** Linux lists them as in `0-3,8`. */
function allowedCores(): number[] {
  const list = /Cpus_allowed_list:\s*(\S+)/.exec(readFileSync('/proc/self/status', 'utf8'))?.[1];
  return (list ?? '').split(',').flatMap((range) => {
    const [first, last = first] = range.split('-').map(Number);
    return Array.from({ length: last - first + 1 }, (_, i) => first + i);
  });
}
