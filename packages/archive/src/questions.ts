import { readMoment } from '@vixd/formats';
import { InputError, isIsoDate, MINUTE_MS, type Instant } from '@vixd/market';
import { FAMILIES, isRecordName, type RecordName } from '@vixd/records';
import type { Archive } from './archive.ts';
import type { SeriesOptions } from './archived-records.ts';
import { spanOf } from './layout.ts';

/** As a command's flags or a route's parameters spell them. */
export interface SeriesQuestion {
  from?: string;
  to?: string;
  every?: string;
}

const UNIT_MS: Record<string, number> = { s: 1000, m: MINUTE_MS, h: 60 * MINUTE_MS };

export function recordNamed(name: string): RecordName {
  if (isRecordName(name)) return name;
  const forms = Object.entries(FAMILIES).map(([family, descriptor]) =>
    'hasMembers' in descriptor ? `${family}:NAME` : family,
  );
  throw new InputError(`There is no record "${name}". The records are ${forms.join(', ')}.`);
}

/** A time of day alone is on the archive's newest day. */
export async function momentIn(archive: Archive, text: string, label: string): Promise<Instant> {
  const days = await archive.records.figureDays();
  return readMoment(text, label, { day: days.at(-1) ?? (await archive.records.days()).at(-1) });
}

/** In a span, a date stands for its whole trading day. */
export async function seriesOptionsOf(
  archive: Archive,
  question: SeriesQuestion,
  prefix = '',
): Promise<SeriesOptions> {
  const [from, to] = await Promise.all(
    (['from', 'to'] as const).map(async (end) => {
      const text = question[end];
      if (text === undefined) return undefined;
      return isIsoDate(text) ? spanOf(text)[end] : momentIn(archive, text, prefix + end);
    }),
  );
  if (from !== undefined && to !== undefined && to < from) {
    throw new InputError(`${prefix}to is before ${prefix}from.`);
  }
  const { every } = question;
  if (every === undefined || every === 'close') return { from, to, every };
  const [, count, unit] = /^([1-9]\d{0,5})([smh])$/.exec(every) ?? [];
  if (!unit) {
    throw new InputError(`${prefix}every must be a step such as 30s, 5m or 1h, or else close.`);
  }
  return { from, to, every: Number(count) * UNIT_MS[unit] };
}
