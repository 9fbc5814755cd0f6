import { JOB_QUEUE_PREFIX, JOB_RESULT_CHANNEL, type DaemonStatus } from '@vixd/records';
import type { ServiceContext } from '@vixd/service';
import { connectRedis, JOB_NAMES, readJobResult, type JobName, type JobResult } from '@vixd/store';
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
  #queues: Record<JobName, Queue> | undefined;

  constructor(context: ServiceContext, onResult: (name: JobName, result: JobResult) => void) {
    this.#context = context;
    this.#onResult = onResult;
    this.#redis = connectRedis(context).on('ready', () => this.#open());
    this.#listener = connectRedis(context, { autoResubscribe: false })
      .on('ready', () => void this.#listen())
      .on('message', (_: string, name: JobName) => void this.#fetch(name));
  }

  /** With one job running, the newest request waits behind it; with one waiting, it is merged. */
  enqueue(name: JobName): void {
    const options = {
      deduplication: { id: name, keepLastIfActive: true },
      removeOnComplete: true,
      removeOnFail: true,
    };
    this.#queues?.[name].add('calibrate', {}, options).catch((error) => this.#warn(error));
  }

  async counts(): Promise<DaemonStatus['jobs']> {
    const queues = Object.values(this.#queues ?? {});
    try {
      const [workers = 0, ...counts] = await Promise.all([
        this.#queues?.slv.getWorkersCount(),
        ...queues.map((queue) => queue.getJobCounts('waiting', 'active')),
      ]);
      const total = (state: string): number => counts.reduce((sum, count) => sum + count[state], 0);
      return { waiting: total('waiting'), active: total('active'), workers };
    } catch (error) {
      this.#warn(error);
      return { waiting: 0, active: 0, workers: 0 };
    }
  }

  async stop(): Promise<void> {
    await this.#close();
    this.#redis.disconnect();
    this.#listener.disconnect();
  }

  /** A queue writes its settings once, when it opens, and Redis may have come back without them. */
  #open(): void {
    void this.#close();
    const open = (name: JobName): Queue =>
      new Queue(name, {
        connection: this.#redis,
        prefix: JOB_QUEUE_PREFIX,
        streams: { events: { maxLen: MAX_QUEUE_EVENTS } },
      }).on('error', () => undefined);
    this.#queues = { slv: open('slv'), models: open('models') };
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
    if (result) this.#onResult(name, result);
  }

  #warn(error: unknown): undefined {
    // The connection reports an outage itself, and in better words.
    if (this.#redis.status !== 'ready') return undefined;
    this.#context.log.warn({ cause: String(error) }, 'The job queue did not answer');
    return undefined;
  }
}
