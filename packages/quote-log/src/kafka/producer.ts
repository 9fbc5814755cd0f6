import type { Logger } from '@vixd/service';
import kafkajs, { type ITopicConfig, type Message, type Producer as KafkaProducer } from 'kafkajs';
import type { Access } from './access.ts';
import { Client } from './client.ts';
import { createMissingTopics } from './topics.ts';

/** Half of a broker's default limit on a batch. */
const MAX_REQUEST_BYTES = 500_000;
const MESSAGE_OVERHEAD_BYTES = 100;

export type TextMessage = Message & { value: string };

/** Connects, and creates its topics, on first use and again after each failure. */
export class Producer {
  readonly #access: Access;
  readonly #log: Logger;
  readonly #topics: ITopicConfig[];
  #connection: { client: Client; producer: KafkaProducer } | undefined;

  constructor(access: Access, log: Logger, topics: ITopicConfig[]) {
    this.#access = access;
    this.#log = log;
    this.#topics = topics;
  }

  /** Takes messages off the queue as the broker confirms them. After a failure the rest are still there. */
  async drain(topic: string, queue: TextMessage[]): Promise<void> {
    try {
      while (queue.length > 0) {
        const producer = this.#connection?.producer ?? (await this.#connect());
        const messages = queue.slice(0, countThatFit(queue));
        await producer.send({ topic, messages });
        queue.splice(0, messages.length);
      }
    } catch (error) {
      await this.close();
      throw error;
    }
  }

  async close(): Promise<void> {
    const connection = this.#connection;
    this.#connection = undefined;
    await connection?.client.close(() => connection.producer.disconnect());
  }

  async #connect(): Promise<KafkaProducer> {
    const client = new Client(this.#access, this.#log);
    const producer = client.kafka.producer({
      // The Java client's hash, so that other producers put an instrument in the same partition.
      createPartitioner: kafkajs.Partitioners.DefaultPartitioner,
      allowAutoTopicCreation: false,
      retry: { retries: 3 },
    });
    this.#connection = { client, producer };
    const admin = client.kafka.admin();
    try {
      await admin.connect();
      await createMissingTopics(admin, this.#topics);
    } finally {
      await admin.disconnect();
    }
    await producer.connect();
    return producer;
  }
}

function countThatFit(queue: TextMessage[]): number {
  let [count, bytes] = [0, 0];
  while (count < queue.length && bytes < MAX_REQUEST_BYTES) {
    bytes += Buffer.byteLength(queue[count++].value) + MESSAGE_OVERHEAD_BYTES;
  }
  return count;
}
