import type { JobInputs } from '@vixd/calibration';
import { JOB_QUEUE_PREFIX, JOB_RESULT_CHANNEL, type DaemonStatus } from '@vixd/records';
import { Lane, type ServiceContext } from '@vixd/service';
import {
  connectRedis,
  forEachJob,
  JOB_NAMES,
  readJobResult,
  WORKERS,
  type JobData,
  type JobName,
  type JobResult,
} from '@vixd/store';
import { Queue } from 'bullmq';
import type { Redis } from 'ioredis';

/** Long streams slow the embedded Redis, and nothing here reads BullMQ's events. */
const MAX_QUEUE_EVENTS = 50;

/** The calibrator's end of BullMQ. Its calls never throw: whatever is lost is asked for again. */
export class JobQueues {
  readonly #context: ServiceContext;
  readonly #onResult: (name: JobName, result: JobResult) => void;
  readonly #redis: Redis;
  readonly #listener: Redis;
  readonly #requests: Record<JobName, Lane>;
  readonly #inputs: Partial<Record<JobName, JobInputs>> = {};
  /** Of each job's last result that was read, whether or not it was then published. */
  readonly #lastSeqs = forEachJob(() => 0);
  #queues: Record<JobName, Queue> | undefined;

  constructor(context: ServiceContext, onResult: (name: JobName, result: JobResult) => void) {
    this.#context = context;
    this.#onResult = onResult;
    const requests = (name: JobName): Lane =>
      new Lane({ run: () => this.#add(name), onError: (error) => this.#warn(error) });
    this.#requests = forEachJob(requests);
    this.#redis = connectRedis(context).on('ready', () => this.#open());
    this.#listener = connectRedis(context, { autoResubscribe: false })
      .on('ready', () => void this.#listen())
      .on('message', (_: string, name: JobName) => void this.#fetch(name));
  }

  enqueue(name: JobName, inputs: JobInputs = {}): void {
    this.#inputs[name] = inputs;
    this.#requests[name].request();
  }

  async counts(): Promise<DaemonStatus['jobs']> {
    const queues = Object.values(this.#queues ?? {});
    try {
      const [reports, ...counts] = await Promise.all([
        WORKERS.read(this.#redis, this.#context.now()),
        ...queues.map((queue) => queue.getJobCounts('waiting', 'active')),
      ]);
      const total = (state: string): number => counts.reduce((sum, count) => sum + count[state], 0);
      const problems = reports.flatMap(({ id, problems }) =>
        problems.map((problem) => `Worker ${id}: ${problem}`),
      );
      return {
        waiting: total('waiting'),
        active: total('active'),
        workers: reports.filter(({ jobs }) => jobs.includes('slv')).length,
        problems: problems.length > 0 ? problems : undefined,
      };
    } catch (error) {
      this.#warn(error);
      const problems = [`The jobs and workers cannot be counted: ${(error as Error).message}`];
      return { waiting: 0, active: 0, workers: 0, problems };
    }
  }

  async stop(): Promise<void> {
    for (const requests of Object.values(this.#requests)) void requests.stop();
    await this.#close();
    this.#redis.disconnect();
    this.#listener.disconnect();
  }

  /**
   * With one job running, the newest request waits behind it; with one waiting, it is merged. A
   * worker passes over one that a result has overtaken, so ask again if that result is not enough.
   */
  async #add(name: JobName): Promise<void> {
    const queue = this.#queues?.[name];
    if (!queue) return;
    // If Redis has evicted a job but not its mark, every later request would be merged with nothing.
    const isEmpty = (await queue.getJobCountByTypes('waiting', 'active')) === 0;
    if (isEmpty) await queue.removeDeduplicationKey(name);
    const deduplication = { id: name, keepLastIfActive: true };
    const data: JobInputs & JobData = { ...this.#inputs[name], lastSeq: this.#lastSeqs[name] };
    await queue.add('calibrate', data, {
      deduplication,
      removeOnComplete: true,
      removeOnFail: true,
    });
  }

  /** A queue writes its settings once, when it opens, and Redis may have come back without them. */
  #open(): void {
    void this.#close();
    const open = (name: JobName): Queue =>
      new Queue(name, {
        connection: this.#redis,
        prefix: JOB_QUEUE_PREFIX,
        skipVersionCheck: true,
        streams: { events: { maxLen: MAX_QUEUE_EVENTS } },
      }).on('error', () => undefined);
    this.#queues = forEachJob(open);
    for (const name of JOB_NAMES) void this.#fetch(name);
  }

  async #close(): Promise<void> {
    await Promise.allSettled(Object.values(this.#queues ?? {}).map((queue) => queue.close()));
  }

  async #listen(): Promise<void> {
    await this.#listener.subscribe(JOB_RESULT_CHANNEL).catch((error) => this.#warn(error));
    for (const name of JOB_NAMES) await this.#fetch(name);
  }

  async #fetch(name: JobName): Promise<void> {
    if (this.#redis.status !== 'ready' || !JOB_NAMES.includes(name)) return;
    const result = await readJobResult(this.#redis, name).catch((error) => this.#warn(error));
    if (!result) return;
    this.#lastSeqs[name] = result.inputSeq;
    this.#onResult(name, result);
  }

  #warn(error: unknown): undefined {
    // The connection reports an outage itself, and in better words.
    if (this.#redis.status !== 'ready') return undefined;
    this.#context.log.warn({ cause: String(error) }, 'The job queue did not answer');
    return undefined;
  }
}
