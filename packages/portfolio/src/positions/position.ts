import { parseIndexFuture, type PositionRow, type RejectedRow } from '@vixd/formats';
import { optionSpec, type Calendar, type IsoDate } from '@vixd/market';
import type { OtherHolding } from '@vixd/records';
import type { Unpriced } from '../market/unpriced.ts';
import type { Instrument } from './instrument.ts';
import { parseProduct } from './product-syntax.ts';

/** The book of a position that names none. */
export const DEFAULT_BOOK = 'main';
/** The sum of all books, when there are several. */
export const TOTAL_BOOK = 'total';

/** Larger figures are typing mistakes, and their products would overflow. */
const LARGEST_FIGURE = 1e12;

export interface PositionInput {
  symbol: string;
  quantity: number;
  book?: string;
  /** What profit is measured from, in place of the previous close. */
  price?: number;
  /** Why the row may not mean what it was taken for. */
  doubt?: string;
  /** Outside vixd's markets, so listed apart with the `value` that its file gives. */
  isForeign?: boolean;
  value?: number;
}

/** A row that could not be read. It is carried along, so that it is listed and not lost. */
export interface UnreadPosition {
  symbol: string;
  book?: string;
  reason: string;
}

export type PositionRows = readonly (PositionInput | UnreadPosition)[];

/** A file's good and bad rows together, as they stood. */
export function inFileOrder(rows: PositionRow[], rejected: RejectedRow[]): PositionRows {
  const unread = rejected.map((row) => {
    return { ...row, reason: `line ${row.line} cannot be read (${row.reason})` };
  });
  return [...rows, ...unread].sort((a, b) => a.line - b.line);
}

export interface Position {
  symbol: string;
  book: string;
  quantity: number;
  price: number | undefined;
  doubt?: string;
  /** Positions in one contract share one object. */
  instrument: Instrument | Unpriced;
}

/** Plain data, so it crosses threads. */
export interface PositionBook {
  name: string;
  /** The books that it adds up: its own name, unless it is the total. */
  members: string[];
  sample: boolean;
  positions: Position[];
  /** Holdings outside vixd's markets. */
  foreign?: OtherHolding[];
}

/** Works out each row's contract, and sorts the rows into books in order of first mention. */
export function groupPositions(
  rows: PositionRows,
  context: { tradeDate: IsoDate; calendar: Calendar },
): PositionBook[] {
  const instruments = new Map<string, Instrument>();
  const resolve = (row: PositionInput): Instrument | Unpriced => {
    if (Math.max(Math.abs(row.quantity), Math.abs(row.price ?? 0)) > LARGEST_FIGURE) {
      return { reason: 'its quantity or price is too large to be real' };
    }
    const parsed = instruments.get(row.symbol) ?? parseHeld(row.symbol, context);
    if ('reason' in parsed) return parsed;
    const instrument = instruments.get(parsed.id) ?? parsed;
    instruments.set(parsed.id, instrument).set(row.symbol, instrument);
    return instrument;
  };

  const books = new Map<string, PositionBook>();
  for (const row of rows) {
    const name = row.book ?? DEFAULT_BOOK;
    const book = books.get(name) ?? emptyBook(name);
    books.set(name, book);
    const unread = 'reason' in row;
    if (!unread && row.isForeign) {
      const { symbol, quantity, value = null } = row;
      (book.foreign ??= []).push({ symbol, book: name, quantity, value });
      continue;
    }
    const instrument = unread ? { reason: row.reason } : resolve(row);
    const doubt = unread
      ? undefined
      : (row.doubt ?? unlistedExpiry(row, instrument, context.calendar));
    book.positions.push({
      symbol: row.symbol,
      book: name,
      quantity: unread ? 0 : row.quantity,
      price: unread ? undefined : row.price,
      instrument,
      ...(doubt && { doubt }),
    });
  }
  return [...books.values()];
}

/** A code such as `ESZ6` needs the trade date, which the reader of a file does not have. */
function parseHeld(
  symbol: string,
  context: Parameters<typeof parseProduct>[1],
): Instrument | Unpriced {
  const future = parseIndexFuture(symbol, context.tradeDate, context.calendar);
  return parseProduct(future ? `${future.symbol}:${future.expiry}` : symbol, context);
}

/** A product in vixd's own form, with colons, may have any expiry. A listed option may not. */
function unlistedExpiry(
  { symbol }: PositionInput,
  held: Instrument | Unpriced,
  calendar: Calendar,
): string | undefined {
  if ('reason' in held || held.kind !== 'vanilla' || /:.*:/.test(symbol)) return undefined;
  const isListed =
    optionSpec(held.symbol).forward !== 'future' ||
    calendar.expiries(held.expiry, held.expiry).length > 0;
  return isListed ? undefined : `no ${held.symbol} option expires on ${held.expiry}`;
}

/** Names that a user types twice, as a book's in a limit, match in any case. */
export function isSameName(a: string, b: string): boolean {
  return a.toLowerCase() === b.toLowerCase();
}

export function emptyBook(name: string): PositionBook {
  return { name, members: [name], sample: false, positions: [] };
}

export function totalOf(books: readonly PositionBook[]): PositionBook {
  return {
    name: TOTAL_BOOK,
    members: books.map((book) => book.name),
    sample: false,
    positions: books.flatMap((book) => book.positions),
    foreign: books.flatMap((book) => book.foreign ?? []),
  };
}
