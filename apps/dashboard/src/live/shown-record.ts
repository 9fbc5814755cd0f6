import type { Envelope, Published, RecordName } from '@vixd/records';
import { useEffect, useMemo, useState } from 'preact/hooks';
import { withNewYorkTimes } from '../times.ts';
import { DISCONNECTED, UPDATE_EVERY_MS, type LiveState } from './connection.ts';

/** A larger record is fetched less often than the page updates. */
const BYTES_AN_UPDATE = 500_000;
const TIME_LIMIT_MS = 30_000;
const RETRY_AFTER_MS = 2000;
const NOT_FETCHED = 'The page cannot fetch this record, so these figures are not being updated.';

/** A whole record. One that the stream only announces is fetched for as long as it is asked for. */
export function useRecord<Name extends RecordName>(
  live: LiveState,
  name: Name,
): Published<Name> | undefined {
  const streamed = live.records[name] as Published<Name> | undefined;
  const announced = streamed ? undefined : live.envelopes[name];
  const [changes, setChanges] = useState(0);
  const fetcher = useMemo(() => new Fetcher(name, () => setChanges((count) => count + 1)), [name]);
  useEffect(() => () => fetcher.rest(), [fetcher]);
  useEffect(() => {
    // One that is held from before a break may no longer exist.
    if (announced && !announced.reasons.includes(DISCONNECTED)) fetcher.refresh();
    else fetcher.rest();
  }, [fetcher, announced]);

  // The stream is the first to know that figures are no longer current.
  const lapses = announced?.status === 'stale' ? announced.reasons : undefined;
  const fetched = useMemo(() => {
    const { record, hasFailed } = fetcher;
    const reasons = lapses ?? (hasFailed ? [NOT_FETCHED] : undefined);
    const isLapsed = record && reasons && record.status !== 'unavailable';
    return isLapsed ? { ...record, status: 'stale', reasons } : record;
  }, [fetcher, changes, lapses]);
  return streamed ?? (announced && (fetched as Published<Name> | undefined));
}

/** Has one request in flight at most. Whatever is announced meanwhile becomes one more. */
class Fetcher {
  record: Envelope | undefined;
  hasFailed = false;
  readonly #name: RecordName;
  readonly #onChange: () => void;
  #request: AbortController | undefined;
  #isDue = false;
  #isWanted = false;

  constructor(name: RecordName, onChange: () => void) {
    this.#name = name;
    this.#onChange = onChange;
  }

  refresh(): void {
    this.#isDue = this.#isWanted = true;
    if (!this.#request) void this.#follow();
  }

  /** Fetches nothing until the next refresh. */
  rest(): void {
    this.#isWanted = false;
    this.#request?.abort();
  }

  async #follow(): Promise<void> {
    while (this.#isDue && this.#isWanted) {
      this.#isDue = false;
      const request = (this.#request = new AbortController());
      const limit = setTimeout(() => request.abort(), TIME_LIMIT_MS);
      const bytes = await this.#fetch(request.signal).catch(() => undefined);
      clearTimeout(limit);
      this.hasFailed = bytes === undefined;
      this.#isDue ||= this.hasFailed;
      this.#onChange();
      const pauseMs = bytes
        ? UPDATE_EVERY_MS * Math.max(1, bytes / BYTES_AN_UPDATE)
        : RETRY_AFTER_MS;
      await new Promise((resolve) => setTimeout(resolve, pauseMs));
    }
    this.#request = undefined;
  }

  /** Gives the record's size, or nothing if it was refused. */
  async #fetch(signal: AbortSignal): Promise<number | undefined> {
    const response = await fetch(`v1/records/${encodeURIComponent(this.#name)}`, { signal });
    if (!response.ok) return undefined;
    const text = await response.text();
    const record = JSON.parse(text) as Envelope;
    this.record = { ...record, reasons: record.reasons.map(withNewYorkTimes) };
    return text.length;
  }
}
