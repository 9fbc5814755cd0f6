import type { Withdrawal } from '@vixd/market';
import type { ServiceContext } from '@vixd/service';
import type { BatchHandler, Extent, QuoteSource } from '../transport.ts';
import { accessOf } from './access.ts';
import { causeOf } from './client.ts';
import { Membership, type MembershipOptions } from './membership.ts';
import { closeMessage, Outbox } from './outbox.ts';
import type { KafkaSettings } from './settings.ts';
import { OffsetReader } from './offset-reader.ts';
import { pause } from './time-limit.ts';
import { topicsOf } from './topics.ts';

const RETRY_PAUSE_MS = 1000;

/** The quote topic and the topic of closes. Whatever ends one consumer, another takes its place. */
export class KafkaSource implements QuoteSource {
  readonly #context: ServiceContext;
  readonly #parts: Omit<MembershipOptions, 'extents' | 'handle' | 'onJoined'>;
  readonly #stopping = new AbortController();
  #membership: Membership | undefined;
  #surveyed = new Map<string, Extent>();
  #reading: Promise<void> | undefined;
  #surveyFault: string | undefined;
  #readFault: string | undefined = 'Ingest has yet to join its Kafka group.';

  constructor(context: ServiceContext, settings: KafkaSettings) {
    const [access, topics] = [accessOf(settings), topicsOf(settings)];
    const offsetReader = new OffsetReader(context, access, topics);
    const outbox = new Outbox(context, access, topics);
    this.#context = context;
    this.#parts = { access, topics, offsetReader, outbox, groupId: settings.kafkaGroup };
  }

  async survey(): Promise<Map<string, Extent>> {
    this.#stopping.signal.throwIfAborted();
    const cursors = [...(this.#membership?.cursors ?? [])];
    const before = cursors.map(([, cursor]) => cursor.forwarded);
    const extents = await this.#extents();
    this.#surveyFault = undefined;
    this.#surveyed = extents;
    if (!this.#membership?.fits(extents)) this.#membership?.end();
    // Where topics have no ids, one made anew shows only by ending before what was forwarded.
    for (const [index, [name, cursor]] of cursors.entries()) {
      if (before[index] > (extents.get(name)?.end ?? Infinity)) cursor.forwarded = 0;
    }
    return extents;
  }

  start(handle: BatchHandler): void {
    this.#reading ??= this.#read(handle);
  }

  seek(partition: string, offset: number): void {
    this.#membership?.cursors.get(partition)?.seek(offset);
  }

  append(withdrawals: readonly Withdrawal[]): Promise<void> {
    return this.#parts.outbox.post({ closes: withdrawals.map(closeMessage), deadLetters: [] });
  }

  warnings(): string[] {
    return this.#parts.offsetReader.warnings;
  }

  problems(): string[] {
    const fault = this.#surveyFault ?? this.#readFault;
    return fault === undefined ? this.#parts.outbox.problems() : [fault];
  }

  async stop(): Promise<void> {
    const { offsetReader, outbox } = this.#parts;
    this.#stopping.abort();
    this.#membership?.end();
    await Promise.all([offsetReader.close(), this.#reading]);
    await outbox.close();
  }

  async #extents(): Promise<Map<string, Extent>> {
    try {
      return await this.#parts.offsetReader.extents();
    } catch (error) {
      const cause = causeOf(error);
      const fault = `Kafka at ${this.#parts.access.brokers.join(',')} does not answer: ${cause}`;
      const isNews = fault !== this.#surveyFault && !this.#stopping.signal.aborted;
      if (isNews) this.#context.log.warn({ cause }, 'Kafka does not answer; retrying');
      this.#surveyFault = fault;
      throw error;
    }
  }

  async #read(handle: BatchHandler): Promise<void> {
    const { signal } = this.#stopping;
    const onJoined = (): void => (this.#readFault = undefined);
    while (!signal.aborted) {
      const options = { ...this.#parts, extents: this.#surveyed, handle, onJoined };
      this.#membership = new Membership(this.#context, options);
      const failure = await this.#membership.run();
      this.#membership = undefined;
      if (failure === undefined) continue;
      const cause = causeOf(failure);
      const fault = `Kafka's quotes cannot be read: ${cause}`;
      if (fault !== this.#readFault) this.#context.log.warn({ cause }, 'Restarting the consumer');
      this.#readFault = fault;
      await pause(RETRY_PAUSE_MS, signal);
    }
  }
}
