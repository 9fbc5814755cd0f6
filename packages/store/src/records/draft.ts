import {
  descriptorOf,
  type Assessed,
  type BodyOf,
  type Envelope,
  type Provenance,
  type RecordName,
  type Verdict,
} from '@vixd/records';

/** A large record's own fields, already written as a JSON object off the main thread. */
export interface SerializedBody {
  bodyJson: string;
}

/** A record before the publisher numbers and stamps it. */
export type Draft<Name extends RecordName = RecordName> = Provenance &
  Assessed<BodyOf<Name> | SerializedBody>;

export type Drafts = { [Name in RecordName]?: Draft<Name> };

/**
 * Writes a result's own fields as JSON once and for all. Its verdict stays open to change, and the
 * figures that the day's history samples stay readable.
 */
export function serializeBody(
  name: RecordName,
  result: Verdict & Partial<Envelope>,
): Verdict & SerializedBody {
  const { status, reasons, notes, seq, asOf, publishedAt, snapshot, origin, lease, ...body } =
    result;
  const sampled = Object.entries(body).filter(([field]) =>
    descriptorOf(name).history?.includes(field),
  );
  return { ...Object.fromEntries(sampled), status, reasons, notes, bodyJson: JSON.stringify(body) };
}
