import { kafkaSource, type QuoteSource } from '@vixd/quote-log';
import { Lane, type RunningService, type ServiceContext } from '@vixd/service';
import { QuoteStore, connectRedis, SURVEY_INTERVAL_MS } from '@vixd/store';
import type { Redis } from 'ioredis';
import { BatchWriter } from './batch-writer.ts';
import { IngestMetrics } from './metrics.ts';
import { Reconciler } from './reconciler.ts';
import type { IngestSettings } from './settings.ts';

/** Reads quote events into the quote store, from Kafka by default. It waits for servers that are away. */
export async function startIngest(
  context: ServiceContext,
  settings: IngestSettings,
  source?: QuoteSource,
): Promise<RunningService> {
  return new Ingest(context, settings, source ?? (await kafkaSource(context, settings)));
}

const PRUNE_INTERVAL_MS = 60_000;
/** A replay can pass many days in a minute, so a quote store that has grown this much is pruned at once. */
const PRUNE_GROWTH = 20_000;

class Ingest implements RunningService {
  readonly #context: ServiceContext;
  readonly #source: QuoteSource;
  readonly #redis: Redis;
  readonly #store: QuoteStore;
  readonly #writer: BatchWriter;
  readonly #reconciler: Reconciler;
  readonly #surveys = this.#chore(() => this.#survey());
  readonly #reports = this.#chore(() => this.#reconciler.report(this.problems()));
  // While the log is away a request stays in Redis, where its sender can still take it back.
  readonly #requests = this.#chore(async () => {
    if (this.problems().length === 0) await this.#reconciler.takeRequests();
  });
  readonly #prunes = this.#chore(() => this.#prune());
  readonly #timers: NodeJS.Timeout[];
  #fault: string | undefined;
  #isReading = false;
  #pruned = { revision: 0, slots: 0 };
  #stopping: Promise<void> | undefined;

  constructor(context: ServiceContext, settings: IngestSettings, source: QuoteSource) {
    const survey = (): void => this.#surveys.request();
    const metrics = new IngestMetrics(context.metrics);
    const redis = connectRedis(context).on('ready', survey);
    const store = new QuoteStore(redis);
    [this.#context, this.#source, this.#redis, this.#store] = [context, source, redis, store];
    const isConnected = (): boolean => redis.status === 'ready';
    const parts = { settings, store, metrics, isConnected, onSurveyDue: survey };
    this.#writer = new BatchWriter(context, parts);
    this.#reconciler = new Reconciler(context, { redis, source, metrics });
    this.#timers = [
      setInterval(() => {
        survey();
        this.#reports.request();
        this.#requests.request();
      }, SURVEY_INTERVAL_MS),
      setInterval(() => this.#prunes.request(), PRUNE_INTERVAL_MS),
    ];
  }

  problems(): string[] {
    if (this.#redis.status !== 'ready') return ['Redis is unreachable.'];
    const found = [...this.#source.problems(), ...this.#writer.problems()];
    if (found.length > 0) return found;
    if (this.#fault !== undefined) return [this.#fault];
    return this.#isReading ? [] : ['Ingest is starting.'];
  }

  stop(): Promise<void> {
    return (this.#stopping ??= this.#drain());
  }

  #chore(run: () => Promise<void>): Lane {
    return new Lane({
      run: () => (this.#redis.status === 'ready' ? run() : undefined),
      onError: (error) => {
        // A lost connection reports itself.
        if (this.#redis.status !== 'ready') return;
        const cause = (error as Error).message;
        this.#fault = `Redis refused a command: ${cause}`;
        this.#context.log.warn({ cause }, 'Could not maintain the quote store; retrying');
      },
    });
  }

  async #survey(): Promise<void> {
    await this.#reconciler.reconcile();
    this.#fault = undefined;
    const { state } = this.#reconciler;
    if (!state) return;
    if (state.slots > this.#pruned.slots + PRUNE_GROWTH) this.#prunes.request();
    if (this.#isReading || this.#stopping) return;
    this.#isReading = true;
    this.#source.start((batch) => this.#writer.write(batch));
    this.#reports.request();
  }

  async #prune(): Promise<void> {
    const { state } = this.#reconciler;
    if (!state || state.revision === this.#pruned.revision) return;
    const removed = await this.#store.prune(this.#context.settings);
    this.#pruned = { revision: state.revision, slots: state.slots - removed };
  }

  async #drain(): Promise<void> {
    for (const timer of this.#timers) clearInterval(timer);
    const chores = [this.#surveys, this.#reports, this.#requests, this.#prunes];
    await Promise.all([this.#source.stop(), ...chores.map((chore) => chore.stop())]);
    await this.#reconciler.leave();
    this.#redis.disconnect();
  }
}
