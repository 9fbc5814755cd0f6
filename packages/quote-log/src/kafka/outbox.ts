import { formatEvent, isClose, slotOf, type Quote } from '@vixd/market';
import type { ServiceContext } from '@vixd/service';
import { Counter } from 'prom-client';
import type { Access } from './access.ts';
import { causeOf } from './client.ts';
import { Producer, type TextMessage } from './producer.ts';
import { pause, within } from './time-limit.ts';
import type { Topics } from './topics.ts';

export type Parcel = Record<'closes' | 'deadLetters', TextMessage[]>;

const KINDS = ['closes', 'deadLetters'] as const;
const MAX_QUEUED = 20_000;
const WAIT_MS = 2000;
const RETRY_PAUSE_MS = 1000;

/** Each value has a key of its own, so that compaction keeps the one that a withdrawal uncovers. */
export function closeMessage(quote: Quote): TextMessage {
  const key = isClose(quote) ? `${slotOf(quote)}:${quote.last}` : slotOf(quote);
  return { key, value: formatEvent(quote) };
}

/**
 * What ingest writes back to Kafka: dead letters, and copies of closes. A batch waits for them
 * while that is quick. If the broker refuses them they queue here, and the quotes go on.
 */
export class Outbox {
  readonly #context: ServiceContext;
  readonly #topics: Topics;
  readonly #producer: Producer;
  readonly #dropped: Counter;
  readonly #queues: Parcel = { closes: [], deadLetters: [] };
  readonly #closing = new AbortController();
  #sending: Promise<void> | undefined;
  #fault: string | undefined;

  constructor(context: ServiceContext, access: Access, topics: Topics) {
    this.#context = context;
    this.#topics = topics;
    this.#producer = new Producer(access, context.log, [topics.closes, topics.deadLetters]);
    this.#dropped = new Counter({
      name: 'vixd_ingest_unforwarded_total',
      help: 'Dead letters and copies of closes that were dropped because Kafka did not take them',
      registers: [context.metrics],
    });
  }

  get isEmpty(): boolean {
    return KINDS.every((kind) => this.#queues[kind].length === 0);
  }

  async post(parcel: Parcel): Promise<void> {
    for (const kind of KINDS) {
      const queue = this.#queues[kind];
      const room = this.#fault === undefined ? Infinity : Math.max(0, MAX_QUEUED - queue.length);
      for (const message of parcel[kind].slice(0, room)) queue.push(message);
      this.#dropped.inc(Math.max(0, parcel[kind].length - room));
    }
    if (this.isEmpty) return;
    this.#sending ??= this.#send();
    if (this.#fault === undefined) await within(WAIT_MS, this.#sending);
  }

  problems(): string[] {
    return this.#fault === undefined ? [] : [this.#fault];
  }

  async close(): Promise<void> {
    this.#closing.abort();
    await this.#producer.close();
  }

  async #send(): Promise<void> {
    const { signal } = this.#closing;
    do {
      try {
        for (const kind of KINDS) {
          await this.#producer.drain(this.#topics[kind].topic, this.#queues[kind]);
        }
        this.#fault = undefined;
      } catch (error) {
        const cause = causeOf(error);
        this.#fault = `Kafka is not taking dead letters or copies of closes: ${cause}`;
        this.#context.log.warn({ cause }, 'Kafka is not taking dead letters or closes; retrying');
        await pause(RETRY_PAUSE_MS, signal);
      }
    } while (!this.isEmpty && !signal.aborted);
    this.#sending = undefined;
  }
}
