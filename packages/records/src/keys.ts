import type { RecordName } from './catalog.ts';

/** Everything that vixd keeps in Redis starts with this. The number is the format's version. */
export const KEY_PREFIX = 'vixd:v1:';

/** The key that holds a record's newest value, and the channel that carries each new one. */
export function recordKey(name: RecordName): string {
  return KEY_PREFIX + name;
}

/** The set of the names of all published records. */
export const RECORD_NAMES_KEY = `${KEY_PREFIX}names`;

/** A hash from each record's name to its last `seq`. */
export const SEQUENCES_KEY = `${KEY_PREFIX}sequences`;

/** A hash from `historySlot` to a sample as JSON. */
export function historyKey(name: RecordName): string {
  return `${KEY_PREFIX}history:${name}`;
}

/** Holds `ROLE/TOKEN` for as long as that role's publisher is alive. */
export function leaseKey(role: string): string {
  return `${KEY_PREFIX}lease:${role}`;
}

/** The role in a record's `lease` field. */
export function leaseRole(lease: string): string {
  return lease.slice(0, lease.lastIndexOf('/'));
}

export const QUOTE_STORE_KEYS = {
  /** A hash of the store's identity, counts and offsets. See `parseStoreState`. */
  state: `${KEY_PREFIX}book:state`,
  /** A hash from each slot to its quote, as JSON. */
  quotes: `${KEY_PREFIX}book:quotes`,
  /** A hash from each close-to-close day to the number of its slots. */
  days: `${KEY_PREFIX}book:days`,
  /** A hash from each ingest process to its last report, as JSON. */
  writers: `${KEY_PREFIX}book:writers`,
  /** A hash of the withdrawals that ingest has yet to put into its log, as events. */
  requests: `${KEY_PREFIX}book:requests`,
  /** The channel of changes. Each is the state after it, a newline, and its quotes as JSON. */
  changes: `${KEY_PREFIX}book:changes`,
} as const;

/** A hash of the closes that `vixd close` has left for a feed to send, as events. */
export const TYPED_CLOSES_KEY = `${KEY_PREFIX}book:typed-closes`;

/** BullMQ keeps each queue's keys under this. */
export const JOB_QUEUE_PREFIX = `${KEY_PREFIX}jobs`;

/** A hash from each worker process to its last report, as JSON. */
export const WORKERS_KEY = `${KEY_PREFIX}workers`;

/** Carries a job's name whenever its result changes. */
export const JOB_RESULT_CHANNEL = `${KEY_PREFIX}job-results`;

/** A hash of a job's newest result, which the calibrator then publishes. */
export function jobResultKey(job: string): string {
  return `${KEY_PREFIX}job-result:${job}`;
}

/** Where each comparison model's last search ended, as JSON. Losing it costs only time. */
export const MODEL_MEMORY_KEY = `${KEY_PREFIX}job-memory:models`;

/** What a batch's tasks share, and a list of their outcomes. Both expire. */
export function batchKeys(batch: string): { input: string; outcomes: string } {
  const key = `${KEY_PREFIX}job-batch:${batch}`;
  return { input: `${key}:input`, outcomes: `${key}:outcomes` };
}

/** A hash that desks write: each field is a book, and its value a JSON array of positions. */
export const POSITIONS_KEY = `${KEY_PREFIX}positions`;

/** A hash from each posted book to what the risk service last saw of it, as JSON. */
export const POSITIONS_SEEN_KEY = `${KEY_PREFIX}positions-seen`;

/** A hash of one thing that a risk service remembers of the day, such as its `baseline`. */
export function riskStateKey(role: string, part: string): string {
  return `${KEY_PREFIX}risk-state:${role}:${part}`;
}

/** A stream of the newest alerts, oldest first. Each entry's `alert` field is one as JSON. */
export const ALERT_STREAM_KEY = `${KEY_PREFIX}alert-stream`;

/** A hash of each limit's newest alert, as `ID STATE JSON`. */
export const ALERT_STATES_KEY = `${KEY_PREFIX}alert-states`;

/** The id of the last alert written. */
export const ALERT_REVISION_KEY = `${KEY_PREFIX}alert-revision`;

export const WEBHOOK_KEYS = {
  /** A sorted set of the alerts that need no further post, by their ids. */
  marks: `${KEY_PREFIX}alert-webhook:marks`,
  /** How the posts stand, as JSON. It is current only while the webhook's lease is held. */
  report: `${KEY_PREFIX}alert-webhook:report`,
} as const;

/** How the archive's disk stands against its limits, as JSON. The risk service alerts on them. */
export const ARCHIVE_LIMITS_KEY = `${KEY_PREFIX}archive-limits`;

/** Between `vixd replay` and the `vixd up --replay` that it steers. */
export const REPLAY_CHANNELS = {
  requests: `${KEY_PREFIX}replay:requests`,
  replies: `${KEY_PREFIX}replay:replies`,
} as const;
