import { spreadsheetLines } from '@vixd/formats';
import { InputError } from '@vixd/market';
import type { Verdict } from '@vixd/records';
import { z } from 'zod';

export const format = z.enum(['json', 'csv']).optional();

interface Table {
  /** For the file's name. */
  name: string;
  header: readonly string[];
  rows: Record<string, unknown>[];
}

/** With `format=csv`, an answer is its table as text, which the gateway sends as a file. */
export function inFormat(
  wanted: z.infer<typeof format>,
  answer: Verdict,
  table: () => Table,
): Verdict {
  if (wanted !== 'csv') return answer;
  const { status, reasons, notes } = answer;
  // A table with no rows would read as a market with nothing in it.
  if (status === 'unavailable') throw new InputError(reasons.join(' '));
  const { name, header, rows } = table();
  const file = { name, text: [...spreadsheetLines(rows, header)].join('') };
  return Object.assign({ status, reasons, notes }, { file });
}
