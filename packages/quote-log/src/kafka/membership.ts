import { Lane, type ServiceContext } from '@vixd/service';
import type { Consumer, ConsumerEndBatchProcessEvent } from 'kafkajs';
import type { BatchHandler, Extent } from '../transport.ts';
import type { Access } from './access.ts';
import { Client } from './client.ts';
import { Cursor } from './cursor.ts';
import type { Outbox } from './outbox.ts';
import { partitionName, type OffsetReader } from './offset-reader.ts';
import type { Topics } from './topics.ts';

export interface MembershipOptions {
  access: Access;
  groupId: string;
  topics: Topics;
  offsetReader: OffsetReader;
  outbox: Outbox;
  /** The partitions as they were when it began. */
  extents: Map<string, Extent>;
  handle: BatchHandler;
  onJoined: () => void;
}

const SESSION_TIMEOUT_MS = 8000;
const HEARTBEAT_INTERVAL_MS = 1800;
/** A fetch returns as soon as there is an event, so this only delays seeks, heartbeats and stops. */
const FETCH_WAIT_MS = 1000;
const COMMIT_INTERVAL_MS = 5000;
const STALL_MS = 45_000;
/** A group's leader may hear of new partitions later than the member that rejoined for them. */
const METADATA_AGE_MS = 10_000;
/** Enough that the writes of all partitions overlap. */
const CONCURRENT_PARTITIONS = 16;

/** One consumer's life in the ingest group. It is never restarted: its owner makes another. */
export class Membership {
  readonly #cluster: string;
  /** By the partition's name in the quote store. */
  cursors = new Map<string, Cursor>();
  readonly #context: ServiceContext;
  readonly #options: MembershipOptions;
  readonly #client: Client;
  readonly #consumer: Consumer;
  // A failed commit can only repeat dead letters, and the next one makes up for it.
  readonly #commits = new Lane({ run: () => this.#commit(), onError: () => undefined });
  #joining: Promise<void> = Promise.resolve();
  #committed = '';
  #fetchedAt: number;
  #end: (error?: unknown) => void = () => undefined;

