import type { Envelope, History, RecordName } from '@vixd/records';
import { useContext, useEffect, useMemo, useRef, useState } from 'preact/hooks';
import { ask, seriesPath, type Point } from '../past/archive.ts';
import { ViewContext } from '../past/view.ts';
import { dayOf, isoSeconds, tradingDateOf } from '../times.ts';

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

/** The archive has every change, which is more than a chart can show. */
const ARCHIVE_STEP = '10s';

/**
 * Some fields of a record through its day: the stored history, and then each value seen. Redis has
 * only the present day of a few figures, so the archive serves for the others and for the past.
 */
export function useDayHistory<Field extends string>(
  name: RecordName,
  record: (Envelope & Record<Field, number | null>) | undefined,
  fields: Field[],
  store: 'redis' | 'archive' = 'redis',
): Sample[] {
  const [loads, setLoads] = useState(0);
  const { at } = useContext(ViewContext);
  const isArchived = at !== undefined || store === 'archive';
  const time = Date.parse(record?.asOf ?? '');
  const day = record && `${record.origin} ${isArchived ? tradingDateOf(time) : dayOf(time)}`;
  const newest = useRef(time);
  if (record) newest.current = time;
  const history = useMemo(() => {
    const fetchStored = (): Promise<Sample[]> =>
      isArchived ? fetchArchived(name, fields, newest.current) : fetchSamples(name);
    return new DayHistory(fetchStored, () => setLoads((count) => count + 1));
  }, [name, day, at]);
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
  readonly #fetchStored: () => Promise<Sample[]>;
  readonly #onLoad: () => void;
  #liveSamples = 0;
  #reload: number | undefined;

  constructor(fetchStored: () => Promise<Sample[]>, onLoad: () => void) {
    this.#fetchStored = fetchStored;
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
    const stored = await this.#fetchStored().catch(() => undefined);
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

async function fetchSamples(name: RecordName): Promise<Sample[]> {
  const { samples } = await ask<History>(`v1/history/${encodeURIComponent(name)}`);
  return samples.map(({ asOf, values }) => ({ at: Date.parse(asOf), values }));
}

/** From the start of a moment's trading day up to it. Each field holds until it next changes. */
async function fetchArchived(name: RecordName, fields: string[], to: number): Promise<Sample[]> {
  const span = { from: tradingDateOf(to), to: isoSeconds(to), every: ARCHIVE_STEP };
  const series = await Promise.all(
    fields.map(async (figure) => {
      const { points } = await ask<{ points: Point[] }>(seriesPath(name, { figure, ...span }));
      return points.map((point) => ({ ...point, figure, at: Date.parse(point.asOf) }));
    }),
  );
  const samples = new Map<number, Sample>();
  let values: Sample['values'] = {};
  for (const { at, figure, value, status } of series.flat().sort((a, b) => a.at - b.at)) {
    values = { ...values, [figure]: status === 'ok' || status === 'degraded' ? value : null };
    samples.set(at, { at, values });
  }
  return [...samples.values()];
}
