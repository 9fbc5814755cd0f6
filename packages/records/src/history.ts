import { DAY_MS, newYorkDate } from '@vixd/market';
import { z } from 'zod';
import { descriptorOf, type RecordName } from './catalog.ts';
import { envelopeSchema, type Envelope } from './envelope.ts';

/** The last value in each such step of market time is kept. */
const STEP_MS = 10_000;

export const historySampleSchema = envelopeSchema.pick({ asOf: true, origin: true }).extend({
  values: z
    .record(z.string(), z.number().nullable())
    .describe("The record's headline fields at that time, under their own names"),
});
export type HistorySample = z.infer<typeof historySampleSchema>;

export const historySchema = z.object({
  samples: z.array(historySampleSchema).describe('The New York day so far, oldest first'),
});
export type History = z.infer<typeof historySchema>;

/**
 * Slots form a ring one day round, so a history is bounded without trimming, and writing a moment
 * twice changes nothing.
 */
export function historySlot(sample: HistorySample): number {
  return Math.floor((Date.parse(sample.asOf) % DAY_MS) / STEP_MS);
}

/** What the history keeps of a record: nothing if its family has none or it is not current. */
export function historySampleOf(
  name: RecordName,
  record: Pick<Envelope, 'asOf' | 'origin' | 'status'>,
): HistorySample | undefined {
  const fields = descriptorOf(name).history;
  if (!fields || record.status === 'stale' || record.status === 'unavailable') return undefined;
  const body: Record<string, unknown> = record;
  const values = fields.map((field) => {
    const value = body[field];
    return [field, typeof value === 'number' ? value : null] as const;
  });
  return { asOf: record.asOf, origin: record.origin, values: Object.fromEntries(values) };
}

/** The samples that lead up to a record. The ring also holds other days and earlier replays. */
export function dayLeadingTo(
  record: Pick<Envelope, 'asOf' | 'origin'>,
  ring: HistorySample[],
): HistorySample[] {
  const end = Date.parse(record.asOf);
  const day = newYorkDate(end);
  return ring
    .filter((sample) => sample.origin === record.origin)
    .map((sample) => ({ sample, at: Date.parse(sample.asOf) }))
    .filter(({ at }) => at <= end && newYorkDate(at) === day)
    .sort((a, b) => a.at - b.at)
    .map(({ sample }) => sample);
}
