import {
  InputError,
  instrumentId,
  isMarketQuote,
  parseEvent,
  type Instant,
  type Quote,
} from '@vixd/market';
import { countSkip, type Skip } from '../file-report.ts';
import { FILE_LIMITS } from '../limits.ts';
import { isMisspelt, looseEventReader } from './json-events.ts';
import type { QuoteReading, RawEvent } from './quote-layout.ts';

/** Validates one file's events, counts the rows that fail, and holds the quotes until taken. */
export class Tally {
  readonly #reading: QuoteReading;
  #now: Instant | undefined;
  readonly #readLoosely: (value: unknown) => RawEvent[] | Skip;
  #quotes: Quote[] = [];

  constructor(reading: QuoteReading) {
    this.#reading = reading;
    this.#readLoosely = looseEventReader(reading);
  }

  addRow(line: number, outcome: RawEvent[] | Skip): void {
    if (!Array.isArray(outcome)) return countSkip(this.#reading.report, line, outcome);
    let fault: Skip | undefined;
    for (const event of outcome) {
      const { quote, rejection } = parseEvent(event, this.#batchTime());
      if (quote) this.#quotes.push(quote);
      else fault ??= rejection;
    }
    if (fault) countSkip(this.#reading.report, line, fault);
  }

  addJson(line: number, value: unknown): void {
    const { quote } = parseEvent(value, this.#batchTime());
    if (quote && !isMisspelt(value as RawEvent)) this.#quotes.push(quote);
    else this.addRow(line, this.#readLoosely(value));
  }

  take(): Quote[] {
    const quotes = this.#quotes;
    this.#quotes = [];
    this.#now = undefined;
    this.#reading.report.accepted += quotes.length;
    return quotes;
  }

  /** The clock is read once a batch, since a pipe may stay open all day. */
  #batchTime(): Instant | undefined {
    return (this.#now ??= this.#reading.now?.());
  }
}

/** Counts the distinct instruments across files. */
export class InstrumentLimit {
  readonly #seen = new Set<string>();

  observe(quote: Quote, file: string): void {
    if (!isMarketQuote(quote)) return;
    if (this.#seen.add(instrumentId(quote)).size <= FILE_LIMITS.instruments) return;
    const limit = FILE_LIMITS.instruments.toLocaleString('en-US');
    throw new InputError(`${file} takes the input past ${limit} instruments, which is the limit.`);
  }
}
