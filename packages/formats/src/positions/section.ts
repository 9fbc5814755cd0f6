import type { Delimiter, TableRecord } from '../table/records.ts';

/** One of a position file's tables. */
export interface Section {
  /** Empty for the rows above the first header. */
  header: string[];
  delimiter: Delimiter;
  records: TableRecord[];
}

export const ADVICE =
  'A position file needs the columns symbol and quantity, and may have book and price. ' +
  'Name others with --mapping, as in --mapping Held=quantity.';
