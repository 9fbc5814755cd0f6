import { isoTime, type TickSnapshot } from '@vixd/market';
import type { Envelope, Verdict } from '@vixd/records';
import type { Provenance, SerializedBody } from './redis/publisher.ts';

export function provenanceOf({ marketTime, id, origin }: TickSnapshot): Provenance {
  return { asOf: isoTime(marketTime), snapshot: id, origin };
}

/** Keeps a result's verdict open to change, and writes its own fields as JSON once and for all. */
export function serializeBody(result: Verdict & Partial<Envelope>): Verdict & SerializedBody {
  const { status, reasons, notes, seq, asOf, publishedAt, snapshot, origin, lease, ...body } =
    result;
  return { status, reasons, notes, bodyJson: JSON.stringify(body) };
}
