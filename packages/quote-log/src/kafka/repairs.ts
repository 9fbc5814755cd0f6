import { createRequire } from 'node:module';
import { decompress as decompressZstd } from 'fzstd';
import kafkajs from 'kafkajs';
import { readRecords, type FetchedPartition } from './fetched-records.ts';
import { repairMetadata } from './metadata.ts';

const require = createRequire(import.meta.url);

interface Request {
  sentAt: number;
  requestTimeout: number;
  timeoutRequest(): void;
}

interface RequestQueue {
  pending: unknown[];
  inflight: Map<number, Request>;
  requestTimeoutIntervalId: NodeJS.Timeout;
  isConnected(): boolean;
  destroy(): void;
  scheduleCheckPendingRequests: (this: RequestQueue) => void;
  scheduleRequestTimeoutCheck: (this: RequestQueue) => void;
}

interface FetchRequest {
  topics: { topic: string; partitions: { partition: number; fetchOffset: string }[] }[];
}

interface PartitionData extends Pick<FetchedPartition, 'abortedTransactions'> {
  partition: number;
  highWatermark: string;
  messages: unknown;
}

interface Broker {
  fetch: (
    this: Broker,
    request: FetchRequest,
  ) => Promise<{ responses: { topicName: string; partitions: PartitionData[] }[] }>;
}

type Decompress = (bytes: Uint8Array) => Uint8Array;

const TIMEOUT_CHECK_MS = 2000;

let isRepaired = false;

/** Mends kafkajs 2.2.4 for the whole process. It reaches into the package, which is pinned for that. */
export function repairKafkajs(): void {
  if (isRepaired) return;
  isRepaired = true;
  const { prototype } = require('kafkajs/src/network/requestQueue') as { prototype: RequestQueue };
  stopIdleSpin(prototype);
  checkTimeoutsLessOften(prototype);
  registerCodecs();
  takeOverDecoding();
  repairMetadata();
}

/** Has kafkajs leave each partition's bytes as they came, and decodes them once the fetch is in. */
function takeOverDecoding(): void {
  const path = require.resolve('kafkajs/src/protocol/requests/fetch/v4/decodeMessages');
  require(path);
  Object.assign(require.cache[path] ?? {}, {
    exports: (decoder: { readBytes(): Buffer | null }) => decoder.readBytes() ?? Buffer.alloc(0),
  });
  const { prototype } = require('kafkajs/src/broker') as { prototype: Broker };
  const { fetch } = prototype;
  prototype.fetch = async function (request) {
    const answer = await fetch.call(this, request);
    for (const { topicName, partitions } of answer.responses) {
      const asked = request.topics.find(({ topic }) => topic === topicName)?.partitions;
      for (const data of partitions) {
        data.messages = await readRecords({
          bytes: data.messages as Buffer,
          from: Number(asked?.find(({ partition }) => partition === data.partition)?.fetchOffset),
          highWatermark: Number(data.highWatermark),
          abortedTransactions: data.abortedTransactions,
        });
        data.abortedTransactions = [];
      }
    }
    return answer;
  };
}

/** With nothing pending, each connection's queue re-arms a timer of no length for ever. */
function stopIdleSpin(prototype: RequestQueue): void {
  const schedule = prototype.scheduleCheckPendingRequests;
  prototype.scheduleCheckPendingRequests = function () {
    if (this.pending.length > 0) schedule.call(this);
  };
}

/** Each connection looks for late requests ten times a second, though the limits are many seconds. */
function checkTimeoutsLessOften(prototype: RequestQueue): void {
  prototype.scheduleRequestTimeoutCheck = function () {
    this.destroy();
    this.requestTimeoutIntervalId = setInterval(() => {
      const isLate = ({ sentAt, requestTimeout }: Request): boolean =>
        Date.now() > sentAt + requestTimeout;
      for (const late of [...this.inflight.values()].filter(isLate)) late.timeoutRequest();
      if (!this.isConnected()) this.destroy();
    }, TIMEOUT_CHECK_MS);
  };
}

/** Only gzip is built in, and a batch in any other codec crashes the consumer. */
function registerCodecs(): void {
  const { CompressionCodecs, CompressionTypes } = kafkajs;
  const lz4 = require('lz4js') as { decompress: Decompress };
  const readOnly = (decompress: Decompress) => () => ({
    decompress(buffer: Buffer): Buffer {
      const bytes = decompress(buffer);
      return Buffer.from(bytes.buffer, bytes.byteOffset, bytes.byteLength);
    },
  });
  CompressionCodecs[CompressionTypes.Snappy] = require('kafkajs-snappy') as () => unknown;
  CompressionCodecs[CompressionTypes.LZ4] = readOnly(lz4.decompress);
  CompressionCodecs[CompressionTypes.ZSTD] = readOnly(decompressZstd);
}
