import type { Published } from '@vixd/records';
import { parseRecord } from './stored-records.ts';
import type { Arrival } from './tracker.ts';

const LARGE_CHARACTERS = 1000;
/** A publisher writes the common fields first, and ends them with this one. */
const LAST_COMMON_FIELD = /^\{"seq":.*?,"lease":"[^"\\]*"(?=,)/;

export function whole(record: Published): Arrival {
  return { envelope: record, read: () => record };
}

/** With `mayDefer`, only a large record's common fields are parsed before it is read. */
export function arrivalOf(text: string, mayDefer: boolean): Arrival | undefined {
  const isDeferred = mayDefer && text.length > LARGE_CHARACTERS && text.endsWith('}');
  const head = isDeferred && LAST_COMMON_FIELD.exec(text)?.[0];
  const envelope = head && parseRecord(`${head}}`);
  let record = envelope ? undefined : parseRecord(text);
  if (!envelope) return record && whole(record);
  return { envelope, read: () => (record ??= parseRecord(text)) };
}
