import type { Instrument } from '../positions/instrument.ts';
import {
  DEFAULT_BOOK,
  emptyBook,
  isSameName,
  TOTAL_BOOK,
  type Position,
  type PositionBook,
  type PositionRows,
} from '../positions/position.ts';

/** Gives each trade a book's exact name. One that names none goes to `home`, or to the only book. */
export function placeTrades(
  trades: PositionRows,
  books: readonly PositionBook[],
  home?: string,
): PositionRows {
  const names = books.map(({ name }) => name);
  const usual = home ?? (names.length === 1 ? names[0] : DEFAULT_BOOK);
  return trades.map((row) => {
    const { book = usual } = row;
    const known = names.includes(book) ? book : names.find((name) => isSameName(name, book));
    const isWhole = names.length === 1 && isSameName(book, TOTAL_BOOK);
    return { ...row, book: known ?? (isWhole ? names[0] : book) };
  });
}

/**
 * The books as they would be with the trades' rows after their own. Every position in one contract
 * then shares one object, as it must for the contract to be netted and priced once.
 */
export function withTrades(
  books: readonly PositionBook[],
  trades: readonly PositionBook[],
): PositionBook[] {
  const instruments = new Map<string, Instrument>();
  const shared = (position: Position): Position => {
    if ('reason' in position.instrument) return position;
    const instrument = instruments.get(position.instrument.id) ?? position.instrument;
    instruments.set(instrument.id, instrument);
    return { ...position, instrument };
  };
  const merged = new Map<string, PositionBook>();
  for (const { name, sample, positions, foreign = [] } of [...books, ...trades]) {
    const held = merged.get(name) ?? { ...emptyBook(name), sample };
    merged.set(name, {
      ...held,
      positions: held.positions.concat(positions.map(shared)),
      foreign: [...(held.foreign ?? []), ...foreign],
    });
  }
  return [...merged.values()];
}
