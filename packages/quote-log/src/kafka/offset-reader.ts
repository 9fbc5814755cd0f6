import type { ServiceContext } from '@vixd/service';
import type { Admin, ITopicMetadata } from 'kafkajs';
import type { Extent } from '../transport.ts';
import type { Access } from './access.ts';
import { Client } from './client.ts';
import { replicaWarnings } from './replication.ts';
import { createMissingTopics, type Topics } from './topics.ts';

/** Offsets mean nothing in another cluster, so the quote store names each partition with its cluster's id. */
export function partitionName(cluster: string, topic: string, partition: number): string {
  return `${cluster}/${topic}/${partition}`;
}

const ID_LENGTH = 8;
const REPLICA_CHECK_MS = 60_000;

/** Asks the cluster about offsets. It connects on first use and again after each failure. */
export class OffsetReader {
  /** The cluster that last answered. */
  cluster: string | undefined;
  /** Which topics have too few replicas. */
  warnings: string[] = [];
  readonly #access: Access;
  readonly #context: ServiceContext;
  readonly #topics: Topics;
  #connection: { client: Client; admin: Admin } | undefined;
  #replicasCheckedAt = -Infinity;

  constructor(context: ServiceContext, access: Access, topics: Topics) {
    this.#access = access;
    this.#context = context;
    this.#topics = topics;
  }

  async extents(): Promise<Map<string, Extent>> {
    try {
      const admin = this.#connection?.admin ?? (await this.#connect());
      await this.#checkReplicas(admin);
      const names = [this.#topics.quotes.topic, this.#topics.closes.topic];
      const { topics } = await admin.fetchTopicMetadata({ topics: names });
      const found = await Promise.all(topics.map((topic) => this.#extentsOf(admin, topic)));
      return new Map(found.flat());
    } catch (error) {
      await this.close();
      throw error;
    }
  }

  /** A group's offsets in the quote topic, by partition. None if Kafka does not say. */
  async committed(
    groupId: string,
  ): Promise<Map<number, { offset: string; metadata: string | null }>> {
    const topics = [this.#topics.quotes.topic];
    const found = await this.#connection?.admin.fetchOffsets({ groupId, topics }).catch(() => []);
    return new Map(found?.at(0)?.partitions.map((at) => [at.partition, at]));
  }

  async close(): Promise<void> {
    const connection = this.#connection;
    this.#connection = undefined;
    await connection?.client.close(() => connection.admin.disconnect());
  }

  async #extentsOf(admin: Admin, topic: ITopicMetadata): Promise<[name: string, Extent][]> {
    const { topicId } = topic.partitions[0] as { topicId?: string };
    // A broker whose topics have no ids yet gives zeros.
    const logId = topicId?.replace(/^0+/, '').slice(0, ID_LENGTH) || undefined;
    const keepsCloses = topic.name === this.#topics.closes.topic;
    return (await admin.fetchTopicOffsets(topic.name)).map(({ partition, low, high }) => [
      partitionName(this.cluster ?? '', topic.name, partition),
      { start: Number(low), end: Number(high), logId, keepsCloses },
    ]);
  }

  async #checkReplicas(admin: Admin): Promise<void> {
    const { now, log } = this.#context;
    if (now() - this.#replicasCheckedAt < REPLICA_CHECK_MS) return;
    const warnings = await replicaWarnings(admin, Object.values(this.#topics));
    for (const warning of warnings) if (!this.warnings.includes(warning)) log.warn(warning);
    [this.warnings, this.#replicasCheckedAt] = [warnings, now()];
  }

  async #connect(): Promise<Admin> {
    const client = new Client(this.#access, this.#context.log);
    const admin = client.kafka.admin({ retry: { retries: 2, initialRetryTime: 100 } });
    this.#connection = { client, admin };
    await admin.connect();
    await createMissingTopics(admin, Object.values(this.#topics));
    // A topic that was just created takes a moment to have leaders, and only this call waits for them.
    await admin.fetchTopicOffsets(this.#topics.closes.topic);
    const { clusterId } = await admin.describeCluster();
    this.cluster = clusterId.replace(/\W/g, '').slice(0, ID_LENGTH);
    return admin;
  }
}
