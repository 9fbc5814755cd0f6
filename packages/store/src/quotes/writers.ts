import type { Instant } from '@vixd/market';
import { QUOTE_STORE_KEYS } from '@vixd/records';
import type { Redis } from 'ioredis';

/** What an ingest process says of itself, every few seconds. */
export interface WriterReport {
  id: string;
  at: Instant;
  /** Every partition of the log that it reads a share of. */
  partitions: string[];
  problems: string[];
}

const SILENCE_MS = 15_000;

/** The ingest processes that have reported lately. */
export async function readWriters(redis: Redis, now: Instant): Promise<WriterReport[]> {
  return (await readAll(redis)).filter((report) => isAlive(report, now));
}

/** Files a report, clears out the dead, and gives the reports of the living. */
export async function reportWriter(redis: Redis, report: WriterReport): Promise<WriterReport[]> {
  const filing = redis.hset(QUOTE_STORE_KEYS.writers, report.id, JSON.stringify(report));
  const [, reports] = await Promise.all([filing, readAll(redis)]);
  for (const other of reports) if (!isAlive(other, report.at)) await removeWriter(redis, other.id);
  return reports.filter((other) => isAlive(other, report.at));
}

export async function removeWriter(redis: Redis, id: string): Promise<void> {
  await redis.hdel(QUOTE_STORE_KEYS.writers, id);
}

async function readAll(redis: Redis): Promise<WriterReport[]> {
  return (await redis.hvals(QUOTE_STORE_KEYS.writers)).map(
    (text) => JSON.parse(text) as WriterReport,
  );
}

function isAlive(report: WriterReport, now: Instant): boolean {
  return now - report.at < SILENCE_MS;
}
