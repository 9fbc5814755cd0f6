import type { DeskContext } from '@vixd/desk';
import {
  familyOf,
  markBehind,
  markDegraded,
  withDelayOf,
  type DaemonStatus,
  type InputStanding,
} from '@vixd/records';
import { Lane, type RunningService } from '@vixd/service';
import { followQuotes, Publisher, redisOptions, type QuoteChange } from '@vixd/store';
import { readValues, subscribe, type Subscription } from '@vixd/subscriber';
import { FeedLag } from './feed-lag.ts';
import { LatestRecords } from './latest-records.ts';
import { staleReasons } from './stale-reasons.ts';
import { namesHistory } from './lanes/context-lane.ts';
import type { LaneContext } from './lanes/lane-context.ts';
import { Lanes } from './lanes/lanes.ts';
import { Peers } from './lanes/peers.ts';
import { SideLanes } from './lanes/side-lanes.ts';
import { registerMetrics } from './metrics.ts';
import { Outages, reasonsFor, type SourceRecord } from './outages.ts';
import type { CalibratorSettings } from './settings.ts';
import { Share } from './share.ts';
import { StatusReporter } from './status-reporter.ts';

const REVIEW_INTERVAL_MS = 1000;
/** A busy feed changes thousands of times a second, and its lag does not. */
const LAG_INTERVAL_MS = 250;
const STOPPED = 'The calibrator was stopped, so these figures are not being updated.';

/** Follows the quote store and, while it holds the lease, publishes everything calculated from it. */
export class Calibrator implements RunningService {
  readonly #context: LaneContext;
  readonly #publisher: Publisher;
  #lanes: Lanes | SideLanes;
  readonly #reporter: StatusReporter;
  readonly #reports: Lane;
  readonly #lag: FeedLag;
  readonly #outages = new Outages();
  /** The feeds' sources, and the other calibrators. */
  readonly #others: Subscription;
  #lagMeasuredAt = -Infinity;
  readonly #timer: NodeJS.Timeout;
  /** The epoch whose recovery is complete. */
  #epoch: string | undefined;
  #status: DaemonStatus | undefined;
  #stopped: Promise<void> | undefined;

