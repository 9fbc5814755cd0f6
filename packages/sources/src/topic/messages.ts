import { parseSymbol } from '@vixd/formats';
import {
  CLOCK_SKEW_MS,
  findFutureSpec,
  isIsoDate,
  newYorkDate,
  type Instant,
  type IsoDate,
} from '@vixd/market';
import type { Instrument, Link, QuoteChange } from '../source.ts';
import type { Mapping } from './mapping.ts';

const MAX_MESSAGE_BYTES = 2 ** 20;
const MAX_SYMBOL_LENGTH = 100;
const MAX_REMEMBERED = 200_000;
const DECIMAL = /^-?\d+(\.\d+)?$/;
const ZONED_TIME = /^\d{4}-\d\d-\d\d[T ]\d\d:\d\d(:\d\d(\.\d+)?)?(Z|[+-]\d\d:?\d\d)$/i;
const RIGHT = /^(C(?:ALL)?|P(?:UT)?)$/i;

/** From 2001 to 2096, a Unix time's size tells its unit. */
const MS_PER_UNIT = [1000, 1, 1e-3, 1e-6];
const [FIRST_MS, LAST_MS] = [1e12, 4e12];

type Field = keyof Mapping['fields'];
type Read = (field: Field) => unknown;

/** Why a message was skipped. `kind` is counted, and the message is its first example. */
class Unreadable extends Error {
  readonly kind: string;

  constructor(kind: string, message: string) {
    super(message);
    this.kind = kind;
  }
}

/** Reads one connection's messages through a mapping. A bad one costs only itself. */
export class MessageReader {
  readonly #mapping: Mapping;
  readonly #link: Link;
  readonly #spellings: { match: RegExp; as: string }[];
  /** Each id's kind, or null if it is not wanted. */
  readonly #kinds = new Map<string, Instrument['kind'] | null>();
  readonly #times = new Map<string, Instant>();
  readonly #skipped = new Map<string, { count: number; example: string }>();

