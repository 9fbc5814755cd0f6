import { createRequire } from 'node:module';

const require = createRequire(import.meta.url);

interface Encoder {
  writeBoolean(value: boolean): Encoder;
  writeBuffer(bytes: Buffer): Encoder;
  writeUVarInt(value: number): Encoder;
  writeUVarIntString(value: string): Encoder;
}

interface Decoder {
  readBoolean(): boolean;
  readBytes(length: number): Buffer;
  readInt16(): number;
  readInt32(): number;
  readTaggedFields(): unknown;
  readUVarIntArray<T>(read: () => T): T[];
  readUVarIntString(): string;
}

interface Exchange {
  request: object;
  response: { decode(bytes: Buffer): unknown; parse(decoded: unknown): unknown };
}

type ExchangeOf = (asked: { topics: string[]; allowAutoTopicCreation: boolean }) => Exchange;

interface Protocol {
  versions: string[];
  protocol: (wanted: { version: number }) => ExchangeOf;
}

/** kafkajs stops at version 6. Version 10, of Kafka 2.8, is the first with topic ids (KIP-516). */
const [LAST_KNOWN_VERSION, VERSION_WITH_IDS] = [6, 10];
const METADATA_API = 3;
const UUID_BYTES = 16;
const NO_TAGS = 0;

/**
 * Changes three things in how kafkajs asks for metadata. Each partition gains its `topicId`.
 * Asking never creates a topic, which would have the broker's defaults. And a question that names
 * no topic, as every client's first one does, no longer fails if some topic has no leader.
 */
export function repairMetadata(): void {
  const metadata = require('kafkajs/src/protocol/requests/metadata') as Protocol;
  const { protocol } = metadata;
  metadata.versions.push(String(VERSION_WITH_IDS));
  metadata.protocol = ({ version }) => {
    return ({ topics }) => {
      const asked = { topics, allowAutoTopicCreation: false };
      const known = protocol({ version: Math.min(version, LAST_KNOWN_VERSION) })(asked);
      const hasIds = version === VERSION_WITH_IDS;
      return {
        request: hasIds ? requestWithIds(topics) : known.request,
        response: {
          decode: (bytes) => (hasIds ? decodeWithIds(bytes) : known.response.decode(bytes)),
          parse: (decoded) => (topics.length === 0 ? decoded : known.response.parse(decoded)),
        },
      };
    };
  };
}

function requestWithIds(topics: string[]): object {
  const encode = (): Encoder => {
    const encoder = new (require('kafkajs/src/protocol/encoder') as new () => Encoder)();
    // The header's tags come first. A list's length is written plus one, and zero means all topics.
    encoder.writeUVarInt(NO_TAGS).writeUVarInt(topics.length && topics.length + 1);
    for (const topic of topics) {
      encoder.writeBuffer(Buffer.alloc(UUID_BYTES)).writeUVarIntString(topic).writeUVarInt(NO_TAGS);
    }
    // Create no topic, and list the rights neither on the cluster nor on the topics.
    return encoder
      .writeBoolean(false)
      .writeBoolean(false)
      .writeBoolean(false)
      .writeUVarInt(NO_TAGS);
  };
  return { apiKey: METADATA_API, apiVersion: VERSION_WITH_IDS, apiName: 'Metadata', encode };
}

/** Gives the fields the names that kafkajs expects. They are read in the order written here. */
function decodeWithIds(bytes: Buffer): object {
  const from = new (require('kafkajs/src/protocol/decoder') as new (of: Buffer) => Decoder)(bytes);
  const brokerIds = (): number[] => from.readUVarIntArray(() => from.readInt32());
  const list = (read: () => object): object[] =>
    from.readUVarIntArray(() => ({ ...read(), tags: from.readTaggedFields() }));
  const broker = (): object => ({
    nodeId: from.readInt32(),
    host: from.readUVarIntString(),
    port: from.readInt32(),
    rack: from.readUVarIntString(),
  });
  const partition = (topicId: string): object => ({
    topicId,
    partitionErrorCode: from.readInt16(),
    partitionId: from.readInt32(),
    leader: from.readInt32(),
    leaderEpoch: from.readInt32(),
    replicas: brokerIds(),
    isr: brokerIds(),
    offlineReplicas: brokerIds(),
  });
  const topic = (): object => {
    const named = { topicErrorCode: from.readInt16(), topic: from.readUVarIntString() };
    const id = from.readBytes(UUID_BYTES).toString('hex');
    return {
      ...named,
      isInternal: from.readBoolean(),
      partitionMetadata: list(() => partition(id)),
      authorizedOperations: from.readInt32(),
    };
  };
  from.readTaggedFields();
  return {
    clientSideThrottleTime: from.readInt32(),
    brokers: list(broker),
    clusterId: from.readUVarIntString(),
    controllerId: from.readInt32(),
    topicMetadata: list(topic),
  };
}
