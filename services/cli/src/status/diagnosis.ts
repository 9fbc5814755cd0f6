import { DAY_MS, HEADLINE_PRODUCT, isoTime, type Instant } from '@vixd/market';
import {
  descriptorOf,
  membersOf,
  sourceSchema,
  type Envelope,
  type Published,
  type RecordName,
  type SourceState,
  type WebhookReport,
} from '@vixd/records';
import { isReporting } from '@vixd/sources';
import { lagOf, type StoreState } from '@vixd/store';
import type { Examination, Findings } from './examination.ts';
import { missingForFairValues } from './missing.ts';

export interface RecordSummary extends Pick<
  Envelope,
  'status' | 'asOf' | 'publishedAt' | 'origin' | 'reasons'
> {
  name: string;
}

/** What `vixd status --json` prints. */
export interface Diagnosis {
  healthy: boolean;
  redis: string;
  checkedAt: string;
  /** Each needs an operator. Causes come before their effects. */
  problems: string[];
  /** These leave the daemon healthy. */
  warnings: string[];
  /** `workers` is null when no calibrator is there to count them. */
  services: { ingest: number; calibrator: boolean; workers: number | null } | null;
  quotes: QuoteSummary | null;
  sources: SourceState[];
  /** Absent unless a risk process is posting alerts. */
  webhook?: WebhookReport;
  /** What the fair values lack, with the commands that give it. */
  missing: string[];
  records: RecordSummary[];
}

export interface QuoteSummary {
  accepted: number;
  rejected: Record<string, number>;
  lag: number;
  lastReceivedAt: string | null;
}

const NEARLY_FULL = 0.9;

/** A job that failed and has recovered is still worth a warning for this long. */
const RECENT_MS = 600_000;

export function diagnose(examination: Examination): Diagnosis {
  const heading = {
    healthy: false,
    redis: examination.address,
    checkedAt: isoTime(examination.at),
  };
  if ('failure' in examination) {
    const problems = [examination.failure];
    const nothing = { services: null, quotes: null, sources: [], missing: [], records: [] };
    return { ...heading, problems, warnings: [], ...nothing };
  }
  const { findings } = examination;
  const { cache, writers, hasCalibrator } = findings;
  const records = Object.entries(findings.records).flatMap(([name, record]) =>
    record && !descriptorOf(name as RecordName).onRequest ? [summarize(name, record)] : [],
  );
  const published = membersOf(findings.records, 'source').map(([, record]) => record);
  const [sources, gone] = [
    published.filter(isReporting),
    published.filter((one) => !isReporting(one)),
  ];
  const causes = [
    ...roleProblems(findings),
    ...memoryProblems(findings),
    ...sources.flatMap(({ status, reasons }) => (status === 'stale' ? reasons[0] : [])),
    ...serviceProblems(findings),
    ...webhookProblems(findings),
  ];
  const problems = [...new Set([...causes, ...staleProblems(records, causes)])];
  const workers = hasCalibrator ? (findings.records.status?.jobs.workers ?? null) : null;
  return {
    ...heading,
    healthy: problems.length === 0,
    problems,
    warnings: [
      ...gone.map(({ name }) => `The feed that ran ${name} has gone without stopping.`),
      ...warningsOf(findings),
      ...pastFailures(findings, examination.at),
      ...lostAlerts(findings, examination.at),
    ],
    services: { ingest: writers.length, calibrator: hasCalibrator, workers },
    quotes: cache ? quotesOf(cache) : null,
    sources: sources.map((record) => sourceSchema.parse(record)),
    webhook: findings.webhook,
    missing: missingForFairValues(findings.records),
    records,
  };
}

function summarize(name: string, record: Published): RecordSummary {
  const { status, asOf, publishedAt, origin, reasons } = record;
  return { name, status, asOf, publishedAt, origin, reasons };
}

function quotesOf(cache: StoreState): QuoteSummary {
  const { accepted, rejected, receivedAt } = cache;
  const lastReceivedAt = receivedAt === undefined ? null : isoTime(receivedAt);
  return { accepted, rejected, lag: lagOf(cache), lastReceivedAt };
}

