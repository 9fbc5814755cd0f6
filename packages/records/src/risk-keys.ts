import { KEY_PREFIX } from './keys.ts';

/** A hash that desks write: each field is a book, and its value a JSON array of positions. */
export const POSITIONS_KEY = `${KEY_PREFIX}positions`;

/** A stream of the newest alerts, oldest first. Each entry's `alert` field is one as JSON. */
export const ALERT_STREAM_KEY = `${KEY_PREFIX}alert-stream`;
