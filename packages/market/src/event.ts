import { listedAs, withoutAlias } from './contract-lookup.ts';
import type { Origin, Prices, Quote } from './quote.ts';
import { isIsoDate, isoTime, MINUTE_MS, type Instant, type IsoDate } from './time.ts';

export const REJECT_REASONS = [
  'malformed',
  'unknown-kind',
  'bad-time',
  'bad-field',
  'crossed',
  'future-dated',
  'out-of-order',
  'oversized',
  'too-many-instruments',
  'simulated',
  'withdrawn',
  'damaged',
] as const;

export type RejectReason = (typeof REJECT_REASONS)[number];

export interface Rejection {
  reason: RejectReason;
  /** Names the field and the value. */
  detail: string;
}

export type ParsedEvent =
  { quote: Quote; rejection?: never } | { quote?: never; rejection: Rejection };

type Fields = Readonly<Record<string, unknown>>;

/** How far ahead of the wall clock a producer's clock may run. */
export const CLOCK_SKEW_MS = MINUTE_MS;

const MAX_PRICE = 1e9;
const MAX_RATE = 0.25;
const MAX_YIELD_DAYS = 20_000;
const MAX_DELAY_SECONDS = 7 * 86_400;
const [FIRST_DATE, LAST_DATE] = ['1980', '2200'];
const TIMESTAMP = /^\d{4}-\d\d-\d\d[T ]\d\d:\d\d(:\d\d(\.\d+)?)?(Z|[+-]\d\d:?\d\d)$/i;
const SYMBOL = /^[A-Z][A-Z0-9.]{0,11}$/;

/** Unwinds one event's validation. It never leaves this file. */
class Refusal extends Error {
  readonly reason: RejectReason;

  constructor(reason: RejectReason, detail: string) {
    super(detail);
    this.reason = reason;
  }
}

/** Parses one line or message. Given the wall time, it also refuses an event from the future. */
export function parseEventText(text: string, now?: Instant): ParsedEvent {
  let value: unknown;
  try {
    value = JSON.parse(text);
  } catch {
    return { rejection: { reason: 'malformed', detail: 'not JSON' } };
  }
  return parseEvent(value, now);
}

/** Validates a quote event. Unknown fields are ignored. */
export function parseEvent(value: unknown, now?: Instant): ParsedEvent {
  try {
    if (typeof value !== 'object' || value === null || Array.isArray(value)) {
      throw new Refusal('malformed', 'not a JSON object');
    }
    const fields = value as Fields;
    const quote = readQuote(fields);
    if (now !== undefined) refuseFuture(quote, now);
    if (isLabel(fields.origin)) quote.origin = fields.origin;
    const delaySeconds = readAmount(fields, 'delaySeconds', MAX_DELAY_SECONDS);
    if (delaySeconds) quote.delaySeconds = delaySeconds;
    return { quote };
  } catch (error) {
    if (!(error instanceof Refusal)) throw error;
    return { rejection: { reason: error.reason, detail: error.message } };
  }
}

/** The event that `parseEventText` reads back as this quote. */
export function formatEvent({ time, ...fields }: Quote): string {
  const needsRoot =
    fields.kind === 'option' &&
    !fields.root &&
    listedAs(fields.symbol, fields.expiry).root !== fields.symbol;
  return JSON.stringify({
    ts: isoTime(time),
    ...fields,
    ...(needsRoot && { root: fields.symbol }),
  });
}

function readQuote(fields: Fields): Quote {
  const { kind } = fields;
  const time = readTime(fields.ts);
  const symbol = readSymbol(fields, 'symbol');
  switch (kind) {
    case 'option':
      return readOption(fields, time, symbol);
    case 'future':
      return withPrices({ kind, symbol, time, expiry: readDate(fields, 'expiry') }, fields);
    case 'index':
    case 'etp':
      return withPrices({ kind, symbol, time }, fields);
    case 'settlement': {
      const [expiry, date] = [readDate(fields, 'expiry'), readDate(fields, 'date')];
      return { kind, symbol, time, expiry, date, last: readPositive(fields, 'last') };
    }
    case 'nav': {
      const [date, last] = [readDate(fields, 'date'), readPositive(fields, 'last')];
      const sharesOutstanding = readAmount(fields, 'sharesOutstanding', Number.MAX_SAFE_INTEGER);
      return { kind, symbol, time, date, last, ...(sharesOutstanding && { sharesOutstanding }) };
    }
    case 'rate':
      return { kind, symbol, time, last: readRate(fields) };
    case 'yield':
      return readYield(fields, time, symbol);
    case 'withdrawal':
      return readWithdrawal(fields, time, symbol);
    default:
      throw new Refusal('unknown-kind', `kind ${show(kind)} is not a kind of quote event`);
  }
}

