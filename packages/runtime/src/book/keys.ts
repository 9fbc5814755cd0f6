import { KEY_PREFIX } from '@vixd/records';

export const BOOK_KEYS = {
  /** A hash of the book's identity, counts and offsets. See `parseBookState`. */
  state: `${KEY_PREFIX}book:state`,
  /** A hash from each slot to its quote, as JSON. */
  quotes: `${KEY_PREFIX}book:quotes`,
  /** A hash from each close-to-close day to the number of its slots. */
  days: `${KEY_PREFIX}book:days`,
  /** A hash from each ingest process to its last report, as JSON. */
  writers: `${KEY_PREFIX}book:writers`,
  /** The channel of changes. Each is the state after it, a newline, and its quotes as JSON. */
  changes: `${KEY_PREFIX}book:changes`,
} as const;
