import { randomBytes } from 'node:crypto';
import { hostname } from 'node:os';
import type { Extent, QuoteSource } from '@vixd/quote-log';
import type { ServiceContext } from '@vixd/service';
import { passOnWithdrawals, QuoteStore, WRITERS, type StoreState } from '@vixd/store';
import type { Redis } from 'ioredis';
import type { IngestMetrics } from './metrics.ts';

export interface ReconcilerOptions {
  redis: Redis;
  source: QuoteSource;
  metrics: IngestMetrics;
}

/**
 * Compares the quote store's offsets with the log, and mends what no arriving batch would: a Redis that
 * was emptied or rolled back while the feed is quiet, and offsets that the log no longer has.
 */
export class Reconciler {
  readonly #id = `${hostname()}/${randomBytes(3).toString('hex')}`;
  readonly #context: ServiceContext;
  readonly #options: ReconcilerOptions;
  readonly #store: QuoteStore;
  #partitions: string[] = [];
  #last: StoreState | undefined;

  constructor(context: ServiceContext, options: ReconcilerOptions) {
    this.#context = context;
    this.#options = options;
    this.#store = new QuoteStore(options.redis);
  }

  /** The quote store's state when it was last reconciled. */
  get state(): StoreState | undefined {
    return this.#last;
  }

  /** Does nothing while the log is away, which the source reports as its own problem. */
  async reconcile(): Promise<void> {
    const { source, metrics } = this.#options;
    // Read before the survey, so that an offset past the log's end cannot just be a newer one.
    const before = await this.#store.state();
    const extents = await source.survey().catch(() => undefined);
    if (!extents) return;
    this.#partitions = [...extents.keys()];
    const state = await this.#store.survey(extents, this.#context.now());
    if (state.epoch !== before?.epoch) {
      const { log } = this.#context;
      const count = (state.rejected.simulated ?? 0) - (before?.rejected.simulated ?? 0);
      if (count > 0)
        log.warn({ count }, 'Simulated quotes were among the real ones, and were removed');
      log.info('Building the quote store from the feed');
    }

    for (const [partition, extent] of extents) {
      const offset = state.partitions.get(partition)?.offset ?? extent.start;
      const isStill = (other?: StoreState): boolean =>
        other?.epoch === state.epoch && other.partitions.get(partition)?.offset === offset;
      if (state.epoch !== before?.epoch) this.#noteNewLog(partition, extent, before);
      if (offset < extent.start || (offset > extent.end && isStill(before))) {
        await this.#restart(partition, offset, extent);
      } else if (
        offset < extent.end &&
        (state.epoch !== this.#last?.epoch || isStill(this.#last))
      ) {
        source.seek(partition, offset);
      }
    }
    this.#last = state;
    metrics.observeBook(state);
  }

  /** Tells `vixd status` how this process is, and drops the offsets of logs that nothing reads. */
  async report(problems: string[]): Promise<void> {
    const partitions = this.#partitions;
    const warnings = this.#options.source.warnings?.();
    const report = { id: this.#id, at: this.#context.now(), partitions, problems, warnings };
    const writers = await WRITERS.report(this.#options.redis, report);
    const inUse = new Set(writers.flatMap((writer) => writer.partitions));
    for (const partition of this.#last?.partitions.keys() ?? []) {
      if (!inUse.has(partition)) await this.#store.forget(partition);
    }
  }

  /** Puts into the log what `vixd withdraw` left in Redis. */
  async takeRequests(): Promise<void> {
    const { redis, source } = this.#options;
    await passOnWithdrawals(redis, (withdrawals) => source.append(withdrawals));
  }

  async leave(): Promise<void> {
    await WRITERS.remove(this.#options.redis, this.#id).catch(() => undefined);
  }

  /** Of the events that went with a deleted topic, only those that a survey had seen can be counted. */
  #noteNewLog(partition: string, { logId }: Extent, before: StoreState | undefined): void {
    const old = before?.partitions.get(partition);
    if (!old?.logId || !logId || old.logId === logId) return;
    const unread = Math.max(0, old.end - old.offset);
    this.#context.log.warn(
      { partition, unread },
      'The topic was made anew; reading from its start',
    );
    this.#options.metrics.skipped.inc(unread);
  }

  /** Retention has passed the quote store's offset, or a topic that has no id was made anew. */
  async #restart(partition: string, from: number, { start, end }: Extent): Promise<void> {
    const move = { partition, from, next: start, end, receivedAt: undefined, isRedelivery: true };
    const { outcome } = await this.#store.write({ ...move, quotes: [], rejected: {} }, 0);
    if (outcome !== 'written') return;
    this.#context.log.warn(
      { partition, offset: from, start, end },
      "The log no longer has the quote store's offset; reading from its start",
    );
    this.#options.metrics.skipped.inc(Math.max(0, start - from));
    this.#options.source.seek(partition, start);
  }
}
