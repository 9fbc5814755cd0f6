import type { RecordName } from './catalog.ts';

/** Everything that vixd keeps in Redis starts with this. The number is the format's version. */
export const KEY_PREFIX = 'vixd:v1:';

/** The key that holds a record's newest value, and the channel that carries each new one. */
export function recordKey(name: RecordName): string {
  return KEY_PREFIX + name;
}

/** The set of the names of all published records. */
export const RECORD_NAMES_KEY = `${KEY_PREFIX}names`;

/** Holds `ROLE/TOKEN` for as long as that role's publisher is alive. */
export function leaseKey(role: string): string {
  return `${KEY_PREFIX}lease:${role}`;
}

/** The role in a record's `lease` field. */
export function leaseRole(lease: string): string {
  return lease.slice(0, lease.lastIndexOf('/'));
}
