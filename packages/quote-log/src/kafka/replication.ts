import kafkajs, { type Admin, type ITopicConfig } from 'kafkajs';

/** With three replicas, of which two must confirm a write, one broker can fail and lose nothing. */
const [SAFE_REPLICAS, SAFE_IN_SYNC] = [3, 2];
const [DEFAULT_REPLICAS, MIN_IN_SYNC] = ['default.replication.factor', 'min.insync.replicas'];

/**
 * Gives each topic its replicas: as set, or else one on each broker up to three. The cluster's own
 * default stands if it is higher, since some brokers may be down just now.
 */
export async function replicated(admin: Admin, topics: ITopicConfig[]): Promise<ITopicConfig[]> {
  const { brokers } = await admin.describeCluster();
  const defaults = await brokerDefaults(admin, brokers[0].nodeId);
  const usual = Math.max(Math.min(SAFE_REPLICAS, brokers.length), defaults(DEFAULT_REPLICAS));
  return topics.map(({ replicationFactor: given, configEntries = [], ...topic }) => {
    const replicationFactor = given ?? usual;
    if (replicationFactor > brokers.length) {
      const source = given ? 'VIXD_KAFKA_REPLICATION_FACTOR' : `its ${DEFAULT_REPLICAS}`;
      const up = brokers.length === 1 ? '1 broker is up' : `${brokers.length} brokers are up`;
      throw new Error(
        `${topic.topic} cannot be created: ${source} is ${replicationFactor}, and ${up}`,
      );
    }
    const isTooLax = replicationFactor >= SAFE_REPLICAS && defaults(MIN_IN_SYNC) < SAFE_IN_SYNC;
    const inSync = isTooLax ? [{ name: MIN_IN_SYNC, value: `${SAFE_IN_SYNC}` }] : [];
    return { ...topic, replicationFactor, configEntries: [...configEntries, ...inSync] };
  });
}

/** A sentence for each topic with fewer replicas than were set, or with one where two could be. */
export async function replicaWarnings(admin: Admin, wanted: ITopicConfig[]): Promise<string[]> {
  const { brokers } = await admin.describeCluster();
  const { topics } = await admin.fetchTopicMetadata();
  return wanted.flatMap(({ topic, replicationFactor }) => {
    const partitions = topics.find(({ name }) => name === topic)?.partitions ?? [];
    const fewest = Math.min(...partitions.map(({ replicas }) => replicas.length));
    if (fewest >= (replicationFactor ?? Math.min(2, brokers.length))) return [];
    const fault =
      fewest === 1
        ? 'has one replica, so it is lost if that broker is'
        : `has ${fewest} replicas, and VIXD_KAFKA_REPLICATION_FACTOR is ${replicationFactor}`;
    return `The topic ${topic} ${fault}. Add replicas with kafka-reassign-partitions.sh.`;
  });
}

/** An account that may not read a broker's settings is told Kafka's own default, which is 1. */
async function brokerDefaults(admin: Admin, nodeId: number): Promise<(name: string) => number> {
  const type = kafkajs.ConfigResourceTypes.BROKER;
  const resources = [{ type, name: `${nodeId}`, configNames: [DEFAULT_REPLICAS, MIN_IN_SYNC] }];
  const found = await admin
    .describeConfigs({ resources, includeSynonyms: false })
    .catch(() => null);
  const entries = found?.resources[0].configEntries;
  return (name) => Number(entries?.find(({ configName }) => configName === name)?.configValue ?? 1);
}
