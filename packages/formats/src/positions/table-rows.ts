// One table's rows, sorted into holdings, lots, totals and remarks.
import { quoted } from '../cells/cell-text.ts';
import { readWrittenTime } from '../cells/dates.ts';
import { countSkip, type Skip } from '../file-report.ts';
import type { Reading } from '../reading.ts';
import { isFiller } from '../table/records.ts';
import { isForeignRow, readEntry } from './entry.ts';
import { writtenSymbol } from './holding.ts';
import { addsUpTo, withoutLots, type Entry } from './lots.ts';
import type { RejectedRow } from './position-file.ts';
import { hasSize } from './quantity.ts';
import { HoldingRow } from './row.ts';
import { openTable, type PositionTable } from './table.ts';
import { totalLabel, type Valued } from './totals.ts';

export interface TableRows {
  entries: (Entry & { source: HoldingRow })[];
  rejected: RejectedRow[];
  values: Omit<Valued, 'table'>[];
}

/** A title over rows whose quantities may have no sign. */
const SIDE_TITLE = /^(long|short)s?(?: (?:open )?(?:positions?|options?|futures|stocks?))?:?$/i;

/** The side that a row gives to those below it, if it is such a title. */
export function titleSide(cells: readonly string[] = []): string | undefined {
  const filled = cells.filter(Boolean);
  return filled.length === 1 ? SIDE_TITLE.exec(filled[0])?.[1].toLowerCase() : undefined;
}

export async function readTableRows(
  table: PositionTable,
  reading: Reading,
  firstSide: string | undefined,
): Promise<TableRows> {
  const { header, places, layout, isExport } = table;
  const reader = await openTable(table, reading);
  const found: TableRows = { entries: [], rejected: [], values: [] };
  const reject = (row: HoldingRow, line: number, skip: Skip): void => {
    const [symbol, book] = [writtenSymbol(row), row.text('book')];
    found.rejected.push({ line, symbol, ...(book !== undefined && { book }), reason: skip.detail });
    countSkip(reading.report, line, skip);
  };
  // Some brokers list a holding's lots below it, with a date or nothing for a symbol.
  let nameless: { row: HoldingRow; line: number }[] = [];
  const closeLots = (): void => {
    const sizes = nameless.map(({ row }) => Math.abs(row.figure('quantity') ?? NaN));
    if (!addsUpTo(Math.abs(found.entries.at(-1)?.row.quantity ?? NaN), sizes)) {
      const detail = 'the symbol is missing, and it is no lot of the row above';
      for (const { row, line } of nameless) reject(row, line, { reason: 'bad-field', detail });
    }
    nameless = [];
  };

  let side = firstSide;
  for (const { line, cells = [], skip } of table.records) {
    if (!skip && (isFiller(cells) || layout?.frame?.test(cells[0]))) continue;
    if (titleSide(cells)) {
      side = titleSide(cells);
      continue;
    }
    const row = new HoldingRow(cells, places, reader);
    const written = writtenSymbol(row);
    const valued = { line, value: row.figure('value') ?? 0, currency: row.words('currency') };
    const label = totalLabel(row, written);
    if (label !== undefined) {
      found.values.push({ ...valued, label });
      continue;
    }
    if (isExport && hasSize(row) && (written === '' || isDate(written))) {
      nameless.push({ row, line });
      continue;
    }
    closeLots();
    const context = { table, reading, line };
    const isOverlong = cells.slice(header.length).some(Boolean);
    const outcome: Entry | Skip =
      skip ??
      (isOverlong
        ? { reason: 'malformed', detail: `the row has ${cells.length} cells, not ${header.length}` }
        : readEntry(row, context));
    found.values.push({ ...valued, isFuture: 'row' in outcome && outcome.isFuture });
    if ('row' in outcome) {
      if (side === 'short' && outcome.row.quantity > 0)
        outcome.row.doubt ??= 'its quantity is long, but it stands under a title of shorts';
      found.entries.push({ ...outcome, source: row });
    } else if (skip || !isRemark(row, context)) {
      reject(row, line, outcome);
    } else if (written && cells.filter(Boolean).length > 1) {
      reading.note(`${quoted(written)} is passed over: it is no holding in vixd's markets.`);
    }
  }
  closeLots();

  const kept = withoutLots(found.entries, isExport);
  const lots = new Set(found.entries.map(({ row }) => row.line));
  for (const { row } of kept) lots.delete(row.line);
  return { ...found, entries: kept, values: found.values.filter(({ line }) => !lots.has(line)) };
}

const isDate = (text: string): boolean => /\D/.test(text) && readWrittenTime(text) !== undefined;

/** Cash, a heading or a footer. */
function isRemark(row: HoldingRow, context: Parameters<typeof isForeignRow>[2]): boolean {
  const written = writtenSymbol(row);
  if (/^cash\b/i.test(written)) return true;
  return context.table.isExport && isForeignRow(row, written, context);
}
