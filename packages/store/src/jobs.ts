import type { Instant } from '@vixd/market';
import {
  JOB_RESULT_CHANNEL,
  jobResultKey,
  WORKERS_KEY,
  type Provenance,
  type Verdict,
} from '@vixd/records';
import type { Redis } from 'ioredis';
import type { SerializedBody } from './records/draft.ts';
import { Roster } from './redis/roster.ts';
import { Script } from './redis/script.ts';

/**
 * The slow calibrations. Each has a BullMQ queue of its name, so that none waits behind another. A
 * job carries no quotes: it reads the newest fit when it starts.
 */
export const JOB_NAMES = ['slv', 'slv-curve', 'models'] as const;
export type JobName = (typeof JOB_NAMES)[number];

/** What a worker can be told to take: those, and the days of `vixd validate`. */
export const WORK_NAMES = [...JOB_NAMES, 'validate'] as const;
export type WorkName = (typeof WORK_NAMES)[number];

export interface JobData {
  /** The `inputSeq` of the newest result that the calibrator had seen when it asked. */
  lastSeq?: number;
}

/** The record that each gives. A queue's name cannot hold a colon. */
export const JOB_RECORDS = { slv: 'slv', 'slv-curve': 'slv:curve', models: 'models' } as const;

export function forEachJob<T>(valueOf: (name: JobName) => T): Record<JobName, T> {
  return Object.fromEntries(JOB_NAMES.map((name) => [name, valueOf(name)])) as Record<JobName, T>;
}

/** What a worker leaves for the calibrator, which alone publishes it and judges its age. */
export interface JobResult extends Provenance, Verdict, SerializedBody {
  /** The `seq` of the newest smiles that the job read. */
  inputSeq: number;
  fitMs: number;
}

export interface JobFailure {
  at: Instant;
  text: string;
}

/** What a worker says of itself. Unlike `CLIENT LIST`, this needs no privilege and ends if it freezes. */
export interface WorkerReport {
  id: string;
  at: Instant;
  jobs: WorkName[];
  problems: string[];
  /** The last of each queue, even if it has recovered since. */
  failures: JobFailure[];
}

export const WORKERS = new Roster<WorkerReport>(WORKERS_KEY);

const STORE_IF_NEWER = new Script<number>(`
if tonumber(redis.call('HGET', KEYS[1], 'inputSeq') or '0') >= tonumber(ARGV[1]) then return 0 end
redis.call('HSET', KEYS[1], 'inputSeq', ARGV[1], 'head', ARGV[2], 'body', ARGV[3])
redis.call('PUBLISH', ARGV[4], ARGV[5])
return 1`);

/** Stores a result unless one from a newer fit is already there. */
export async function storeJobResult(
  redis: Redis,
  name: JobName,
  { bodyJson, ...head }: JobResult,
): Promise<boolean> {
  const args = [head.inputSeq, JSON.stringify(head), bodyJson, JOB_RESULT_CHANNEL, name];
  return (await STORE_IF_NEWER.run(redis, [jobResultKey(name)], args)) === 1;
}

export async function readJobResult(redis: Redis, name: JobName): Promise<JobResult | undefined> {
  const [head, bodyJson] = await redis.hmget(jobResultKey(name), 'head', 'body');
  if (head === null || bodyJson === null) return undefined;
  return { ...(JSON.parse(head) as Omit<JobResult, 'bodyJson'>), bodyJson };
}
