import type { Quote } from '@vixd/market';
import { isDbn, readDbn } from '../dbn/file.ts';
import { addNote, type FileReport } from '../file-report.ts';
import type { ReadOptions } from '../read-options.ts';
import { nothingUsable, startReading } from '../reading.ts';
import type { Source } from '../source.ts';
import { DAILY_CLOSE_TABLE } from './daily-close-rows.ts';
import { Hints } from './hints.ts';
import { jsonKind, readJsonDocument, readJsonLines } from './json-files.ts';
import { PastCloses } from './past-closes.ts';
import { readTable } from './quote-tables.ts';
import { Spots } from './spots.ts';
import { InstrumentLimit } from './tally.ts';

/** Reads files of any layout, one after another, into validated quotes. */
export class QuoteReader {
  /** One for each file that has been read to its end. */
  readonly reports: FileReport[] = [];
  readonly #options: ReadOptions;
  readonly #hints: Hints;
  readonly #spots = new Spots();
  readonly #limit = new InstrumentLimit();
  readonly #closes = new PastCloses();

  constructor(options: ReadOptions) {
    this.#options = options;
    this.#hints = new Hints(options);
  }

  async *read(source: Source): AsyncGenerator<Quote[]> {
    const reading = { ...startReading(source, this.#options), hints: this.#hints };
    const readers = { lines: readJsonLines, document: readJsonDocument, table: readTable };
    const read = (await isDbn(source)) ? readDbn : readers[(await jsonKind(reading)) ?? 'table'];
    for await (const quotes of read(reading)) {
      if (reading.report.layout === DAILY_CLOSE_TABLE.name && !reading.isHistory) {
        this.#closes.hold(quotes, reading);
        continue;
      }
      for (const quote of quotes) {
        this.#closes.observe(quote);
        this.#limit.observe(quote, source.name);
        this.#spots.observe(quote, reading);
      }
      if (quotes.length > 0) yield quotes;
    }
    if (reading.report.accepted === 0) throw nothingUsable(reading.report, 'rows');
    this.reports.push(reading.report);
  }

  /** The daily closes, and the quotes that flags add. Throws if a chain is left with no spot. */
  finish(): Quote[] {
    if (this.#options.isHistory) return [];
    const first = this.reports.at(0);
    for (const note of this.#hints.remarks()) if (first) addNote(first, note);
    const closes = this.#closes.release().flatMap(({ quotes, reading }) => {
      for (const quote of quotes) {
        if (this.#closes.isCurrent(quote)) this.#spots.observe(quote, reading);
      }
      return quotes;
    });
    return [...closes, ...this.#spots.supply(this.#options.spot ?? [])];
  }
}
