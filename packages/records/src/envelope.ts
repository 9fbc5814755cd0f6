import { isoTime, type TickSnapshot } from '@vixd/market';
import { z } from 'zod';

export const date = z.iso.date();
export const time = z.iso.datetime({ offset: true });
export const right = z.enum(['C', 'P']);
export const yearsToSettlement = z.number().describe('Years of 365 days from asOf to settlement');

export const statusSchema = z.enum(['ok', 'degraded', 'stale', 'unavailable']);
export type Status = z.infer<typeof statusSchema>;

export const quotedAt = time.nullable().optional();

export const flaggedInputSchema = z.object({
  kind: z
    .enum(['index', 'future', 'etp', 'options', 'feed'])
    .describe('options is all of one expiry; feed is every quote'),
  symbol: z.string().nullable(),
  expiry: date.nullable(),
  status: z.enum(['degraded', 'stale']).describe('degraded if doubtful or delayed; stale if old'),
  reason: z.string().describe("The sentence in the record's reasons"),
});
export type FlaggedInput = z.infer<typeof flaggedInputSchema>;

export const envelopeSchema = z.object({
  seq: z.number().int().describe('Rises with each publication of this record, across restarts'),
  asOf: time.describe('Market time of the inputs'),
  publishedAt: time.describe('Wall time of publication'),
  status: statusSchema,
  snapshot: z
    .string()
    .describe('Identifies the state of the quote store that the record came from'),
  reasons: z.array(z.string()).describe('Why the status is not ok; empty when it is'),
  notes: z.array(z.string()).describe('Assumptions that do not make the figures less reliable'),
  origin: z.enum(['live', 'replay', 'simulated']).describe('Where the quotes came from'),
  flaggedInputs: z
    .array(flaggedInputSchema)
    .optional()
    .describe('The inputs that are old or doubtful. Absent if none is'),
  delaySeconds: z
    .number()
    .optional()
    .describe('The longest that a vendor delays any of the inputs. Absent if none is delayed'),
  behindSeconds: z
    .number()
    .optional()
    .describe('How far a live feed runs behind the wall clock. Absent while it keeps up'),
  lease: z
    .string()
    .optional()
    .describe('ROLE/TOKEN. The record is current only while key vixd:v1:lease:ROLE holds this'),
});
export type Envelope = z.infer<typeof envelopeSchema>;

/** Which snapshot a record came from. */
export type Provenance = Pick<Envelope, 'asOf' | 'snapshot' | 'origin'>;

export function provenanceOf({ marketTime, id, origin }: TickSnapshot): Provenance {
  return { asOf: isoTime(marketTime), snapshot: id, origin };
}

/** What a calculation says of its own result. */
export type Verdict = Pick<Envelope, 'status' | 'reasons' | 'notes'> & InputStanding;

/** What a record says of the quotes behind it, for whatever is calculated from that record. */
export type InputStanding = Pick<Envelope, 'flaggedInputs' | 'delaySeconds' | 'behindSeconds'>;

/** A record's own fields with their verdict: what a calculation returns and a service publishes. */
export type Assessed<Body> = Body & Verdict;

/** `ok` with no reasons, and otherwise `degraded`. */
export function verdictOf(reasons: string[], notes: string[] = []): Verdict {
  return { status: reasons.length === 0 ? 'ok' : 'degraded', reasons, notes };
}

/** A record's verdict, without its figures. */
export function verdictIn(record: Verdict): Verdict {
  const { status, reasons, notes, flaggedInputs, delaySeconds, behindSeconds } = record;
  return { status, reasons, notes, flaggedInputs, delaySeconds, behindSeconds };
}

export function unavailable(...reasons: string[]): Verdict {
  return { status: 'unavailable', reasons, notes: [] };
}

/** The same figures, marked as no longer current. Having none stays `unavailable`. */
export function markStale<T extends Verdict>(record: T, ...reasons: string[]): T {
  const status = record.status === 'unavailable' ? 'unavailable' : 'stale';
  return { ...record, status, reasons: [...new Set([...reasons, ...record.reasons])] };
}

/** The same figures with further doubts. A worse status stands. */
export function markDegraded<T extends Verdict>(record: T, ...reasons: string[]): T {
  if (reasons.length === 0) return record;
  const status = record.status === 'ok' ? 'degraded' : record.status;
  return { ...record, status, reasons: [...new Set([...record.reasons, ...reasons])] };
}
