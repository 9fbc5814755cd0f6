import type { DaemonStatus } from '@vixd/records';
import { followBook, Lane, type RunningService, type ServiceContext } from '@vixd/runtime';
import { Board } from './board.ts';
import { feedDoubts } from './feed-doubts.ts';
import type { LaneContext } from './lanes/lane-context.ts';
import { Lanes } from './lanes/lanes.ts';
import { registerMetrics } from './metrics.ts';
import { Outlet } from './outlet.ts';
import type { CalibratorSettings } from './settings.ts';
import { StatusReporter } from './status-reporter.ts';

const REVIEW_INTERVAL_MS = 1000;
const STOPPED = 'The calibrator was stopped, so these figures are not being updated.';

/** Follows the book and, while it holds the lease, publishes everything calculated from it. */
export class Calibrator implements RunningService {
  readonly #context: LaneContext;
  readonly #outlet: Outlet;
  readonly #lanes: Lanes;
  readonly #reporter: StatusReporter;
  readonly #reports: Lane;
  readonly #timer: NodeJS.Timeout;
  /** The term whose recovery is complete. */
  #term: string | undefined;
  #status: DaemonStatus | undefined;
  #stopped: Promise<void> | undefined;

  constructor(context: ServiceContext, timing: CalibratorSettings) {
    const { now, log, metrics } = context;
    const outlet = new Outlet(context, { onAcquired: () => void this.#recover() });
    const isLeading = (): boolean => this.#term !== undefined && this.#term === outlet.lease.term;
    const board = new Board({ now, publish: (drafts) => isLeading() && outlet.publish(drafts) });
    const follower = followBook(context, { onChange: (changed) => this.#onBookChange(changed) });
    const published = (): Promise<void> => outlet.fitsWritten();
    this.#context = { ...context, timing, follower, board, isLeading, published };
    this.#outlet = outlet;
    this.#lanes = new Lanes(this.#context);
    this.#reporter = new StatusReporter(this.#context);
    this.#reports = new Lane({
      run: () => this.#report(),
      onError: (error) => log.error({ err: error }, 'Could not report the status'),
    });
    this.#timer = setInterval(() => this.#review(), REVIEW_INTERVAL_MS);
    const records = board.shown.bind(board);
    registerMetrics(metrics, { isLeading, now, records, status: () => this.#status });
  }

  problems(): string[] {
    return [...new Set([...this.#outlet.lease.problems(), ...this.#context.follower.problems()])];
  }

  stop(): Promise<void> {
    return (this.#stopped ??= this.#drain());
  }

  async #recover(): Promise<void> {
    const { lease } = this.#outlet;
    const { term = '' } = lease;
    const stored = await this.#outlet.stored().catch(() => lease.forfeit(term));
    if (!stored || lease.term !== term || this.#stopped) return;
    this.#term = term;
    this.#context.follower.reconsider();
    this.#reporter.recover(stored.get('status'));
    stored.delete('status');
    this.#context.board.recover(stored, this.#doubts());
    this.#lanes.restart();
    this.#reports.request();
  }

  #onBookChange(changed: { ticks: boolean }): void {
    if (!this.#context.isLeading() || this.#stopped) return;
    this.#judgeFeed();
    this.#lanes.onBookChange(changed);
  }

  #review(): void {
    if (!this.#context.isLeading()) return;
    this.#judgeFeed();
    this.#context.board.releaseSettled();
    this.#lanes.review();
    this.#reports.request();
  }

  #judgeFeed(): void {
    if (this.#context.board.doubt(this.#doubts())) this.#lanes.restart();
  }

  #doubts(): string[] {
    const { follower, now, timing } = this.#context;
    return feedDoubts(follower.feed, now(), 1000 * timing.staleAfterSeconds);
  }

  async #report(): Promise<void> {
    const activity = { fitMs: this.#lanes.fitMs, jobs: await this.#lanes.jobCounts() };
    const status = this.#reporter.report(activity, this.#doubts());
    this.#status = status;
    this.#outlet.publish({ status });
  }

  /** Leaves every record marked stale, for readers that do not watch the lease. */
  async #drain(): Promise<void> {
    clearInterval(this.#timer);
    await Promise.all([this.#reports.stop(), this.#lanes.stop()]);
    this.#context.board.doubt([STOPPED]);
    if (this.#status)
      this.#outlet.publish({ status: this.#reporter.report(this.#status, [STOPPED]) });
    await Promise.all([this.#outlet.stop(), this.#context.follower.stop()]);
  }
}
