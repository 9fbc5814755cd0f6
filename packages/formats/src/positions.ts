import { InputError } from '@vixd/market';
import { attemptRow } from './cells/bad-row.ts';
import { isNumber } from './cells/numbers.ts';
import { countSkip, type FileReport } from './file-report.ts';
import { FILE_LIMITS } from './limits.ts';
import { readHolding } from './holding.ts';
import type { ReadOptions } from './read-options.ts';
import { nothingUsable, startReading } from './reading.ts';
import type { Source } from './source.ts';
import type { Layout } from './table/shape.ts';
import { openTable } from './table/table.ts';

export interface PositionRow {
  /** As it was written, unless other columns complete it. */
  symbol: string;
  quantity: number;
  book?: string;
  price?: number;
  line: number;
}

export interface RejectedRow {
  line: number;
  /** Empty where the row has none, or could not be split into cells. */
  symbol: string;
  book?: string;
  reason: string;
}

export interface PositionFile {
  rows: PositionRow[];
  rejected: RejectedRow[];
  report: FileReport;
}

const POSITIONS: Layout = {
  name: 'positions',
  fields: ['symbol', 'contract', 'quantity', 'side', 'book', 'price', 'expiry', 'strike', 'right'],
  matches: (has) => has('symbol', 'contract') && has('quantity'),
  isRagged: true,
  isTyped: true,
  bare: {
    fields: ['symbol', 'quantity'],
    fits: ([symbol, quantity]) => /V[IX]|UX/i.test(symbol) && isNumber(quantity),
  },
};

const ADVICE =
  'A position file needs the columns symbol and quantity, and may have book and price.';

/** Reads a table of positions. A header with no rows is a flat book, which is no fault. */
export async function readPositions(source: Source, options: ReadOptions): Promise<PositionFile> {
  const reading = startReading(source, options);
  const table = await openTable(reading, { layouts: [POSITIONS], advice: ADVICE });
  if (!table.header) reading.note('There is no header, so the columns are symbol and quantity.');
  const file: PositionFile = { rows: [], rejected: [], report: reading.report };
  for await (const batch of table.rows) {
    for (const { line, row, skip } of batch) {
      const symbol = row?.text('symbol') ?? row?.text('contract') ?? '';
      if (/^(?:grand |sub)?totals?:?$/i.test(symbol)) continue;
      const book = row?.text('book');
      const name = { line, symbol, ...(book !== undefined && { book }) };
      const holding = row ? attemptRow(() => readHolding(row, symbol)) : skip;
      if ('quantity' in holding) {
        file.rows.push({ ...name, ...holding });
      } else {
        file.rejected.push({ ...name, reason: holding.detail });
        countSkip(file.report, line, holding);
      }
    }
    if (file.rows.length + file.rejected.length > FILE_LIMITS.positions) {
      const limit = FILE_LIMITS.positions.toLocaleString('en-US');
      throw new InputError(`${source.name} has more than ${limit} positions, which is the limit.`);
    }
  }
  file.report.accepted = file.rows.length;
  if (file.rows.length === 0 && file.rejected.length > 0)
    throw nothingUsable(file.report, 'positions');
  return file;
}
