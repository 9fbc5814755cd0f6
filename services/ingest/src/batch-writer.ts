import { setTimeout as sleep } from 'node:timers/promises';
import type { BatchReading, EventBatch } from '@vixd/quote-log';
import type { ServiceContext } from '@vixd/service';
import type { QuoteStore, RejectCounts, WriteResult } from '@vixd/store';
import type { IngestMetrics } from './metrics.ts';
import { readMessages } from './reading.ts';
import type { IngestSettings } from './settings.ts';

export interface BatchWriterOptions {
  settings: IngestSettings;
  store: QuoteStore;
  metrics: IngestMetrics;
  isConnected: () => boolean;
  /** Redis has no quote store to write to. */
  onLost: () => void;
}

const RETRY_PAUSE_MS = 500;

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
    const { settings, metrics, isConnected, onLost } = this.#options;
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
      return batch.next;
    }
    if (result?.outcome === 'moved') return result.offset;
    if (result?.outcome === 'lost') onLost();
    await sleep(RETRY_PAUSE_MS);
    return batch.from;
  }

  async #store(batch: EventBatch, reading: BatchReading): Promise<WriteResult | undefined> {
    const { settings, store, metrics } = this.#options;
    const { quotes, rejections } = reading;
    const rejected: RejectCounts = {};
    for (const { reason } of rejections) rejected[reason] = (rejected[reason] ?? 0) + 1;
    // A feed of nothing but garbage is a silent feed.
    const receivedAt = quotes.length > 0 ? batch.receivedAt : undefined;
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

  #logRejections({ partition }: EventBatch, reading: BatchReading, counts: RejectCounts): void {
    for (const [reason, count] of Object.entries(counts)) {
      const detail = reading.rejections.find((rejection) => rejection.reason === reason)?.detail;
      this.#context.log.warn({ partition, reason, count, detail }, `Rejected events: ${reason}`);
    }
  }
}