/** A replica that follows a working daemon is a fair place to ask. */
function roleProblems({ isReplica, hasCalibrator }: Findings): string[] {
  if (!isReplica || hasCalibrator) return [];
  return ['This Redis is a read-only replica. Point vixd at the primary, or at Sentinel.'];
}

function memoryProblems({ memory }: Findings): string[] {
  const [used, limit] = [Number(memory.used_memory), Number(memory.maxmemory)];
  if (!(limit > 0 && used > NEARLY_FULL * limit)) return [];
  const sizes = `${memory.used_memory_human} of ${memory.maxmemory_human}`;
  return [`Redis is ${used < limit ? 'nearly ' : ''}full (${sizes}). Raise its maxmemory.`];
}

function serviceProblems({ writers, hasCalibrator, records }: Findings): string[] {
  const problems = writers.flatMap(({ id, problems }) =>
    problems.map((one) => `Ingest ${id}: ${one}`),
  );
  if (writers.length === 0) problems.push('No ingest process is running.');
  if (!hasCalibrator) return [...problems, 'No calibrator is running.'];
  return [...problems, ...(records.status?.reasons ?? ['The calibrator has not reported yet.'])];
}

/** One line for each cause that has not been given already, with the records that it holds up. */
function staleProblems(records: RecordSummary[], given: string[]): string[] {
  const namesByReason = new Map<string, string[]>();
  for (const { name, status, reasons } of records) {
    // A product that has ended stays stale for good, and no operator can mend that.
    const isOtherProduct = name.startsWith('etp:') && name !== `etp:${HEADLINE_PRODUCT}`;
    if (status !== 'stale' || isOtherProduct || name.startsWith('source:')) continue;
    if (given.includes(reasons[0])) continue;
    namesByReason.set(reasons[0], [...(namesByReason.get(reasons[0]) ?? []), name]);
  }
  return [...namesByReason].map(([reason, names]) => `${reason} Stale: ${names.join(', ')}.`);
}

function pastFailures({ workers }: Findings, now: Instant): string[] {
  return workers.flatMap(({ id, failures, problems }) =>
    failures
      .filter(({ at, text }) => now - at < RECENT_MS && !problems.includes(text))
      .map(({ at, text }) => `Worker ${id}, at ${isoTime(at)}: ${text}`),
  );
}

function webhookProblems({ webhook }: Findings): string[] {
  if (!webhook?.failure) return [];
  return [`The alert webhook is failing: ${webhook.failure}. Alerts waiting: ${webhook.waiting}.`];
}

function lostAlerts({ webhook }: Findings, now: Instant): string[] {
  if (!webhook?.givenUp || now - Date.parse(webhook.givenUp.at) > DAY_MS) return [];
  const { count, at, cause } = webhook.givenUp;
  return [
    `Alerts that never reached the webhook: ${count}, the last at ${at}, since ${cause}. Check VIXD_ALERT_WEBHOOK and its format.`,
  ];
}

function warningsOf({ memory, cache, writers }: Findings): string[] {
  const warnings = [...new Set(writers.flatMap((writer) => writer.warnings ?? []))];
  const policy = memory.maxmemory_policy;
  if (Number(memory.maxmemory) > 0 && policy !== undefined && policy !== 'noeviction') {
    warnings.push(
      `Redis may evict positions, quotes and jobs. Set maxmemory-policy noeviction, not ${policy}.`,
    );
  }
  if (memory.used_memory === undefined) {
    warnings.push('Redis refuses INFO, so a full Redis or an eviction cannot be seen. Allow it.');
  }
  if (cache?.rejected['too-many-instruments']) {
    warnings.push(
      'Quotes were left out of a full quote store. Check the feed or raise VIXD_MAX_INSTRUMENTS.',
    );
  }
  const count = (reason: string): string => (cache?.rejected[reason] ?? 0).toLocaleString('en-US');
  if (cache?.rejected.simulated) {
    warnings.push(
      `Simulated quotes were kept out of the real ones: ${count('simulated')} so far. If that rises, stop the simulator.`,
    );
  }
  if (cache?.rejected.damaged) {
    warnings.push(
      `Events were lost in damaged Kafka batches: ${count('damaged')} so far. Ingest's log names the offsets.`,
    );
  }
  return warnings;
}
