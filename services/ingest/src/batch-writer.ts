import { setTimeout as sleep } from 'node:timers/promises';
import { readMessages, type EventBatch, type Reading } from '@vixd/quote-log';
import type { ServiceContext } from '@vixd/service';
import type { QuoteStore, RejectCounts, WriteResult } from '@vixd/store';
import type { IngestMetrics } from './metrics.ts';
import type { IngestSettings } from './settings.ts';

export interface BatchWriterOptions {
  settings: IngestSettings;
  store: QuoteStore;
  metrics: IngestMetrics;
  isConnected: () => boolean;
  /** Redis has no quote store to write to, or a withdrawal wants the closes read again. */
  onSurveyDue: () => void;
}

const RETRY_PAUSE_MS = 500;

const STORE_REFUSALS: Partial<Record<string, string>> = {
  simulated: 'the quote store holds real quotes; stop the simulator',
  withdrawn: 'that value of the close was withdrawn',
};

/** Takes batches from the log into the quote store. */
export class BatchWriter {
  readonly #context: ServiceContext;
  readonly #options: BatchWriterOptions;
  #fault: string | undefined;

  constructor(context: ServiceContext, options: BatchWriterOptions) {
    this.#context = context;
    this.#options = options;
  }

  problems(): string[] {
    return this.#fault === undefined ? [] : [this.#fault];
  }

  /**
   * Gives the offset to go on from. A batch that cannot be written is handed back to be read again,
   * because a Kafka consumer sends no heartbeats while it waits here.
   */
  async write(batch: EventBatch): Promise<number> {
    const { settings, metrics, isConnected, onSurveyDue } = this.#options;
    const startedAt = performance.now();
    const reading = readMessages(batch.messages, this.#context.now(), settings.maxEventBytes);
    await batch.settle(reading);
    const result = isConnected() ? await this.#store(batch, reading) : undefined;
    if (result?.outcome === 'written') {
      metrics.observeBatch(
        result.accepted,
        result.rejected,
        (performance.now() - startedAt) / 1000,
      );
      this.#logRejections(batch, reading, result.rejected);
      if (result.displaced > 0) {
        const count = result.displaced;
        this.#context.log.warn(
          { count },
          'Real quotes have come, so the simulated ones were removed',
        );
      }
      if (reading.quotes.some(({ kind }) => kind === 'withdrawal')) onSurveyDue();
      return batch.next;
    }
    if (result?.outcome === 'moved') return result.offset;
    if (result?.outcome === 'lost') onSurveyDue();
    await sleep(RETRY_PAUSE_MS);
    return batch.from;
  }

  async #store(batch: EventBatch, reading: Reading): Promise<WriteResult | undefined> {
    const { settings, store, metrics } = this.#options;
    const { quotes, rejections, lastAlive } = reading;
    const rejected: RejectCounts = {};
    for (const { reason, index } of rejections) {
      const { damage } = batch.messages[index];
      rejected[reason] = (rejected[reason] ?? 0) + (damage ? damage.last - damage.first + 1 : 1);
    }
    // A feed of nothing but garbage is a silent feed.
    const receivedAt = lastAlive && batch.receivedAt && (lastAlive.receivedAt ?? batch.receivedAt);
    try {
      const update = { ...batch, receivedAt, quotes, rejected };
      const result = await store.write(update, settings.maxInstruments);
      this.#fault = undefined;
      return result;
    } catch (error) {
      const cause = (error as Error).message;
      this.#fault = `Redis did not take the last quotes: ${cause}`;
      this.#context.log.warn({ cause }, 'Could not write the quote store; retrying');
      metrics.writeFailures.inc();
      return undefined;
    }
  }

  #logRejections({ partition }: EventBatch, reading: Reading, counts: RejectCounts): void {
    for (const [reason, count] of Object.entries(counts)) {
      const found = reading.rejections.find((rejection) => rejection.reason === reason);
      const detail = found?.detail ?? STORE_REFUSALS[reason];
      this.#context.log.warn({ partition, reason, count, detail }, `Rejected events: ${reason}`);
    }
  }
}
