import { InputError, type Instant } from '@vixd/market';
import {
  leaseKey,
  parseWebhookReport,
  WEBHOOK_KEYS,
  WEBHOOK_ROLE,
  type RecordSet,
  type WebhookReport,
} from '@vixd/records';
import { withoutCredentials, type Settings } from '@vixd/service';
import {
  QuoteStore,
  openRedis,
  WORKERS,
  WRITERS,
  type WorkerReport,
  type StoreState,
  type WriterReport,
} from '@vixd/store';
import { readInfo, readRecords } from '@vixd/subscriber';

/** All that the daemon has left in Redis about itself. */
export interface Findings {
  records: RecordSet;
  cache: StoreState | undefined;
  writers: WriterReport[];
  workers: WorkerReport[];
  hasCalibrator: boolean;
  /** Undefined unless a risk process is posting alerts. */
  webhook?: WebhookReport;
  isReplica: boolean;
  /** The fields of `INFO memory`. Empty if the server does not tell. */
  memory: Record<string, string | undefined>;
}

export type Examination = { address: string; at: Instant } & (
  { findings: Findings } | { failure: string }
);

/** Only reads. A Redis that cannot be read is a finding, not an error. */
export async function examineDaemon(settings: Settings): Promise<Examination> {
  const heading = { address: withoutCredentials(settings.redisUrl), at: Date.now() };
  try {
    return { ...heading, findings: await readFindings(settings, heading.at) };
  } catch (error) {
    if (error instanceof InputError) throw error;
    return { ...heading, failure: (error as Error).message };
  }
}

async function readFindings(settings: Settings, now: Instant): Promise<Findings> {
  const redis = await openRedis(settings);
  try {
    return {
      records: await readRecords(redis),
      cache: await new QuoteStore(redis).state(),
      writers: await WRITERS.read(redis, now),
      workers: await WORKERS.read(redis, now),
      hasCalibrator: (await redis.exists(leaseKey('calibrator'))) === 1,
      webhook: (await redis.exists(leaseKey(WEBHOOK_ROLE)))
        ? (parseWebhookReport(await redis.get(WEBHOOK_KEYS.report)) ?? { waiting: 0 })
        : undefined,
      isReplica: (await readInfo(redis, 'replication')).role === 'slave',
      memory: await readInfo(redis, 'memory'),
    };
  } finally {
    redis.disconnect();
  }
}
