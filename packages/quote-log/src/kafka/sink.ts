import { formatEvent, instrumentId, type Quote } from '@vixd/market';
import type { ServiceContext } from '@vixd/service';
import type { QuoteSink } from '../transport.ts';
import { accessOf } from './access.ts';
import { causeOf } from './client.ts';
import { Producer, type TextMessage } from './producer.ts';
import type { KafkaSettings } from './settings.ts';
import { pause, within } from './time-limit.ts';
import { topicsOf } from './topics.ts';

export interface SinkOptions {
  /** `send` rejects once Kafka has failed it for this long. By default it retries until closed. */
  patienceMs?: number;
}

const RETRY_PAUSE_MS = 500;
const DRAIN_MS = 3000;

function quoteMessage(quote: Quote): TextMessage {
  return { key: instrumentId(quote), value: formatEvent(quote) };
}

/** Sends one request at a time, so that a retry may repeat an event but never reorders two. */
export class KafkaSink implements QuoteSink {
  readonly #context: ServiceContext;
  readonly #settings: KafkaSettings;
  readonly #patienceMs: number;
  readonly #producer: Producer;
  readonly #closing = new AbortController();
  #sending: Promise<unknown> = Promise.resolve();
  #fault: string | undefined;

  constructor(context: ServiceContext, settings: KafkaSettings, options: SinkOptions) {
    this.#context = context;
    this.#settings = settings;
    this.#patienceMs = options.patienceMs ?? Infinity;
    this.#producer = new Producer(accessOf(settings), context.log, [topicsOf(settings).quotes]);
  }

  send(quotes: readonly Quote[]): Promise<void> {
    if (this.#closing.signal.aborted) return Promise.resolve();
    const messages = quotes.map(quoteMessage);
    const sent = this.#sending.then(() => this.#deliver(messages));
    this.#sending = sent.catch(() => undefined);
    return sent;
  }

  problems(): string[] {
    return this.#fault === undefined ? [] : [this.#fault];
  }

  async close(): Promise<void> {
    this.#closing.abort();
    await within(DRAIN_MS, this.#sending);
    await this.#producer.close();
  }

  async #deliver(messages: TextMessage[]): Promise<void> {
    const { log, now } = this.#context;
    const { kafkaTopic, kafkaBrokers } = this.#settings;
    const { signal } = this.#closing;
    const deadline = now() + this.#patienceMs;
    while (!(signal.aborted && this.#fault !== undefined)) {
      try {
        await this.#producer.drain(kafkaTopic, messages);
        this.#fault = undefined;
        return;
      } catch (error) {
        const cause = causeOf(error);
        const fault = `Kafka at ${kafkaBrokers} is not taking quotes: ${cause}`;
        if (now() >= deadline) throw new Error(fault, { cause: error });
        if (fault !== this.#fault) log.warn({ cause }, 'Kafka is not taking quotes; retrying');
        this.#fault = fault;
        await pause(RETRY_PAUSE_MS, signal);
      }
    }
    log.warn({ count: messages.length }, 'Stopped with quotes unsent');
  }
}