  constructor(context: ServiceContext, options: MembershipOptions) {
    this.#cluster = options.offsetReader.cluster ?? '';
    this.#context = context;
    this.#options = options;
    this.#fetchedAt = context.now();
    this.#client = new Client(options.access, context.log);
    this.#consumer = this.#client.kafka.consumer({
      groupId: options.groupId,
      sessionTimeout: SESSION_TIMEOUT_MS,
      rebalanceTimeout: 2 * SESSION_TIMEOUT_MS,
      heartbeatInterval: HEARTBEAT_INTERVAL_MS,
      maxWaitTimeInMs: FETCH_WAIT_MS,
      metadataMaxAge: METADATA_AGE_MS,
      allowAutoTopicCreation: false,
      retry: { retries: 3, restartOnFailure: () => Promise.resolve(false) },
    });
  }

  /** Reads until `end` is called or the consumer fails, leaves the group, and gives the failure. */
  async run(): Promise<unknown> {
    const ended = new Promise<unknown>((resolve) => (this.#end = resolve));
    const timer = setInterval(() => this.#tend(), COMMIT_INTERVAL_MS);
    this.#consume().catch(this.#end);
    const failure = await ended;
    clearInterval(timer);
    await this.#client.close(async () => {
      if (failure === undefined) await this.#commit().catch(() => undefined);
      await this.#consumer.disconnect();
    });
    return failure;
  }

  /** False once partitions were added, a topic was made anew, or another cluster answers. */
  fits(extents: Map<string, Extent>): boolean {
    const known = this.#options.extents;
    return [...extents].every(
      ([name, { logId }]) => known.has(name) && known.get(name)?.logId === logId,
    );
  }

  end(): void {
    this.#end();
  }

  async #consume(): Promise<void> {
    const consumer = this.#consumer;
    const { events } = consumer;
    const { quotes, closes } = this.#options.topics;
    consumer.on(events.CRASH, ({ payload }) => this.#end(payload.error));
    consumer.on(events.FETCH, () => (this.#fetchedAt = this.#context.now()));
    consumer.on(events.END_BATCH_PROCESS, ({ payload }) => {
      if (payload.batchSize === 0) this.#skip(payload).catch(this.#end);
    });
    consumer.on(events.GROUP_JOIN, ({ payload }) => {
      this.#joining = this.#join(payload.memberAssignment);
    });
    await consumer.connect();
    await consumer.subscribe({ topics: [quotes.topic, closes.topic], fromBeginning: true });
    await consumer.run({
      autoCommit: false,
      partitionsConsumedConcurrently: CONCURRENT_PARTITIONS,
      eachBatch: async ({ batch }) => {
        await this.#joining;
        await this.#cursorOf(batch)?.read(batch);
      },
    });
  }

  async #join(assignment: Record<string, number[]>): Promise<void> {
    const { offsetReader, groupId, onJoined } = this.#options;
    const cursors = Object.entries(assignment).flatMap(([topic, partitions]) =>
      partitions.map((partition) => this.#open(topic, partition)),
    );
    this.cursors = new Map(cursors.map((cursor) => [cursor.options.name, cursor]));
    const committed = await offsetReader.committed(groupId);
    for (const cursor of cursors) {
      const { isRedelivery, partition, name } = cursor.options;
      const { offset = 0, metadata } = committed.get(partition) ?? {};
      const isOfThisLog = !metadata || metadata === this.#options.extents.get(name)?.logId;
      if (!isRedelivery && isOfThisLog) cursor.forwarded = Math.max(0, Number(offset));
    }
    this.#context.log.info({ assignment }, 'Reading from Kafka');
    onJoined();
  }

  #open(topic: string, partition: number): Cursor {
    const { topics, handle, outbox } = this.#options;
    return new Cursor({
      name: partitionName(this.#cluster, topic, partition),
      topic,
      partition,
      isRedelivery: topic === topics.closes.topic,
      now: this.#context.now,
      handle,
      seek: (offset) => this.#seek(topic, partition, offset),
      forward: (parcel) => outbox.post(parcel).then(() => this.#commits.request()),
    });
  }

  #cursorOf({ topic, partition }: { topic: string; partition: number }): Cursor | undefined {
    return this.cursors.get(partitionName(this.#cluster, topic, partition));
  }

  #seek(topic: string, partition: number, offset: number): void {
    try {
      this.#consumer.seek({ topic, partition, offset: String(offset) });
    } catch (error) {
      this.#end(error);
    }
  }

  /** kafkajs hands no batch to `eachBatch` if all its records are markers or were aborted. */
  async #skip(batch: ConsumerEndBatchProcessEvent['payload']): Promise<void> {
    const [from, last] = [Number(batch.firstOffset ?? batch.lastOffset), Number(batch.lastOffset)];
    await this.#joining;
    await this.#cursorOf(batch)?.skip(from, last + 1, Number(batch.highWatermark));
  }

  #tend(): void {
    const isStalled = this.#context.now() - this.#fetchedAt > STALL_MS;
    if (isStalled) this.#end(new Error(`nothing was fetched for ${STALL_MS / 1000} s`));
    else this.#commits.request();
  }

  /** The quote store has its own offsets. The group's say how far dead letters and closes have gone out. */
  async #commit(): Promise<void> {
    const offsets = [...this.cursors.values()]
      .filter(({ forwarded }) => forwarded > 0)
      .map(({ options: { topic, partition, name }, forwarded }) => ({
        topic,
        partition,
        offset: String(forwarded),
        metadata: this.#options.extents.get(name)?.logId,
      }));
    const text = JSON.stringify(offsets);
    if (offsets.length === 0 || text === this.#committed || !this.#options.outbox.isEmpty) return;
    await this.#consumer.commitOffsets(offsets);
    this.#committed = text;
  }
}