function readOption(fields: Fields, time: Instant, name: string): Quote {
  const { right } = fields;
  if (right !== 'C' && right !== 'P') throw badField(fields, 'right', 'C or P');
  const [expiry, strike] = [readDate(fields, 'expiry'), readPositive(fields, 'strike')];
  const { symbol, root: implied } = listedAs(withoutAlias(name), expiry);
  const root = fields.root ? withoutAlias(readSymbol(fields, 'root')) : implied;
  const option = withPrices(
    { kind: 'option' as const, symbol, time, expiry, strike, right } as const,
    fields,
  );
  return root === symbol ? option : { ...option, root };
}

function readYield(fields: Fields, time: Instant, symbol: string): Quote {
  const { days } = fields;
  if (symbol !== 'USD') throw badField(fields, 'symbol', 'USD, the one curve that vixd keeps');
  if (typeof days !== 'number' || !(days >= 1 && days <= MAX_YIELD_DAYS)) {
    throw badField(fields, 'days', `the days to maturity, from 1 to ${MAX_YIELD_DAYS}`);
  }
  return { kind: 'yield', symbol, time, days, last: readRate(fields) };
}

function readWithdrawal(fields: Fields, time: Instant, symbol: string): Quote {
  const { of } = fields;
  const undo = fields.undo ?? false;
  if (of !== 'settlement' && of !== 'nav') throw badField(fields, 'of', 'settlement or nav');
  if (typeof undo !== 'boolean') throw badField(fields, 'undo', 'true or false');
  const expiry = of === 'settlement' && { expiry: readDate(fields, 'expiry') };
  const [date, last] = [readDate(fields, 'date'), readPositive(fields, 'last')];
  return { kind: 'withdrawal', symbol, time, of, ...expiry, date, last, ...(undo && { undo }) };
}

function withPrices<const T extends object>(instrument: T, fields: Fields): T & Prices {
  const quote: T & Prices = instrument;
  const [bid, ask] = [readAmount(fields, 'bid'), readAmount(fields, 'ask')];
  const last = readAmount(fields, 'last');
  if (bid !== undefined && ask !== undefined && bid > ask) {
    throw new Refusal('crossed', `bid ${bid} is above ask ${ask}`);
  }
  if (bid !== undefined) quote.bid = bid;
  if (ask !== undefined) quote.ask = ask;
  if (last !== undefined) quote.last = last;
  return quote;
}

function readTime(ts: unknown): Instant {
  const isWellFormed = typeof ts === 'string' && TIMESTAMP.test(ts) && isDate(ts.slice(0, 10));
  const time = isWellFormed ? Date.parse(ts) : NaN;
  if (Number.isNaN(time)) {
    throw new Refusal('bad-time', `ts must be an ISO 8601 time with a zone, not ${show(ts)}`);
  }
  return time;
}

function refuseFuture(quote: Quote, now: Instant): void {
  if (quote.time > now + CLOCK_SKEW_MS) {
    throw new Refusal('future-dated', `ts ${isoTime(quote.time)} is in the future`);
  }
  if ('date' in quote && Date.parse(quote.date) > now + CLOCK_SKEW_MS) {
    throw new Refusal('future-dated', `date ${quote.date} is in the future`);
  }
}

function readSymbol(fields: Fields, name: string): string {
  const value = fields[name];
  if (typeof value === 'string' && SYMBOL.test(value)) return value;
  throw badField(fields, name, 'a ticker in capitals, such as VIX');
}

function readDate(fields: Fields, name: string): IsoDate {
  const value = fields[name];
  if (isDate(value)) return value;
  throw badField(fields, name, 'a date as YYYY-MM-DD');
}

/** Zero, null and a missing field all mean that there is none. */
function readAmount(fields: Fields, name: string, limit = MAX_PRICE): number | undefined {
  const value = fields[name] ?? 0;
  if (typeof value === 'number' && value >= 0 && value <= limit) return value || undefined;
  throw badField(fields, name, `a number from 0 to ${limit}`);
}

function readPositive(fields: Fields, name: string): number {
  const value = readAmount(fields, name);
  if (value === undefined) throw badField(fields, name, 'a positive number');
  return value;
}

function readRate(fields: Fields): number {
  const { last } = fields;
  if (last === undefined || last === null) throw new Refusal('bad-field', 'last is missing');
  if (typeof last === 'number' && Math.abs(last) <= MAX_RATE) return last;
  throw badField(fields, 'last', 'a rate as a fraction (0.0525), never a percentage');
}

function isDate(value: unknown): value is IsoDate {
  return isIsoDate(value) && value > FIRST_DATE && value < LAST_DATE;
}

function isLabel(value: unknown): value is Origin {
  return value === 'simulated' || value === 'replay';
}

function badField(fields: Fields, name: string, expected: string): Refusal {
  return new Refusal('bad-field', `${name} must be ${expected}, not ${show(fields[name])}`);
}

function show(value: unknown): string {
  if (value === undefined) return 'missing';
  if (typeof value === 'object' && value !== null) return 'a list or an object';
  return (typeof value === 'number' ? String(value) : JSON.stringify(value)).slice(0, 40);
}
