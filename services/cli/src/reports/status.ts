import type { Diagnosis, QuoteSummary, RecordSummary } from '../status/diagnosis.ts';
import { textTable } from '../text-table.ts';
import { sourceLines } from './sources.ts';

export function statusReport(diagnosis: Diagnosis): string[] {
  const { healthy, redis, problems, warnings, services, quotes, sources, missing, records } =
    diagnosis;
  const ago = (time: string): string => age(Date.parse(diagnosis.checkedAt) - Date.parse(time));
  const sections = [
    [`vixd at ${redis} is ${healthy ? 'healthy' : 'NOT HEALTHY'}${originNote(records)}.`],
    [...problems.map((text) => `  ! ${text}`), ...warnings.map((text) => `  ? ${text}`)],
    [
      ...(services ? [servicesLine(services)] : []),
      ...(quotes ? quoteLines(quotes, ago) : []),
      ...(diagnosis.webhook ? [`  Webhook   on, ${count(diagnosis.webhook.waiting)} waiting`] : []),
    ],
    ...sources.map(sourceLines),
    missing,
    records.length > 0 ? recordTable(records, ago) : [],
  ];
  return sections.flatMap((lines) => (lines.length > 0 ? ['', ...lines] : [])).slice(1);
}

export function statusRows({ records }: Diagnosis): Record<string, unknown>[] {
  return records.map((record) => ({ ...record, reasons: record.reasons.join(' ') }));
}

type Ago = (time: string) => string;

function originNote(records: RecordSummary[]): string {
  const origin = records.find(({ name }) => name === 'status')?.origin;
  if (origin === 'simulated') return ', on a SIMULATED market';
  return origin === 'replay' ? ', on a replay' : '';
}

function servicesLine({ ingest, calibrator, workers }: NonNullable<Diagnosis['services']>): string {
  return `  Services  ingest ${ingest}, leading calibrator ${+calibrator}, workers ${workers ?? 'unknown'}`;
}

function quoteLines({ accepted, rejected, lag, lastReceivedAt }: QuoteSummary, ago: Ago): string[] {
  const last = lastReceivedAt === null ? '' : `, the last ${ago(lastReceivedAt)}`;
  const reasons = Object.entries(rejected).map(([reason, total]) => `${count(total)} ${reason}`);
  return [
    `  Quotes    ${count(accepted)} accepted${last}; ${count(lag)} unread`,
    `  Rejected  ${reasons.join(', ') || 'none'}`,
  ];
}

function recordTable(records: RecordSummary[], ago: Ago): string[] {
  const left = (title: string, cell: (record: RecordSummary) => string) =>
    ({ title, cell, align: 'left' }) as const;
  return textTable(
    [
      left('record', ({ name }) => name),
      left('status', ({ status }) => status),
      left('market time', ({ asOf }) => (Date.parse(asOf) > 0 ? `${asOf.slice(0, 19)}Z` : '-')),
      { title: 'published', cell: ({ publishedAt }) => ago(publishedAt) },
      left('reason', ({ reasons }) => firstReason(reasons)),
    ],
    records,
  );
}

function firstReason([first = '', ...others]: string[]): string {
  return others.length > 0 ? `${first} (+${others.length})` : first;
}

function count(value: number): string {
  return value.toLocaleString('en-US');
}

function age(ms: number): string {
  const seconds = Math.max(0, Math.round(ms / 1000));
  if (seconds < 120) return `${seconds} s ago`;
  return seconds < 7200
    ? `${Math.round(seconds / 60)} min ago`
    : `${Math.round(seconds / 3600)} h ago`;
}
