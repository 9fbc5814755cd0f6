import type { RecordName, Verdict } from '@vixd/records';
import { serializeBody, type SerializedBody } from '@vixd/store';

/** A fit's records as they leave its thread. */
export interface SerializedFit {
  records: Record<string, Verdict & SerializedBody>;
  fitMs: Record<string, number>;
}

export function serializeFit(records: object): SerializedFit {
  const fit: SerializedFit = { records: {}, fitMs: {} };
  for (const [name, record] of Object.entries(records) as [
    RecordName,
    Verdict & { fitMs?: number },
  ][]) {
    fit.records[name] = serializeBody(name, record);
    if (record.fitMs !== undefined) fit.fitMs[name] = record.fitMs;
  }
  return fit;
}
