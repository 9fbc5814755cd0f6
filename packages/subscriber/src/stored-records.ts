import {
  isRecordName,
  leaseKey,
  leaseRole,
  markStale,
  RECORD_NAMES_KEY,
  recordKey,
  type Envelope,
  type Published,
  type RecordName,
  type RecordSet,
} from '@vixd/records';
import type { Redis } from 'ioredis';
import { leaseLapse } from './tracker.ts';

/** Every record in Redis, once. Those whose publisher is gone are marked stale. */
export async function readRecords(redis: Redis): Promise<RecordSet> {
  const records = await readValues(redis, await readNames(redis));
  const leaseOf = await readLeases(redis, records.values());
  const entries = [...records].map(([name, record]) => {
    const staleReason = leaseLapse(record, leaseOf(record));
    return [name, staleReason === undefined ? record : markStale(record, staleReason)];
  });
  return Object.fromEntries(entries) as RecordSet;
}

export async function readNames(redis: Redis): Promise<RecordName[]> {
  return (await redis.smembers(RECORD_NAMES_KEY)).filter(isRecordName).sort();
}

export async function readValues(
  redis: Redis,
  names: RecordName[],
): Promise<Map<RecordName, Published>> {
  const texts = names.length > 0 ? await redis.mget(names.map(recordKey)) : [];
  const records = new Map<RecordName, Published>();
  for (const [index, name] of names.entries()) {
    const record = parseRecord(texts[index]);
    if (record) records.set(name, record);
  }
  return records;
}

/** Gives what the lease key of each record's role holds now. */
export async function readLeases(
  redis: Redis,
  records: Iterable<Envelope>,
): Promise<(record: Envelope) => string | null> {
  const roles = [...new Set([...records].flatMap(({ lease }) => (lease ? leaseRole(lease) : [])))];
  const held = roles.length > 0 ? await redis.mget(roles.map(leaseKey)) : [];
  return ({ lease }) => (lease ? held[roles.indexOf(leaseRole(lease))] : null);
}

/** Anything that another program left on a record's key or channel is ignored. */
export function parseRecord(text: string | null): Published | undefined {
  try {
    const value = JSON.parse(text ?? '') as Partial<Published> | null;
    const isRecord = typeof value?.seq === 'number' && Array.isArray(value.reasons);
    return isRecord ? (value as Published) : undefined;
  } catch {
    return undefined;
  }
}
