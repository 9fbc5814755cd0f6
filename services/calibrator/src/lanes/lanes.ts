import type { DaemonStatus } from '@vixd/records';
import {
  forEachJob,
  JOB_RECORDS,
  type JobName,
  type JobResult,
  type QuoteChange,
} from '@vixd/store';
import { ContextLane } from './context-lane.ts';
import { FitLanes, type Fit } from './fit-lanes.ts';
import { jobInputsOf } from './job-inputs.ts';
import { JobLane } from './job-lane.ts';
import { jobPolicies } from './job-policies.ts';
import { JobQueues } from './job-queues.ts';
import type { LaneContext } from './lane-context.ts';
import { TickLane } from './tick-lane.ts';

/** The ticks, the fits and the jobs, and what each hands to the others. */
export class Lanes {
  readonly #jobMs: Record<string, number> = {};
  readonly #context: LaneContext;
  readonly #ticks: TickLane;
  readonly #fits: FitLanes;
  readonly #percentiles: ContextLane;
  readonly #queues: JobQueues;
  readonly #jobs: Record<JobName, JobLane>;
  #isStopped = false;

  constructor(context: LaneContext) {
    this.#context = context;
    this.#ticks = new TickLane(context);
    this.#fits = new FitLanes(context, {
      lastCurve: () => this.#ticks.curve,
      onFit: (fit) => this.#onFit(fit),
      onOptions: (evidence) => this.#ticks.useOptions(evidence),
    });
    this.#percentiles = new ContextLane(context);
    this.#queues = new JobQueues(context, (name, result) => this.#onResult(name, result));
    const policies = jobPolicies(context.timing);
    const inputsOf = jobInputsOf(context);
    const jobLane = (name: JobName): JobLane =>
      new JobLane(context, policies[name], (fit) =>
        this.#queues.enqueue(name, inputsOf(name, fit)),
      );
    this.#jobs = forEachJob(jobLane);
  }

  /** The last fit time of each record. */
  get fitMs(): Record<string, number> {
    return { ...this.#fits.fitMs, ...this.#jobMs };
  }

  onQuoteChange(change: QuoteChange): void {
    if (change.ticks) this.#ticks.request();
    this.#fits.request(change);
  }

  onPeerChange(): void {
    this.#fits.onApartFindings();
  }

  /** Calculates everything afresh, after a break. */
  restart(): void {
    for (const job of Object.values(this.#jobs)) job.restart();
    this.#fits.restart();
    this.#percentiles.restart();
    this.onQuoteChange({ ticks: true, options: true });
  }

  review(): void {
    this.#ticks.catchUp();
    this.#percentiles.request();
    for (const job of Object.values(this.#jobs)) job.review();
  }

  jobCounts(): Promise<DaemonStatus['jobs']> {
    return this.#queues.counts();
  }

  async stop(): Promise<void> {
    this.#isStopped = true;
    await Promise.all([this.#fits.stop(), this.#ticks.stop(), this.#percentiles.stop()]);
    await this.#queues.stop();
  }

  #onFit(fit: Fit): void {
    if (this.#isStopped) return;
    // A job reads the published fit, so its request must not overtake the publication.
    void this.#context.published().then(() => {
      for (const job of Object.values(this.#jobs)) job.onFit(fit);
    });
  }

  #onResult(name: JobName, result: JobResult): void {
    const { cache } = this.#context.follower;
    if (result.origin === 'simulated' && cache.size > 0 && !cache.holdsSimulated) return;
    if (!this.#jobs[name].onResult(result) || result.status === 'unavailable') return;
    this.#jobMs[JOB_RECORDS[name]] = result.fitMs;
    if (name !== 'models') this.#fits.compareWith(name, result.bodyJson);
  }
}