  constructor(mapping: Mapping, link: Link) {
    this.#mapping = mapping;
    this.#link = link;
    this.#spellings = mapping.symbols.map(({ match, as }) => ({
      match: new RegExp(`^(?:${match})$`),
      as,
    }));
  }

  /** A message is one quote, or a list of them. One with no value only deletes its key. */
  read(bytes: Buffer | null, loggedAt: Instant): void {
    if (bytes === null) return;
    this.#attempt(() => {
      for (const item of [jsonOf(bytes)].flat()) this.#attempt(() => this.#quote(item, loggedAt));
    });
  }

  #attempt(read: () => void): void {
    try {
      read();
    } catch (error) {
      if (!(error instanceof Unreadable)) throw error;
      const skipped = this.#skipped.get(error.kind) ?? { count: 0, example: error.message };
      this.#skipped.set(error.kind, skipped);
      // At 1, 10, 100 and so on, so that a flood of them is no flood of notices.
      if (!Number.isInteger(Math.log10(++skipped.count))) return;
      const count = skipped.count.toLocaleString('en-US');
      this.#link.notice(error.kind, `Skipped ${count} or more messages: ${skipped.example}.`);
    }
  }

  #quote(message: unknown, loggedAt: Instant): void {
    const { fields, where, partial, divideBy, delaySeconds } = this.#mapping;
    const isQuote = Object.entries(where).every(
      ([path, value]) => textOf(valueAt(message, path)) === String(value),
    );
    if (!isQuote) return;
    const read: Read = (field) => fields[field] && valueAt(message, fields[field]);
    const price = (field: Field): number | undefined => {
      const value = numberIn(read(field), field);
      return value && value / divideBy;
    };
    const id = (['symbol', 'expiry', 'strike', 'right'] as const)
      .map((field) => textOf(read(field)))
      .join(' ')
      .trim();
    const kind = this.#kindOf(id, read);
    if (kind === null) return;

    const settlement = price('settlement');
    if (settlement) {
      const date = dateIn(read('settlementDate'), 'settlementDate');
      this.#link.settle(id, { date, price: settlement });
    }
    const sides = kind === 'index' || !fields.bid ? (['last'] as const) : (['bid', 'ask'] as const);
    const given = sides.filter((side) => read(side) !== undefined);
    if (given.length === 0) {
      // A trade or a settlement says nothing of the quote.
      if (settlement || read('last') !== undefined) return;
      throw new Unreadable('prices', `${show(id)} has no ${fields[sides[0]] ?? sides[0]}`);
    }
    const time = fields.time ? timeIn(read('time')) : loggedAt - 1000 * delaySeconds;
    if (time > this.#link.now() + CLOCK_SKEW_MS) {
      throw new Unreadable('future', `${show(id)} is dated in the future`);
    }
    const change: QuoteChange = { time, delaySeconds };
    for (const side of partial ? given : sides) change[side] = price(side);
    // Partitions are read in turn, so an instrument that is in two can arrive out of order.
    if (time < (this.#times.get(id) ?? 0)) return;
    this.#times.set(id, time);
    this.#link.update(id, change);
  }

  #kindOf(id: string, read: Read): Instrument['kind'] | null {
    const known = this.#kinds.get(id);
    if (known !== undefined) return known;
    const instrument = this.#instrumentOf(read);
    const kind = this.#link.list(id, instrument) ? instrument.kind : null;
    if (this.#kinds.size < MAX_REMEMBERED) this.#kinds.set(id, kind);
    if (kind === null && !this.#skipped.has('unwanted')) {
      this.#skipped.set('unwanted', { count: 1, example: id });
      const sentence = `Some instruments, such as ${show(id)}, have expired or are not in VIXD_FEED_SYMBOLS, and are left out.`;
      this.#link.notice('unwanted', sentence);
    }
    return kind;
  }

  #instrumentOf(read: Read): Instrument {
    const given = textOf(read('symbol'));
    if (given === '' || given.length > MAX_SYMBOL_LENGTH) {
      throw new Unreadable('unnamed', `there is no symbol in ${this.#mapping.fields.symbol}`);
    }
    const spelling = this.#spellings.find(({ match }) => match.test(given));
    const symbol = spelling ? given.replace(spelling.match, spelling.as) : given;
    const [strike, right] = [numberIn(read('strike'), 'strike'), textOf(read('right'))];
    if (strike || RIGHT.test(right)) {
      if (!strike || !RIGHT.test(right)) {
        throw new Unreadable('terms', `${show(given)} needs both a strike and a right of C or P`);
      }
      const expiry = dateIn(read('expiry'), 'expiry');
      return { kind: 'option', root: symbol, expiry, strike, right: /^C/i.test(right) ? 'C' : 'P' };
    }
    const hasExpiry = textOf(read('expiry')) !== '';
    if (hasExpiry && findFutureSpec(symbol)) {
      return { kind: 'future', symbol, expiry: dateIn(read('expiry'), 'expiry') };
    }
    const { contract } = parseSymbol(symbol, newYorkDate(this.#link.now()), this.#link.calendar);
    if (!contract || (hasExpiry && !('expiry' in contract))) {
      throw new Unreadable(
        'symbol',
        `${show(symbol)} is no contract that vixd can read. Add it to the mapping's symbols`,
      );
    }
    return contract.kind === 'option'
      ? { ...contract, root: contract.root ?? contract.symbol }
      : contract;
  }
}

function jsonOf(bytes: Buffer): unknown {
  if (bytes.length > MAX_MESSAGE_BYTES) throw new Unreadable('size', 'they are over a megabyte');
  try {
    return JSON.parse(bytes.toString());
  } catch {
    const framed = bytes[0] === 0 ? ', but look framed by a schema registry' : '';
    throw new Unreadable('json', `they are not JSON${framed}`);
  }
}

function valueAt(message: unknown, path: string): unknown {
  const own = (value: unknown, key: string): unknown =>
    typeof value === 'object' && value !== null && Object.hasOwn(value, key)
      ? (value as Record<string, unknown>)[key]
      : undefined;
  const whole = own(message, path);
  return whole === undefined ? path.split('.').reduce(own, message) : whole;
}

function textOf(value: unknown): string {
  if (typeof value === 'string') return value.trim();
  return typeof value === 'number' || typeof value === 'boolean' ? String(value) : '';
}

function numberIn(value: unknown, field: Field): number | undefined {
  if (typeof value === 'number') return value;
  if (value === undefined || value === null || value === '' || value === 'NaN') return undefined;
  if (typeof value === 'string' && DECIMAL.test(value.trim())) return Number(value);
  throw new Unreadable(field, `their ${field} is no number, as in ${show(value)}`);
}

function dateIn(value: unknown, field: Field): IsoDate {
  const date = textOf(value).replace(/^(\d{4})-?(\d\d)-?(\d\d)$/, '$1-$2-$3');
  if (isIsoDate(date)) return date;
  throw new Unreadable(field, `their ${field} is not YYYY-MM-DD or YYYYMMDD, as in ${show(value)}`);
}

function timeIn(value: unknown): Instant {
  const text = textOf(value);
  const readings = ZONED_TIME.test(text)
    ? [Date.parse(text)]
    : MS_PER_UNIT.map((unit) => Math.round(Number(text) * unit));
  const time = readings.find((one) => one >= FIRST_MS && one < LAST_MS);
  if (time !== undefined) return time;
  const forms = 'a Unix time or an ISO 8601 time with a zone';
  throw new Unreadable('time', `their time is not ${forms}, as in ${show(value)}`);
}

function show(value: unknown): string {
  if (typeof value === 'object' && value !== null) return 'a list or an object';
  return (JSON.stringify(value) ?? 'nothing').slice(0, 60);
}
