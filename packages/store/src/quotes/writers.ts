import type { Instant } from '@vixd/market';
import { QUOTE_STORE_KEYS } from '@vixd/records';
import { Roster } from '../redis/roster.ts';

/** What an ingest process says of itself, every few seconds. */
export interface WriterReport {
  id: string;
  at: Instant;
  /** Every partition of the log that it reads a share of. */
  partitions: string[];
  problems: string[];
  /** Version 0.1 reports none. */
  warnings?: string[];
}

export const WRITERS = new Roster<WriterReport>(QUOTE_STORE_KEYS.writers);
