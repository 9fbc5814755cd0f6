import type { Envelope, RecordName, RecordSet, Status } from '@vixd/records';
import { useEffect, useRef, useState } from 'preact/hooks';
import { withNewYorkTimes } from '../times.ts';

export const NO_ARCHIVE =
  'This daemon keeps no archive. Start it with vixd up --archive DIR, or set VIXD_ARCHIVE.';

const TIME_LIMIT_MS = 30_000;
const RETRY_AFTER_MS = 3000;

export interface Point {
  asOf: string;
  value: number | null;
  status: Status;
}

/** Gives the body, or throws the gateway's reason. */
export async function ask<Body>(path: string, signal?: AbortSignal): Promise<Body> {
  const limit = AbortSignal.timeout(TIME_LIMIT_MS);
  const response = await fetch(path, {
    signal: signal ? AbortSignal.any([signal, limit]) : limit,
  }).catch(() => undefined);
  const body = (await response?.json().catch(() => undefined)) as { error?: string } | undefined;
  if (response?.ok && body) return body as Body;
  throw new Error(body?.error ?? 'The gateway does not answer.', { cause: response?.status });
}

export interface Answer<Body> {
  /** What was asked. It lags the path that is wanted while that is being fetched. */
  path?: string;
  body?: Body;
  fault?: string;
}

/** Asks until it is answered or refused, and again whenever `version` changes. */
export function useAnswer<Body>(path: string | undefined, version?: unknown): Answer<Body> {
  const [answer, setAnswer] = useState<Answer<Body>>({});
  useEffect(() => {
    if (path === undefined) return setAnswer({});
    const request = new AbortController();
    let timer: number | undefined;
    const load = (): void =>
      void ask<Body>(path, request.signal).then(
        (body) => request.signal.aborted || setAnswer({ path, body }),
        (error: Error) => {
          if (request.signal.aborted) return;
          setAnswer({ path, fault: error.message });
          const isRefused = error.cause === 400 || error.cause === 404;
          if (!isRefused) timer = window.setTimeout(load, RETRY_AFTER_MS);
        },
      );
    load();
    return () => {
      request.abort();
      clearTimeout(timer);
    };
  }, [path, version]);
  return answer;
}

/** Undefined until the gateway has said. It may come back from a break with other settings. */
export function useHasArchive(isReachable: boolean): boolean | undefined {
  const { body } = useAnswer<{ archive: boolean }>(isReachable ? 'v1/features' : undefined);
  const known = useRef<boolean | undefined>(undefined);
  return (known.current = body?.archive ?? known.current);
}

/** `at` is a time, or a date for its close. With no name, it gives every record. */
export function recordsPath(at: string, name?: RecordName): string {
  return `v1/archive/records?${new URLSearchParams({ at, ...(name && { names: name }) })}`;
}

export function seriesPath(name: RecordName, question: Record<string, string>): string {
  return `v1/archive/series/${encodeURIComponent(name)}?${new URLSearchParams(question)}`;
}

export function withReadableReasons(records: RecordSet): RecordSet {
  const entries = Object.entries(records) as [string, Envelope][];
  return Object.fromEntries(
    entries.map(([name, one]) => [name, { ...one, reasons: one.reasons.map(withNewYorkTimes) }]),
  ) as RecordSet;
}
