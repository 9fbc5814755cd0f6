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
import type { Reading } from '../reading.ts';
import { isMisspelt, looseEventReader } from './json-events.ts';
import type { RawEvent } from './quote-layout.ts';

/** Validates one file's events, counts the rows that fail, and holds the quotes until taken. */
export class Tally {
  readonly #reading: Reading;
  readonly #now: Instant | undefined;
  readonly #readLoosely: (value: unknown) => RawEvent[] | Skip;
  #quotes: Quote[] = [];

  constructor(reading: Reading) {
    this.#reading = reading;
    this.#now = reading.now?.();
    this.#readLoosely = looseEventReader(reading);
  }

  addRow(line: number, outcome: RawEvent[] | Skip): void {
    if (!Array.isArray(outcome)) return countSkip(this.#reading.report, line, outcome);
    let fault: Skip | undefined;
    for (const event of outcome) {
      const { quote, rejection } = parseEvent(event, this.#now);
      if (quote) this.#quotes.push(quote);
      else fault ??= rejection;
    }
    if (fault) countSkip(this.#reading.report, line, fault);
  }

  addJson(line: number, value: unknown): void {
    const { quote } = parseEvent(value, this.#now);
    if (quote && !isMisspelt(value as RawEvent)) this.#quotes.push(quote);
    else this.addRow(line, this.#readLoosely(value));
  }

  take(): Quote[] {
    const quotes = this.#quotes;
    this.#quotes = [];
    this.#reading.report.accepted += quotes.length;
    return quotes;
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
