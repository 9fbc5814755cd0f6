import type { Logger } from '@vixd/service';
import type { Admin } from 'kafkajs';
import type { Extent } from '../transport.ts';
import type { Access } from './access.ts';
import { Client } from './client.ts';
import { createMissingTopics, type Topics } from './topics.ts';

/** Offsets mean nothing in another cluster, so the quote store names each partition with its cluster's id. */
export function partitionName(cluster: string, topic: string, partition: number): string {
  return `${cluster}/${topic}/${partition}`;
}

const CLUSTER_ID_LENGTH = 8;

/** Asks the cluster about offsets. It connects on first use and again after each failure. */
export class OffsetReader {
  /** The cluster that last answered. */
  cluster: string | undefined;
  readonly #access: Access;
  readonly #log: Logger;
  readonly #topics: Topics;
  #connection: { client: Client; admin: Admin } | undefined;

  constructor(access: Access, log: Logger, topics: Topics) {
    this.#access = access;
    this.#log = log;
    this.#topics = topics;
  }

  async extents(): Promise<Map<string, Extent>> {
    try {
      const admin = this.#connection?.admin ?? (await this.#connect());
      const topics = [this.#topics.quotes, this.#topics.closes];
      const found = await Promise.all(topics.map(({ topic }) => this.#extentsOf(admin, topic)));
      return new Map(found.flat());
    } catch (error) {
      await this.close();
      throw error;
    }
  }

  /** A group's offsets in the quote topic, by partition. None if Kafka does not say. */
  async committed(groupId: string): Promise<Map<number, number>> {
    const topics = [this.#topics.quotes.topic];
    const found = await this.#connection?.admin.fetchOffsets({ groupId, topics }).catch(() => []);
    return new Map(found?.at(0)?.partitions.map((at) => [at.partition, Number(at.offset)]));
  }

  async close(): Promise<void> {
    const connection = this.#connection;
    this.#connection = undefined;
    await connection?.client.close(() => connection.admin.disconnect());
  }

  async #extentsOf(admin: Admin, topic: string): Promise<[name: string, Extent][]> {
    return (await admin.fetchTopicOffsets(topic)).map(({ partition, low, high }) => [
      partitionName(this.cluster ?? '', topic, partition),
      { start: Number(low), end: Number(high) },
    ]);
  }

  async #connect(): Promise<Admin> {
    const client = new Client(this.#access, this.#log);
    // A topic that was just created takes a moment to have leaders.
    const admin = client.kafka.admin({ retry: { retries: 2, initialRetryTime: 100 } });
    this.#connection = { client, admin };
    await admin.connect();
    await createMissingTopics(admin, Object.values(this.#topics));
    const { clusterId } = await admin.describeCluster();
    this.cluster = clusterId.replace(/\W/g, '').slice(0, CLUSTER_ID_LENGTH);
    return admin;
  }
}
