import { InputError, type Quote } from '@vixd/market';
import { attemptRow } from '../cells/bad-row.ts';
import { VENDORS } from '../layouts/vendors.ts';
import { UnusableFile } from '../source.ts';
import { openTable, type Table } from '../table/table.ts';
import { SETTLEMENT_TABLE } from './close-rows.ts';
import { DAILY_CLOSE_TABLE } from './daily-close-rows.ts';
import { EVENT_TABLE } from './event-rows.ts';
import { inferColumns } from './infer-columns.ts';
import { NAV_TABLE } from './nav-rows.ts';
import type { QuoteLayout, QuoteReading, RowReader } from './quote-layout.ts';
import { RATE_TABLE } from './rate-rows.ts';
import { STRADDLE_TABLE } from './straddle-rows.ts';
import { Tally } from './tally.ts';
import { VENDOR_TABLE } from './vendor-rows.ts';

/** The first layout that matches a header is taken. */
const FIRST = [EVENT_TABLE, STRADDLE_TABLE, SETTLEMENT_TABLE, RATE_TABLE, NAV_TABLE];
const CLOSES_FIRST = [...FIRST, DAILY_CLOSE_TABLE, VENDOR_TABLE];
const CLOSES_LAST = [...FIRST, VENDOR_TABLE, DAILY_CLOSE_TABLE];
const UNTIMED_CLOSES: QuoteLayout = {
  ...DAILY_CLOSE_TABLE,
  matches: (has) => !has('time') && DAILY_CLOSE_TABLE.matches(has),
};

const ADVICE = {
  quotes:
    'Quotes need the columns bid and ask; settlements need Trade Date, Futures and Settle; ' +
    'rates need a date and DTB3; closing values need a date and NAV.',
  history: 'History is VX settlements, option quotes, rates, or closes by date and ticker.',
};

export async function* readTable(reading: QuoteReading): AsyncGenerator<Quote[]> {
  // Given a ticker, a table of bars that names none is that ticker's quotes.
  const live = reading.underlying ? CLOSES_LAST : [...FIRST, UNTIMED_CLOSES, VENDOR_TABLE];
  const table = await openTable(reading, {
    layouts: reading.isHistory ? CLOSES_FIRST : live,
    vendors: VENDORS,
    infer: (sample, unread) => inferColumns(sample, unread, reading),
    advice: reading.isHistory ? ADVICE.history : ADVICE.quotes,
  });
  const readRow = rowReaderOf(table, reading);
  const tally = new Tally(reading);
  for await (const rows of table.rows) {
    for (const { line, row, skip } of rows) {
      tally.addRow(line, row ? attemptRow(() => readRow(row)) : skip);
    }
    yield tally.take();
  }
}

/** In a folder of history, a table that lacks its time or ticker is named, and the rest are read. */
function rowReaderOf(table: Table<QuoteLayout>, reading: QuoteReading): RowReader {
  try {
    return table.layout.prepare(table, reading);
  } catch (error) {
    if (reading.isHistory && error instanceof InputError) throw new UnusableFile(error.message);
    throw error;
  }
}
