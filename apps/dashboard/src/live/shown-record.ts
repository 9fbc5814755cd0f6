import type { Published, RecordName } from '@vixd/records';
import { useLayoutEffect } from 'preact/hooks';
import type { LiveState } from './connection.ts';

/** Has the stream carry some records, or families of them, for as long as the caller is shown. */
export function useNeeds({ subscribe }: LiveState, names: string[]): void {
  useLayoutEffect(() => subscribe?.(names), [subscribe, JSON.stringify(names)]);
}

/** A whole record, which the page takes only while a panel asks for it. */
export function useRecord<Name extends RecordName>(
  live: LiveState,
  name: Name | undefined,
): Published<Name> | undefined {
  useNeeds(live, name ? [name] : []);
  return name && live.records[name];
}
