import { randomBytes } from 'node:crypto';
import type { Instant } from '@vixd/market';
import { createLogger } from '@vixd/service';
import { accessOf } from './access.ts';
import { causeOf, Client } from './client.ts';
import type { KafkaSettings } from './settings.ts';

export interface TailOptions {
  /** It starts at the first message that was logged at or after this. */
  since: Instant;
  signal: AbortSignal;
  onMessage: (value: Buffer | null, loggedAt: Instant) => void;
  /** The broker has answered, with messages or without. */
  onAnswer: () => void;
  onError: (error: Error) => void;
}

/** The broker knows the client, or the topic, and says no. */
export class KafkaDenial extends Error {}

const DENIAL = /SASL.*(fail|invalid)|Not authorized|authorization failed/i;
const MAX_WAIT_MS = 500;

/**
 * Reads all of someone else's topic until the signal. It creates and commits nothing. It resolves
 * once it has passed what was there at the start.
 */
export async function tail(settings: KafkaSettings, options: TailOptions): Promise<void> {
  const { kafkaTopic: topic, kafkaBrokers, kafkaGroup } = settings;
  const { since, signal, onMessage, onAnswer, onError } = options;
  signal.throwIfAborted();
  const client = new Client(accessOf(settings), createLogger({ level: 'silent', now: Date.now }));
  const admin = client.kafka.admin();
  const consumer = client.kafka.consumer({
    groupId: `${kafkaGroup}-${randomBytes(6).toString('hex')}`,
    allowAutoTopicCreation: false,
    maxWaitTimeInMs: MAX_WAIT_MS,
    retry: { retries: 1, restartOnFailure: () => Promise.resolve(false) },
  });
  const goodbye = (): Promise<unknown> =>
    Promise.allSettled([admin.disconnect(), consumer.disconnect()]);
  signal.addEventListener('abort', () => void client.close(goodbye));
  const worded = (error: unknown): Error => {
    const cause = causeOf(error);
    const Fault = DENIAL.test(cause) ? KafkaDenial : Error;
    return new Fault(`Could not read ${topic} from Kafka at ${kafkaBrokers}: ${cause}`);
  };

  try {
    await admin.connect();
    if (!(await admin.listTopics()).includes(topic)) throw new Error('there is no such topic.');
    const ends = await admin.fetchTopicOffsets(topic);
    const starts = await admin.fetchTopicOffsetsByTimestamp(topic, since);
    await admin.disconnect();
    onAnswer();
    const unread = new Map(ends.map(({ partition, high }) => [partition, Number(high)]));
    const pass = (partition: number, next: number): void => {
      if (next >= (unread.get(partition) ?? 0)) unread.delete(partition);
    };
    for (const { partition, offset } of starts) pass(partition, Number(offset));

    await consumer.connect();
    await consumer.subscribe({ topic, fromBeginning: true });
    const { CRASH, END_BATCH_PROCESS, FETCH, GROUP_JOIN } = consumer.events;
    consumer.on(CRASH, ({ payload }) => onError(worded(payload.error)));
    consumer.on(END_BATCH_PROCESS, ({ payload }) =>
      pass(payload.partition, Number(payload.lastOffset) + 1),
    );
    let joins = 0;
    consumer.on(GROUP_JOIN, () => {
      // With no offsets committed, a second join would start from the topic's beginning.
      if (++joins > 1) return onError(worded(new Error('the group was rebalanced.')));
      for (const start of starts) consumer.seek({ topic, ...start });
    });
    await new Promise<void>((resolve, reject) => {
      consumer.on(FETCH, ({ payload }) => {
        onAnswer();
        // An open transaction holds back the end of a partition.
        if (unread.size === 0 || payload.numberOfBatches === 0) resolve();
      });
      consumer
        .run({
          autoCommit: false,
          eachBatch({ batch }) {
            for (const { value, timestamp } of batch.messages) onMessage(value, Number(timestamp));
            return Promise.resolve();
          },
        })
        .catch(reject);
    });
  } catch (error) {
    throw worded(error);
  }
}
