import { setTimeout as sleep } from 'node:timers/promises';
import type { DeskContext } from '@vixd/desk';
import type { Instant } from '@vixd/market';
import { JOB_QUEUE_PREFIX } from '@vixd/records';
import { variableName } from '@vixd/service';
import { answerTask, redisOptions, type JobFailure } from '@vixd/store';
import { RECONNECTING } from '@vixd/subscriber';
import { Worker } from 'bullmq';
import type { Redis } from 'ioredis';
import { QUEUES, type QueueName } from './queues.ts';
import { DeadlineError, isTask, Sandbox, type SandboxRequest } from './sandbox.ts';
import type { WorkerSettings } from './settings.ts';

/** An idle worker waits this long for each answer, so its socket must be allowed more silence. */
const IDLE_WAIT_SECONDS = 5;

/** Other workers may take every later job, so a failure cannot wait for a success to clear it. */
const FAILURE_STANDS_MS = 60_000;

/** BullMQ retries at least once a second, so a refusal older than this is over. */
const REFUSAL_STANDS_MS = 3000;

/** Serves one queue, in a sandbox where a job cannot starve its lock, and knows how that is going. */
export class JobRunner {
  /** It stays after the queue has recovered. */
  lastFailure: JobFailure | undefined;
  readonly #context: DeskContext;
  readonly #job: QueueName;
  readonly #redis: Redis;
  readonly #deadlineSeconds: number;
  readonly #sandbox = new Sandbox();
  readonly #worker: Worker<SandboxRequest['data']>;
  #isStopping = false;
  #runningSince: Instant | undefined;
  #standingFailure: JobFailure | undefined;
  #refusal: { at: Instant; cause: string } | undefined;

  constructor(
    context: DeskContext,
    { job, settings, redis }: { job: QueueName; settings: WorkerSettings; redis: Redis },
    onFinished: (outcome: 'completed' | 'failed') => void,
  ) {
    this.#context = context;
    this.#job = job;
    this.#redis = redis;
    const { deadline, share = 1 } = QUEUES[job];
    this.#deadlineSeconds = Number((share * settings[deadline]).toPrecision(12));
    // A dead worker blocks its queue until its lock runs out and the next check finds it.
    const leaseMs = 1000 * context.settings.leaseSeconds;
    this.#worker = new Worker<SandboxRequest['data']>(job, ({ data }) => this.#run(data), {
      connection: {
        ...RECONNECTING,
        ...redisOptions(context.settings),
        maxRetriesPerRequest: null,
        socketTimeout: 1000 * IDLE_WAIT_SECONDS + RECONNECTING.socketTimeout,
      },
      prefix: JOB_QUEUE_PREFIX,
      // The check is made once, and if it is refused the worker never starts.
      skipVersionCheck: true,
      drainDelay: IDLE_WAIT_SECONDS,
      lockDuration: 2 * leaseMs,
      stalledInterval: leaseMs,
      maxStalledCount: 3,
      runRetryDelay: 1000,
    })
      .on('completed', () => onFinished('completed'))
      .on('failed', (_, { message }) => {
        context.log.error({ job, cause: message }, 'A calibration job failed');
        onFinished('failed');
      })
      .on('error', (error) => this.#onQueueError(error));
  }

  problems(): string[] {
    const now = this.#context.now();
    const [failure, refusal] = [this.#standingFailure, this.#refusal];
    const isRunning = this.#runningSince !== undefined;
    const problems: string[] = [];
    if (refusal && now - refusal.at < REFUSAL_STANDS_MS) {
      problems.push(`Redis refuses the ${this.#job} queue: ${refusal.cause}`);
    }
    if (failure && (isRunning || now - failure.at < FAILURE_STANDS_MS)) problems.push(failure.text);
    if ((now - (this.#runningSince ?? now)) / 1000 > this.#deadlineSeconds / 2) {
      problems.push(
        `The ${this.#job} job may have hung. It will be stopped after ${this.#deadlineSeconds} s.`,
      );
    }
    return problems;
  }

  /** Without Redis a job cannot be finished, so there is nothing to wait for. */
  async stop(isConnected: boolean): Promise<void> {
    this.#isStopping = true;
    const drained = sleep(QUEUES[this.#job].drainMs, undefined, { ref: false });
    await Promise.race([this.#worker.close(!isConnected), drained]).finally(() =>
      this.#sandbox.stop(),
    );
  }

  async #run(data: SandboxRequest['data']): Promise<void> {
    const { settings, desk, now } = this.#context;
    const deadlineMs = 1000 * this.#deadlineSeconds;
    const request = { settings, desk, queue: this.#job, data, deadlineMs } as SandboxRequest;
    this.#runningSince = now();
    try {
      await this.#sandbox.run(request);
      this.#standingFailure = undefined;
    } catch (error) {
      const text = `The ${this.#job} job ${this.#describe(error as Error)}`;
      this.lastFailure = this.#standingFailure = { at: now(), text };
      // A task that this worker's own stop cut short is left unanswered, and goes to another.
      if (isTask(request) && !this.#isStopping) {
        await answerTask(this.#redis, request.data, { failure: text });
      }
      throw new Error(text, { cause: error });
    } finally {
      this.#runningSince = undefined;
    }
  }

  #describe(error: Error): string {
    if (!(error instanceof DeadlineError)) return `failed: ${error.message.replace(/\.$/, '')}.`;
    const { deadline, share } = QUEUES[this.#job];
    const variable = `${share ? `${100 * share}% of ` : ''}${variableName(deadline)}`;
    return `was stopped at its deadline of ${this.#deadlineSeconds} s (${variable}).`;
  }

  #onQueueError(error: Error): void {
    const { log, now } = this.#context;
    log.debug({ job: this.#job, err: error }, 'The job queue reported an error');
    if (error.name === 'ReplyError') this.#refusal = { at: now(), cause: error.message };
  }
}
