import type { Instant } from '@vixd/market';

/** How often each ingest process compares the quote store's offsets with the log. */
export const SURVEY_INTERVAL_MS = 2000;

export interface PartitionState {
  /** The next offset to read. */
  offset: number;
  /** The end of the log when it was last seen. */
  end: number;
  /** The log that the offset is in, where the log has an id. */
  logId?: string;
}

/** All that the stored cache says of itself. */
export interface StoreState {
  /** Changes whenever the quote store is started from nothing, or part of the log must be read again. */
  epoch: string;
  /** Rises by one with each change, within an epoch. */
  revision: number;
  /** The revision that last removed quotes. */
  prunedAt: number;
  /** Which quotes it takes. Real ones displace simulated ones, and never the other way round. */
  market?: 'none' | 'simulated' | 'real';
  /** A close was withdrawn, and ingest has yet to look in the log for another value. */
  mustReread?: boolean;
  slots: number;
  accepted: number;
  rejected: Record<string, number>;
  receivedAt: Instant | undefined;
  surveyedAt: Instant;
  partitions: Map<string, PartitionState>;
}

/** Reads the state hash, given as alternating fields and values. Undefined if there is no cache. */
export function parseStoreState(entries: readonly string[]): StoreState | undefined {
  const fields = new Map<string, string>();
  for (let index = 0; index < entries.length; index += 2) {
    fields.set(entries[index], entries[index + 1]);
  }
  const epoch = fields.get('epoch');
  if (epoch === undefined) return undefined;

  const number = (field: string): number => Number(fields.get(field) ?? 0);
  const state: StoreState = {
    epoch,
    revision: number('revision'),
    prunedAt: number('prunedAt'),
    market: fields.get('market') as StoreState['market'],
    mustReread: fields.has('reread'),
    slots: number('slots'),
    accepted: number('accepted'),
    rejected: {},
    receivedAt: fields.has('receivedAt') ? number('receivedAt') : undefined,
    surveyedAt: number('surveyedAt'),
    partitions: new Map(),
  };
  for (const [field, value] of fields) {
    const name = field.slice(field.indexOf(':') + 1);
    if (field.startsWith('rejected:')) state.rejected[name] = Number(value);
    if (field.startsWith('offset:')) {
      const [end, logId] = [number(`end:${name}`), fields.get(`log:${name}`)];
      state.partitions.set(name, { offset: Number(value), end, logId });
    }
  }
  return state;
}

/** Events in the log that the quote store lacks. */
export function lagOf({ partitions }: StoreState): number {
  let lag = 0;
  for (const { offset, end } of partitions.values()) lag += Math.max(0, end - offset);
  return lag;
}
