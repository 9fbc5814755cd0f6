import { quoted } from './cells/cell-text.ts';
import { isNumber } from './cells/numbers.ts';
import { countSkip } from './file-report.ts';
import { FILE_LIMITS } from './limits.ts';
import { holdsPositions } from './positions/columns.ts';
import { contractOf, isHeld } from './positions/contracts.ts';
import { checkReportDates, dropOldPrices } from './positions/days.ts';
import { doubtAccountTotals, keyOf } from './positions/lots.ts';
import type { PositionFile, RejectedRow } from './positions/position-file.ts';
import { readSections, tooMany } from './positions/read-sections.ts';
import { ADVICE } from './positions/section.ts';
import { readTableRows, titleSide, type TableRows } from './positions/table-rows.ts';
import { classify, listsPositions, type PositionTable } from './positions/table.ts';
import { faultyTotals, type Valued } from './positions/totals.ts';
import type { ReadOptions } from './read-options.ts';
import { nothingUsable, startReading, type Reading } from './reading.ts';
import { UnusableFile, type Source } from './source.ts';

export type { PositionFile, PositionRow, RejectedRow } from './positions/position-file.ts';

/** Reads a table of positions. A header with no rows is a flat book, which is no fault. */
export async function readPositions(source: Source, options: ReadOptions): Promise<PositionFile> {
  const reading = startReading(source, options);
  const tables = (await readSections(reading)).map((section) => classify(section, reading));
  const wanted = chooseTables(tables, reading);
  const isBrokers = wanted.some(({ layout }) => layout);
  const rejected: RejectedRow[][] = [];
  const values: Valued[][] = [];
  // A header that comes again goes on with the same table, often for another account.
  const lists = new Map<string, { table: PositionTable; parts: TableRows['entries'][] }>();
  for (const [index, table] of tables.entries()) {
    if (!wanted.includes(table)) {
      if (table.header.length > 0)
        reading.note(
          `The table headed ${quoted(table.header.join())} is passed over: it does not list positions.`,
        );
      if (!isBrokers) rejected.push(lostRows(table, reading));
      continue;
    }
    const title = tables[index - 1]?.records.findLast(({ cells }) => cells?.some(Boolean));
    const found = await readTableRows(table, reading, titleSide(title?.cells));
    rejected.push(found.rejected);
    values.push(found.values.map((one) => ({ ...one, table: index })));
    const list = lists.get(table.names.join()) ?? { table, parts: [] };
    lists.set(table.names.join(), list);
    list.parts.push(found.entries);
  }

  let entries: TableRows['entries'] = [];
  for (const { table, parts } of lists.values()) {
    const own = parts.flat();
    checkReportDates(table, own, reading);
    dropOldPrices(table, own, reading);
    doubtTrades(table, own, entries);
    entries = entries.concat(own);
  }
  doubtAccountTotals(entries);
  const totals = faultyTotals(values.flat());
  for (const { line, reason } of totals)
    countSkip(reading.report, line, { reason: 'bad-field', detail: reason });
  const rows = entries.map(({ row }) => row).sort((a, b) => a.line - b.line);
  return finish(
    { rows, rejected: [...rejected.flat(), ...totals], report: reading.report },
    reading,
  );
}

/** A list of trades in vixd's own layout adds up to a book, so it is read if there is no other. */
function chooseTables(tables: PositionTable[], { file }: Reading): PositionTable[] {
  const listing = tables.filter(listsPositions);
  if (listing.length > 0) return listing;
  const trades = tables.filter(({ places }) => holdsPositions(places));
  if (trades.at(0)?.isOwn) return trades.filter(({ isOwn }) => isOwn);
  if (trades.length === 0) throw new UnusableFile(`${file} has no column of symbols. ${ADVICE}`);
  const mark = quoted(trades[0].otherMark ?? '');
  throw new UnusableFile(`${file} lists trades, not positions: its header has ${mark}.`);
}

function doubtTrades(
  { otherMark }: PositionTable,
  own: TableRows['entries'],
  above: TableRows['entries'],
): void {
  const earlier = new Set(above.map(keyOf));
  for (const entry of own) {
    if (otherMark !== undefined)
      entry.row.doubt ??= `the column ${quoted(otherMark)} suggests a list of trades. If it is whole, map that column to ignore`;
    if (earlier.has(keyOf(entry)))
      entry.row.doubt ??= 'a table above has it too, so this may be a trade';
  }
}

/** A holding in a table that is not understood must not vanish. */
function lostRows({ records, otherMark }: PositionTable, reading: Reading): RejectedRow[] {
  if (otherMark !== undefined) return [];
  return records.flatMap(({ line, cells = [] }) => {
    const symbol = cells.find((cell) => {
      const contract = contractOf(cell, reading.calendar);
      return contract && contract.kind !== 'index' && isHeld(contract, reading);
    });
    const isLost = symbol !== undefined && cells.some(isNumber) && !cells[0].startsWith('#');
    return isLost ? { line, symbol, reason: 'its table has no symbol and quantity' } : [];
  });
}

function finish(file: PositionFile, reading: Reading): PositionFile {
  const { rows, rejected, report } = file;
  if (rows.length + rejected.length > FILE_LIMITS.positions) throw tooMany(reading.file);
  // A limit on `carry` must see the rows of `Carry` too.
  const spellings = new Map<string, string>();
  for (const row of [...rows, ...rejected]) {
    if (row.book === undefined) continue;
    const first = spellings.get(row.book.toLowerCase()) ?? row.book;
    spellings.set(row.book.toLowerCase(), first);
    if (first !== row.book)
      reading.note(`The books ${quoted(first)} and ${quoted(row.book)} are taken as one.`);
    row.book = first;
  }
  report.accepted = rows.length;
  if (rows.length === 0 && rejected.length > 0) throw nothingUsable(report, 'positions');
  return file;
}