  constructor(
    context: DeskContext & Pick<LaneContext, 'pastSettlements'>,
    timing: CalibratorSettings,
  ) {
    const { now, log, metrics } = context;
    const share = new Share(timing.underlyings);
    const publisher = new Publisher(context, share.role, {
      onAcquired: () => void this.#recover(),
    });
    const isLeading = (): boolean =>
      this.#epoch !== undefined && this.#epoch === publisher.lease.epoch;
    const latest = new LatestRecords({
      now,
      publish: (drafts) => isLeading() && publisher.publish(drafts),
    });
    const follower = followQuotes(context, { onChange: (changed) => this.#onQuoteChange(changed) });
    const published = (): Promise<void> => publisher.written('smiles');
    const onChange = (): void => void (isLeading() && !this.#stopped && this.#lanes.onPeerChange());
    const parts = { ...context, share, follower, latest };
    const hasHistory = namesHistory(timing);
    const peers = share.isSplit ? new Peers({ ...parts, hasHistory, onChange }) : undefined;
    this.#context = { ...parts, timing, peers, isLeading, published };
    this.#publisher = publisher;
    this.#lag = new FeedLag(context.calendar);
    this.#others = subscribe({
      redis: redisOptions(context.settings),
      names: ['source', 'handover'],
      onChange: (name, _, read) => {
        if (familyOf(name) !== 'source') return;
        this.#outages.note(read() as SourceRecord);
        this.#judgeSources();
      },
    });
    this.#lanes = this.#newLanes();
    this.#reporter = new StatusReporter(this.#context);
    this.#reports = new Lane({
      run: () => this.#report(),
      onError: (error) => log.error({ err: error }, 'Could not report the status'),
    });
    this.#timer = setInterval(() => this.#review(), REVIEW_INTERVAL_MS);
    const records = latest.shown.bind(latest);
    const lagSeconds = (): number | undefined => this.#lag.seconds;
    registerMetrics(metrics, { isLeading, now, records, lagSeconds, status: () => this.#status });
  }

  problems(): string[] {
    return [
      ...new Set([...this.#publisher.lease.problems(), ...this.#context.follower.problems()]),
    ];
  }

  stop(): Promise<void> {
    return (this.#stopped ??= this.#drain());
  }

  #newLanes(): Lanes | SideLanes {
    const { share, peers } = this.#context;
    return peers && !share.hasCore ? new SideLanes(this.#context, peers) : new Lanes(this.#context);
  }

  async #recover(): Promise<void> {
    const { lease } = this.#publisher;
    const { epoch = '' } = lease;
    const stored = await this.#publisher
      .storedNames('calibrator')
      .then((names) =>
        readValues(
          lease.redis,
          names.filter((name) => this.#context.share.owns(name)),
        ),
      )
      .catch(() => lease.forfeit(epoch));
    if (!stored || lease.epoch !== epoch || this.#stopped) return;
    this.#epoch = epoch;
    this.#context.follower.reconsider();
    this.#reporter.recover(stored.get('status'));
    stored.delete('status');
    // Without past days nothing would ever update it.
    if (!namesHistory(this.#context.timing) && stored.delete('context')) {
      this.#publisher.retire('context').catch(() => undefined);
    }
    this.#context.latest.recover(stored, this.#staleReasons());
    this.#judgeSources();
    this.#judgeMarket();
    this.#measureLag();
    this.#lanes.restart();
    this.#reports.request();
  }

  #onQuoteChange(changed: QuoteChange): void {
    if (!this.#context.isLeading() || this.#stopped) return;
    this.#judgeFeed();
    this.#lanes.onQuoteChange(changed);
  }

  #review(): void {
    if (!this.#context.isLeading()) return;
    this.#judgeSources();
    this.#judgeFeed();
    const { latest, follower } = this.#context;
    latest.releaseSettled();
    const expired = latest.dropExpired(follower.cache.marketTime ?? -Infinity);
    for (const name of [...latest.dropSimulated(), ...expired]) {
      // If Redis fails now, the next epoch recovers the record and drops it again.
      this.#publisher.retire(name).catch(() => undefined);
    }
    if (this.#lanes instanceof Lanes) this.#lanes.review();
    this.#reports.request();
  }

  /** The lanes remember forwards, curves and fits, of which no simulated one may meet a real quote. */
  #judgeMarket(): void {
    const { follower, latest, log } = this.#context;
    const { cache } = follower;
    if (cache.marketTime === undefined) return;
    if (!latest.setMarket(cache.holdsSimulated ? 'simulated' : 'real')) return;
    this.#lanes.stop().catch((err: unknown) => log.warn({ err }, 'Could not stop the lanes'));
    this.#lanes = this.#newLanes();
    this.#lanes.restart();
  }

  #judgeSources(): void {
    const { isLeading, latest, now } = this.#context;
    if (!isLeading() || this.#stopped) return;
    if (latest.setOutages(this.#outages.at(now()))) this.#lanes.restart();
  }

  #judgeFeed(): void {
    this.#judgeMarket();
    if (this.#context.latest.setStaleReasons(this.#staleReasons())) this.#lanes.restart();
    this.#measureLag();
  }

  /** While the quote store catches up, the lag is the daemon's own and the records are stale already. */
  #measureLag(): void {
    const { follower, latest, now } = this.#context;
    if (now() - this.#lagMeasuredAt < LAG_INTERVAL_MS) return;
    const { catchingUp, lastReceivedAt: receivedAt } = follower.feed;
    const ticks = follower.cache.ticks();
    if (catchingUp || !ticks || receivedAt === undefined) return;
    this.#lagMeasuredAt = now();
    const inputs = [...ticks.futures, ...latest.shown().values()];
    const { delaySeconds = 0 } = withDelayOf<InputStanding>({}, inputs);
    this.#lag.observe({ ...ticks, receivedAt, delaySeconds });
    latest.setBehind(this.#lag.behindSeconds, this.#lag.notes);
  }

  #staleReasons(): string[] {
    const { follower, now, timing } = this.#context;
    return staleReasons(follower, now(), timing);
  }

  async #report(): Promise<void> {
    if (!(this.#lanes instanceof Lanes)) return;
    const activity = { fitMs: this.#lanes.fitMs, jobs: await this.#lanes.jobCounts() };
    const away = reasonsFor('status', this.#outages.at(this.#context.now()));
    const report = this.#reporter.report(activity, [...away, ...this.#staleReasons()]);
    const delayed = withDelayOf(
      markDegraded(report, ...this.#context.share.overlaps(this.#others)),
      [...this.#context.latest.shown().values()],
    );
    const notes = [...report.notes, ...this.#lag.notes];
    const status = markBehind({ ...delayed, notes }, this.#lag.behindSeconds);
    this.#status = status;
    this.#publisher.publish({ status });
  }

  /** Leaves every record marked stale, for readers that do not watch the lease. */
  async #drain(): Promise<void> {
    clearInterval(this.#timer);
    this.#others.close();
    this.#context.peers?.close();
    await Promise.all([this.#reports.stop(), this.#lanes.stop()]);
    this.#context.latest.setStaleReasons([STOPPED]);
    if (this.#status)
      this.#publisher.publish({ status: this.#reporter.report(this.#status, [STOPPED]) });
    await Promise.all([this.#publisher.stop(), this.#context.follower.stop()]);
  }
}
