import type { Envelope, History, RecordName } from '@vixd/records';
import { useEffect, useMemo, useState } from 'preact/hooks';
import { dayOf } from '../times.ts';

export interface Sample {
  at: number;
  values: Partial<Record<string, number | null>>;
}

/** Past a gap this long in market time, Redis may hold samples that the page did not see. */
const GAP_MS = 30_000;
const LIVE_STEP_MS = 1000;
/** Longer than the history takes to be written. */
const RELOAD_AFTER_MS = 2500;
/** Redis keeps fewer samples than the page sees, so reloading also keeps the page's bounded. */
const MAX_LIVE_SAMPLES = 1000;

/** Some fields of a record through its day: the stored history, and then each value seen. */
export function useDayHistory<Field extends string>(
  name: RecordName,
  record: (Envelope & Record<Field, number | null>) | undefined,
  fields: Field[],
): Sample[] {
  const [loads, setLoads] = useState(0);
  const day = record && `${record.origin} ${dayOf(record.asOf)}`;
  const history = useMemo(
    () => new DayHistory(name, () => setLoads((count) => count + 1)),
    [name, day],
  );
  useEffect(() => {
    if (day) void history.load();
    return () => history.close();
  }, [history]);
  return useMemo(() => {
    if (record?.status === 'ok' || record?.status === 'degraded') {
      const values = Object.fromEntries(fields.map((field) => [field, record[field]]));
      history.add({ at: Date.parse(record.asOf), values });
    }
    return history.samples;
  }, [history, record, loads]);
}

class DayHistory {
  samples: Sample[] = [];
  readonly #name: RecordName;
  readonly #onLoad: () => void;
  #liveSamples = 0;
  #reload: number | undefined;

  constructor(name: RecordName, onLoad: () => void) {
    this.#name = name;
    this.#onLoad = onLoad;
  }

  /** Replaces anything from the same second on, since a replay can start again. */
  add(sample: Sample): void {
    const second = Math.floor(sample.at / LIVE_STEP_MS) * LIVE_STEP_MS;
    const earlier = this.samples.filter(({ at }) => at < second);
    const gapMs = sample.at - (this.samples.at(-1)?.at ?? -Infinity);
    if (earlier.length === this.samples.length) this.#liveSamples += 1;
    this.samples = [...earlier, sample];
    if (gapMs > GAP_MS || this.#liveSamples > MAX_LIVE_SAMPLES) this.#reloadSoon();
  }

  async load(): Promise<void> {
    const stored = await fetchSamples(this.#name).catch(() => undefined);
    if (!stored) return this.#reloadSoon();
    const end = stored.at(-1)?.at ?? -Infinity;
    this.samples = [...stored, ...this.samples.filter(({ at }) => at > end)];
    this.#liveSamples = 0;
    this.#onLoad();
  }

  close(): void {
    clearTimeout(this.#reload);
    // Any value but undefined keeps a load that is still in flight from scheduling another.
    this.#reload = 0;
  }

  #reloadSoon(): void {
    this.#reload ??= window.setTimeout(() => {
      this.#reload = undefined;
      void this.load();
    }, RELOAD_AFTER_MS);
  }
}

async function fetchSamples(name: RecordName): Promise<Sample[] | undefined> {
  const response = await fetch(`v1/history/${encodeURIComponent(name)}`);
  if (!response.ok) return undefined;
  const { samples } = (await response.json()) as History;
  return samples.map(({ asOf, values }) => ({ at: Date.parse(asOf), values }));
}
