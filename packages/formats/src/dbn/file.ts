import {
  DAY_MS,
  findOptionSpec,
  InputError,
  isoTime,
  tradingTime,
  type Instant,
  type Quote,
  type Venue,
} from '@vixd/market';
import type { Skip } from '../file-report.ts';
import type { QuoteReading, RawEvent } from '../quotes/quote-layout.ts';
import { Tally } from '../quotes/tally.ts';
import { readHead, UnusableFile, type Source } from '../source.ts';
import { dbnContract, type DbnContract } from './contract.ts';
import { BadDbn, DBN_MARK, DbnDecoder, type DbnMapping, type DbnRecord } from './decoder.ts';
import { dbnSettlement } from './settlement.ts';

type PriceRecord = Extract<DbnRecord, { type: 'book' | 'trade' | 'settlement' }>;

export async function isDbn(source: Source): Promise<boolean> {
  const head = await readHead(source, 4);
  // No text has a version's number for its fourth byte.
  return head.toString('latin1').startsWith(DBN_MARK) && head[3] < 9;
}

/** A download from Databento, or a recording of its live stream. Records count as lines. */
export async function* readDbn(reading: QuoteReading): AsyncGenerator<Quote[]> {
  const { source, file, report } = reading;
  const [decoder, tally, events] = [new DbnDecoder(), new Tally(reading), new DbnEvents(reading)];
  let [line, hasPrices] = [0, false];
  for await (const piece of source.open()) {
    try {
      for (const record of decoder.push(piece)) {
        if (record.type === 'metadata') {
          report.layout = `Databento DBN (${record.dataset})`;
          events.map(record.mappings);
          const unknown = record.notFound.slice(0, 5).join(', ');
          if (unknown) reading.note(`Databento did not find ${unknown}.`);
          continue;
        }
        line += 1;
        if (record.type === 'mapping') {
          events.name(record.id, record.symbol);
        } else if (record.type === 'error') {
          reading.note(`The recording holds an error from Databento: ${record.text}`);
        } else if (isPrice(record)) {
          hasPrices = true;
          tally.addRow(line, events.of(record));
        }
      }
    } catch (error) {
      if (!(error instanceof BadDbn)) throw error;
      const where = line === 0 ? '' : ` after record ${line}`;
      throw new InputError(`${file} cannot be read${where}: ${error.message}.`, { cause: error });
    }
    yield tally.take();
  }
  if (!decoder.isWhole)
    tally.addRow(line + 1, { reason: 'torn', detail: 'the file ends in a record' });
  if (hasPrices || !decoder.isWhole) return;
  throw new UnusableFile(
    `${file} holds no quotes, trades or settlements. Ask Databento for cbbo-1m, bbo-1m or statistics.`,
  );
}

function isPrice(record: DbnRecord): record is PriceRecord {
  return record.type === 'book' || record.type === 'trade' || record.type === 'settlement';
}

/** Turns records into events, by the names that the file gives to the vendor's numbers. */
class DbnEvents {
  readonly #reading: QuoteReading;
  readonly #mappings = new Map<number, DbnMapping[]>();
  readonly #names = new Map<number, string>();
  /** For one day only: the vendor gives a number to another instrument on another day. */
  readonly #contracts = new Map<number, DbnContract | Skip>();
  readonly #withBook = new Set<number>();
  #day: number | undefined;

  constructor(reading: QuoteReading) {
    this.#reading = reading;
  }

  map(mappings: DbnMapping[]): void {
    for (const known of [this.#mappings, this.#names, this.#contracts, this.#withBook])
      known.clear();
    for (const mapping of mappings) {
      this.#mappings.set(mapping.id, [...(this.#mappings.get(mapping.id) ?? []), mapping]);
    }
  }

  name(id: number, symbol: string): void {
    this.#names.set(id, symbol);
    this.#contracts.delete(id);
  }

  of(record: PriceRecord): RawEvent[] | Skip {
    const { id, time } = record;
    if (time === undefined) return { reason: 'bad-time', detail: 'the record has no time' };
    const contract = this.#contractOf(id, time);
    if ('reason' in contract) return contract;
    const { calendar, note } = this.#reading;
    const ts = isoTime(time);
    if (record.type === 'settlement') {
      const settlement = dbnSettlement(record, contract, calendar);
      return settlement ? [{ ...settlement, ts: isoTime(settlement.time) }] : [];
    }
    if (record.type === 'trade') {
      if (contract.kind === 'option') {
        return { reason: 'bad-field', detail: 'an option needs a bid and an ask, not a trade' };
      }
      // An event replaces the whole quote, so a trade would wipe out the bid and the ask.
      return this.#withBook.has(id) || !record.price
        ? []
        : [{ ts, ...contract, last: record.price }];
    }
    const isFirst = !this.#withBook.has(id);
    this.#withBook.add(id);
    if (record.mayBeWrong)
      note('A quote that Databento marks as possibly wrong is taken as no quote.');
    const { bid, ask } = record.mayBeWrong ? { bid: undefined, ask: undefined } : record;
    const event = { ts, ...contract, bid, ask };
    if ((bid && ask) || (isFirst && (bid || ask))) return [event];
    // Books are emptied after the close, a side at a time, and the closing quotes are worth more.
    const open = tradingTime(calendar, venueOf(contract), [time - 1, time]);
    return open.regularMs + open.overnightMs > 0 ? [event] : [];
  }

  #contractOf(id: number, time: Instant): DbnContract | Skip {
    const day = Math.floor(time / DAY_MS);
    if (day !== this.#day) this.#contracts.clear();
    this.#day = day;
    let contract = this.#contracts.get(id);
    if (!contract) this.#contracts.set(id, (contract = this.#find(id, isoTime(time).slice(0, 10))));
    return contract;
  }

  #find(id: number, date: string): DbnContract | Skip {
    const symbol =
      this.#names.get(id) ??
      this.#mappings.get(id)?.find(({ from, until }) => from <= date && date < until)?.symbol;
    if (symbol === undefined) {
      const detail = `the file does not name instrument ${id}. Ask Databento by raw or parent symbol`;
      return { reason: 'bad-field', detail };
    }
    const contract = dbnContract(symbol, date, this.#reading.calendar);
    if (contract) return this.#reading.hints.unfollowed(contract.symbol) ?? contract;
    const isSpread = /:\d+:[BS]|\w ?- ?\w/.test(symbol);
    return isSpread
      ? { reason: 'other-underlying', detail: `${symbol} is a spread` }
      : {
          reason: 'bad-field',
          detail: `${symbol} names no one contract. Ask Databento by raw or parent symbol`,
        };
  }
}

function venueOf({ kind, symbol }: DbnContract): Venue {
  if (kind === 'future') return 'futures';
  return kind === 'index' || findOptionSpec(symbol)?.exercise === 'european' ? 'index' : 'stock';
}
