import { REJECT_REASONS } from '@vixd/market';
import { lagOf, type StoreState, type RejectCounts } from '@vixd/store';
import { Counter, Gauge, Histogram, type Registry } from 'prom-client';

/** Counters are this process's own. Gauges describe the whole quote store, alike in every process. */
export class IngestMetrics {
  readonly writeFailures: Counter;
  readonly skipped: Counter;
  readonly #accepted: Counter;
  readonly #rejected: Counter<'reason'>;
  readonly #batchSeconds: Histogram;
  readonly #lag: Gauge;
  readonly #slots: Gauge;
  readonly #receivedAt: Gauge;

  constructor(registry: Registry) {
    const named = (name: string, help: string): Options => ({
      name: `vixd_ingest_${name}`,
      help,
      registers: [registry],
    });
    this.writeFailures = new Counter(named('write_failures_total', 'Batches that Redis refused'));
    this.skipped = new Counter(named('skipped_total', 'Events that left Kafka unread'));
    this.#accepted = new Counter(named('accepted_total', 'Events taken into the quote store'));
    this.#rejected = new Counter({
      ...named('rejected_total', 'Events left out of the quote store'),
      labelNames: ['reason'],
    });
    this.#batchSeconds = new Histogram({
      ...named('batch_seconds', 'From reading a batch to its being in Redis'),
      buckets: [0.0005, 0.001, 0.0025, 0.005, 0.01, 0.025, 0.05, 0.1, 0.25, 1],
    });
    this.#lag = new Gauge(named('lag_events', 'Events in Kafka that the quote store lacks'));
    this.#slots = new Gauge(named('book_slots', 'Quotes and closes in the quote store'));
    this.#receivedAt = new Gauge(named('last_event_timestamp_seconds', 'The last valid event'));
    for (const reason of REJECT_REASONS) this.#rejected.inc({ reason }, 0);
  }

  observeBatch(accepted: number, rejected: RejectCounts, seconds: number): void {
    this.#accepted.inc(accepted);
    for (const [reason, count] of Object.entries(rejected)) this.#rejected.inc({ reason }, count);
    this.#batchSeconds.observe(seconds);
  }

  observeBook(state: StoreState): void {
    this.#lag.set(lagOf(state));
    this.#slots.set(state.slots);
    if (state.receivedAt !== undefined) this.#receivedAt.set(state.receivedAt / 1000);
  }
}

interface Options {
  name: string;
  help: string;
  registers: Registry[];
}
