import { InputError, type Quote } from '@vixd/market';
import { attemptRow } from '../cells/bad-row.ts';
import { addNote, type FileReport } from '../file-report.ts';
import type { ReadOptions } from '../read-options.ts';
import { nothingUsable, startReading } from '../reading.ts';
import { UnusableFile, type Source } from '../source.ts';
import { openTable, type Table } from '../table/table.ts';
import { RATE_TABLE, SETTLEMENT_TABLE } from './close-rows.ts';
import { DAILY_CLOSE_TABLE } from './daily-close-rows.ts';
import { EVENT_TABLE } from './event-rows.ts';
import { Hints } from './hints.ts';
import { jsonKind, readJsonDocument, readJsonLines } from './json-files.ts';
import type { QuoteLayout, QuoteReading, RowReader } from './quote-layout.ts';
import { Spots } from './spots.ts';
import { STRADDLE_TABLE } from './straddle-rows.ts';
import { InstrumentLimit, Tally } from './tally.ts';
import { VENDOR_TABLE } from './vendor-rows.ts';

const TABLES = {
  /** The first that matches a header is taken. */
  layouts: [EVENT_TABLE, STRADDLE_TABLE, SETTLEMENT_TABLE, RATE_TABLE, VENDOR_TABLE],
  advice:
    'Quotes need the columns bid and ask; settlements need Trade Date, Futures and Settle; ' +
    'rates need a date and DTB3.',
};

const HISTORY_TABLES = {
  layouts: TABLES.layouts.toSpliced(-1, 0, DAILY_CLOSE_TABLE),
  advice: 'History is VX settlements, option quotes, rates, or closes by date and ticker.',
};

/** Reads files of any layout, one after another, into validated quotes. */
export class QuoteReader {
  /** One for each file that has been read to its end. */
  readonly reports: FileReport[] = [];
  readonly #options: ReadOptions;
  readonly #hints: Hints;
  readonly #spots = new Spots();
  readonly #limit = new InstrumentLimit();

  constructor(options: ReadOptions) {
    this.#options = options;
    this.#hints = new Hints(options);
  }

  async *read(source: Source): AsyncGenerator<Quote[]> {
    const reading = { ...startReading(source, this.#options), hints: this.#hints };
    const readers = { lines: readJsonLines, document: readJsonDocument, table: readTable };
    for await (const quotes of readers[(await jsonKind(reading)) ?? 'table'](reading)) {
      for (const quote of quotes) {
        this.#limit.observe(quote, source.name);
        this.#spots.observe(quote, reading);
      }
      if (quotes.length > 0) yield quotes;
    }
    if (reading.report.accepted === 0) throw nothingUsable(reading.report, 'rows');
    this.reports.push(reading.report);
  }

  /** The quotes that flags add to the files'. Throws if a chain is left with no spot. */
  finish(): Quote[] {
    if (this.#options.isHistory) return [];
    const first = this.reports.at(0);
    for (const note of this.#hints.remarks()) if (first) addNote(first, note);
    return this.#spots.supply(this.#options.spot ?? []);
  }
}

async function* readTable(reading: QuoteReading): AsyncGenerator<Quote[]> {
  const table = await openTable(reading, reading.isHistory ? HISTORY_TABLES : TABLES);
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
