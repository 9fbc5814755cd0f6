import type { Skip, SkipReason } from '../file-report.ts';

/** Unwinds the reading of one row. The loop over the rows turns it into a count. */
export class BadRow extends Error {
  readonly skip: Skip;

  constructor(reason: SkipReason, detail: string) {
    super(detail);
    this.skip = { reason, detail };
  }
}

/** The result of reading one row, or why it cannot be read. */
export function attemptRow<T>(read: () => T): T | Skip {
  try {
    return read();
  } catch (error) {
    if (error instanceof BadRow) return error.skip;
    throw error;
  }
}
