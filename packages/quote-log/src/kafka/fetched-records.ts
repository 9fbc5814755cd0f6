// Kafka's record batches are laid out in its documentation, under "Message Format".
import { createRequire } from 'node:module';
import { crc32 } from 'node:zlib';
import type { Damage } from '../transport.ts';

const require = createRequire(import.meta.url);

/** A message as kafkajs passes it on, as far as this file needs to know. */
export interface FetchedRecord {
  offset: string;
  key: Buffer | null;
  value: Buffer | null;
  /** kafkajs steps over such a record, and hands it to no one. */
  isControlRecord?: boolean;
  batchContext?: { producerId: string; inTransaction: boolean; timestampType: number };
  /** It stands for a whole batch, at that batch's last offset. */
  damage?: Damage;
}

/** One partition's share of a broker's answer to a fetch. */
export interface FetchedPartition {
  bytes: Buffer;
  /** The offset that was asked for. The first batch may start before it. */
  from: number;
  highWatermark: number;
  abortedTransactions: readonly { producerId: string; firstOffset: string }[];
}

/** Where each field of a batch's header starts. The checksum covers all that follows it. */
const AT = { length: 8, body: 12, magic: 16, checksum: 17, checked: 21, lastDelta: 23, count: 57 };
const HEADER_BYTES = 61;
const ABORT_MARKER = 0;

/**
 * Decodes a fetch in place of kafkajs, which checks no checksum, fails every partition for one bad
 * batch, and lets through aborted records when transactions overlap. The records end at the first
 * damaged batch: it may have been a transaction's marker, so the broker must be asked afresh.
 */
export async function readRecords(fetched: FetchedPartition): Promise<FetchedRecord[]> {
  const { from, highWatermark } = fetched;
  const batches = splitBatches(fetched.bytes);
  const records: FetchedRecord[] = [];
  let position = from;
  for (const [index, batch] of batches.entries()) {
    const limit = index + 1 < batches.length ? baseOffsetOf(batches[index + 1]) : highWatermark;
    try {
      const { decoded, last } = await decode(batch);
      // No checksum covers a batch's own offset. If it overlaps the next, a gap shows which moved.
      const isAhead = last >= highWatermark || (last >= limit && baseOffsetOf(batch) > position);
      if (isAhead || (index > 0 && last < position && position > from)) {
        throw new Error('its offsets are out of order');
      }
      for (const record of decoded) records.push(record);
      // Compaction may have emptied the batch's end, which kafkajs would cross one offset a fetch.
      if (decoded.at(-1)?.offset !== String(last)) records.push(filler(last));
      position = Math.max(position, last + 1);
    } catch (error) {
      const end = index + 1 < batches.length ? limit : statedEnd(batch, position);
      const last = Math.min(end, highWatermark) - 1;
      if (last < position) continue;
      const damage = { first: position, last, cause: (error as Error).message };
      records.push({ ...filler(last), isControlRecord: false, damage });
      break;
    }
  }
  const wanted = hideAborted(records, fetched).filter(({ offset }) => Number(offset) >= from);
  // Whatever is hidden or missing, a run of records starts at the offset that was asked for.
  return wanted.length > 0 && wanted[0].offset !== String(from)
    ? [filler(from), ...wanted]
    : wanted;
}

/** A broker may cut the last batch short, to keep within the size that was asked for. */
function splitBatches(bytes: Buffer): Buffer[] {
  const batches: Buffer[] = [];
  for (let start = 0; start + AT.checked <= bytes.length;) {
    const end = start + AT.body + bytes.readUInt32BE(start + AT.length);
    if (end > bytes.length) break;
    batches.push(bytes.subarray(start, end));
    start = end;
  }
  return batches;
}

function baseOffsetOf(batch: Buffer): number {
  return Number(batch.readBigInt64BE(0));
}

/** A header gives its batch's size twice, and either may be the damaged part. */
function statedEnd(batch: Buffer, position: number): number {
  if (batch.length < HEADER_BYTES) return position + 1;
  const size = Math.min(batch.readUInt32BE(AT.lastDelta) + 1, batch.readUInt32BE(AT.count));
  return Math.max(position + 1, Math.min(baseOffsetOf(batch), position) + size);
}

interface Decoding {
  Decoder: new (bytes: Buffer) => object;
  crc32c: (bytes: Buffer) => number;
  decodeBatch: (decoder: object) => Promise<{ records: FetchedRecord[] }>;
  decodeOldFormat: (decoder: object, size: number) => Promise<FetchedRecord[]>;
}

const { Decoder, crc32c, decodeBatch, decodeOldFormat } = {
  Decoder: require('kafkajs/src/protocol/decoder') as unknown,
  crc32c: require('kafkajs/src/protocol/recordBatch/crc32C') as unknown,
  decodeBatch: require('kafkajs/src/protocol/recordBatch/v0/decoder') as unknown,
  decodeOldFormat: require('kafkajs/src/protocol/messageSet/decoder') as unknown,
} as Decoding;

async function decode(batch: Buffer): Promise<{ decoded: FetchedRecord[]; last: number }> {
  const base = baseOffsetOf(batch);
  if (crc32c(batch.subarray(AT.checked)) === batch.readUInt32BE(AT.checksum)) {
    const { records } = await decodeBatch(new Decoder(batch));
    return { decoded: records, last: base + batch.readInt32BE(AT.lastDelta) };
  }
  // Brokers before Kafka 4 may keep a topic in the format of 0.10, which has another checksum.
  if (batch[AT.magic] < 2 && crc32(batch.subarray(AT.magic)) === batch.readUInt32BE(AT.body)) {
    return { decoded: await decodeOldFormat(new Decoder(batch), batch.length), last: base };
  }
  throw new Error('its checksum is wrong');
}

function filler(offset: number): FetchedRecord {
  return { offset: String(offset), key: null, value: null, isControlRecord: true };
}

/** The broker lists aborted transactions in the order that they ended, not that they began. */
function hideAborted(records: FetchedRecord[], fetched: FetchedPartition): FetchedRecord[] {
  if (fetched.abortedTransactions.length === 0) return records;
  const latestFirst = fetched.abortedTransactions.toSorted(
    (a, b) => Number(b.firstOffset) - Number(a.firstOffset),
  );
  const aborting = new Set<string>();
  return records.map((record) => {
    while (Number(latestFirst.at(-1)?.firstOffset) <= Number(record.offset)) {
      aborting.add(latestFirst.splice(-1)[0].producerId);
    }
    const { batchContext: batch, isControlRecord, key } = record;
    if (!batch?.inTransaction || !aborting.has(batch.producerId)) return record;
    if (isControlRecord && key?.readInt16BE(2) === ABORT_MARKER) aborting.delete(batch.producerId);
    return filler(Number(record.offset));
  });
}
