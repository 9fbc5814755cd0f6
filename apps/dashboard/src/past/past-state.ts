import type { Envelope, RecordSet } from '@vixd/records';
import { useMemo, useRef } from 'preact/hooks';
import type { LiveState } from '../live/connection.ts';
import { isoSeconds } from '../times.ts';
import { NO_ARCHIVE, recordsPath, useAnswer, withReadableReasons } from './archive.ts';

const NO_TIME = 'The address names no time. Write it as ?at=2026-09-10T10:30, in New York time.';
const NOTHING = 'The archive has nothing of that time.';

export interface Past {
  /** The moment of the figures. While another is loading, it is still the last one. */
  at: number;
  /** Nothing in it is of the present. */
  state: LiveState;
  isLoading: boolean;
  /** Why there are no figures. */
  fault: string | undefined;
}

/** Every record as it stood at a moment. Undefined while the present is wanted. */
export function usePast(wanted: number | undefined, hasArchive?: boolean): Past | undefined {
  const isAskable = wanted !== undefined && !Number.isNaN(wanted) && hasArchive;
  const path = isAskable ? recordsPath(isoSeconds(wanted)) : undefined;
  const answer = useAnswer<RecordSet>(path);
  const shownAt = useRef(NaN);
  if (answer.path === path || answer.path === undefined) shownAt.current = wanted ?? NaN;
  const at = shownAt.current;
  const body = path === undefined ? undefined : answer.body;
  const state = useMemo(() => stateOf(body ?? {}, at), [body, at]);
  if (wanted === undefined) return undefined;
  if (Number.isNaN(wanted)) return { at: wanted, state, isLoading: false, fault: NO_TIME };
  if (hasArchive === false) return { at: wanted, state, isLoading: false, fault: NO_ARCHIVE };
  const fault = body && Object.keys(body).length === 0 ? NOTHING : answer.fault;
  return { at, state, isLoading: path === undefined || answer.path !== path, fault };
}

/** A record's age is then in market time: how long before that moment it was calculated. */
function stateOf(archived: RecordSet, at: number): LiveState {
  const records = withReadableReasons(archived);
  const entries = Object.entries(records) as [string, Envelope][];
  const envelopes = Object.fromEntries(
    entries.map(([name, record]) => [name, { ...record, publishedAt: record.asOf }]),
  );
  return {
    link: 'connected',
    records,
    envelopes,
    isLoading: false,
    now: at,
    lastHeardAt: undefined,
  };
}
