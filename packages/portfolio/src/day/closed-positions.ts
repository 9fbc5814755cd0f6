import { isoTime } from '@vixd/market';
import type { ClosedPosition } from '@vixd/records';
import { z } from 'zod';
import { startOf } from '../book/start.ts';
import { isEquity, type Instrument } from '../positions/instrument.ts';
import type { PositionBook } from '../positions/position.ts';
import type { Valuer } from '../pricing/valuer.ts';

const heldSchema = z.object({
  book: z.string(),
  /** The contract's id. */
  symbol: z.string(),
  quantity: z.number(),
  /** The row's own price. */
  price: z.number().optional(),
});
type Held = z.infer<typeof heldSchema>;

const closedSchema = heldSchema.extend({
  closedAt: z.number(),
  /** The contract's prices when the row went, and at the day's start. */
  last: z.number().optional(),
  opening: z.number().optional(),
  /** Whether its book went with it on purpose, so that only the total keeps its profit. */
  isRetired: z.boolean().optional(),
});
export type Closed = z.infer<typeof closedSchema>;

/** The rows of one day, and those that have gone since it began. Stored: add only optional fields. */
export const positionLogSchema = z.object({
  /** The trade date and the market's origin. */
  day: z.string(),
  held: z.array(heldSchema),
  closed: z.array(closedSchema),
});
export type PositionLog = z.infer<typeof positionLogSchema>;

/** Quantities come from decimal text, so sums of them can miss zero by this much. */
const NOTHING = 1e-9;

/**
 * Notes the books as they now stand. A quantity that has gone is closed, unless it comes back, moves
 * to another book or only has its price corrected. Gives `log` itself if nothing has changed.
 */
export function logPositions(
  log: PositionLog | undefined,
  books: readonly PositionBook[],
  { day, time, retires }: { day: string; time: number; retires: (book: string) => boolean },
): PositionLog {
  const held = heldIn(books);
  if (log?.day !== day) return { day, held, closed: [] };
  const [added, removed] = [surplus(held, log.held), surplus(log.held, held)];
  if (added.length + removed.length === 0) return log;
  const gone = removed.map((row) => ({ ...row, closedAt: time, isRetired: retires(row.book) }));
  const closed: Closed[] = [...gone, ...log.closed.map((row) => ({ ...row }))];
  offset(added, closed, (row) => [row.book, row.price]);
  offset(added, closed, (row) => [row.price]);
  offset(added, gone, (row) => [row.book]);
  return { day, held, closed: closed.filter(isSome) };
}

function heldIn(books: readonly PositionBook[]): Held[] {
  const rows = new Map<string, Held>();
  for (const { book, instrument, quantity, price } of books.flatMap((one) => one.positions)) {
    if ('reason' in instrument || quantity === 0) continue;
    const row = { book, symbol: instrument.id, quantity, price };
    const key = keyOf(row, [book, price]);
    rows.set(key, { ...row, quantity: quantity + (rows.get(key)?.quantity ?? 0) });
  }
  return [...rows.values()];
}

function surplus(rows: readonly Held[], others: readonly Held[]): Held[] {
  const [mine, theirs] = [rows, others].map((some) => some.map((row) => ({ ...row })));
  offset(mine, theirs, (row) => [row.book, row.price]);
  return mine.filter(isSome);
}

/** Takes out of both lists what they share: the same contract and side, and the same `terms`. */
function offset(rows: Held[], others: Held[], terms: (row: Held) => unknown[]): void {
  const byKey = new Map<string, Held[]>();
  for (const other of others.filter(isSome)) {
    const key = keyOf(other, terms(other));
    byKey.set(key, [...(byKey.get(key) ?? []), other]);
  }
  for (const row of rows.filter(isSome)) {
    for (const other of byKey.get(keyOf(row, terms(row))) ?? []) {
      const least = Math.min(Math.abs(row.quantity), Math.abs(other.quantity));
      const shared = Math.sign(row.quantity) * least;
      row.quantity -= shared;
      other.quantity -= shared;
    }
  }
}

function keyOf({ symbol, quantity }: Held, terms: unknown[]): string {
  return JSON.stringify([symbol, quantity > 0, ...terms]);
}

function isSome({ quantity }: Held): boolean {
  return Math.abs(quantity) > NOTHING;
}

export interface ClosingMarks {
  instrumentOf: (symbol: string) => Instrument | undefined;
  valuer: Valuer;
  opening: Valuer;
  /** The cycle before, in which the rows were last valued. */
  earlier?: { valuer: Valuer; opening: Valuer };
}

/**
 * Gives each closed row its last price. One that had already expired follows the final settlement,
 * and a start follows closes that come late. Gives `log` itself if nothing has changed.
 */
export function markClosed(log: PositionLog, marks: ClosingMarks): PositionLog {
  const { valuer, opening, earlier } = marks;
  const closed = log.closed.map((row) => {
    const instrument = marks.instrumentOf(row.symbol);
    if (!instrument) return row;
    const priceBy = (by: Valuer | undefined): number | undefined => {
      const risk = by?.riskOf(instrument);
      return risk && 'price' in risk ? risk.price : undefined;
    };
    const hadSettled =
      'expiry' in instrument &&
      !isEquity(instrument) &&
      valuer.market.settledFuture(instrument.expiry);
    const settled =
      hadSettled && row.closedAt >= hadSettled.settledAt ? priceBy(valuer) : undefined;
    const last = settled ?? row.last ?? priceBy(earlier?.valuer) ?? priceBy(valuer);
    const { since, fromClose } = startOf(instrument, opening.market.state);
    const hadStarted = fromClose || since < row.closedAt;
    const start = hadStarted
      ? (priceBy(opening) ?? row.opening ?? priceBy(earlier?.opening))
      : last;
    return last === row.last && start === row.opening ? row : { ...row, last, opening: start };
  });
  return closed.every((row, index) => row === log.closed[index]) ? log : { ...log, closed };
}

/** A closed row as the record shows it. */
export function closedPosition(
  row: Closed,
  instrument: Instrument,
  opening: Valuer,
): ClosedPosition {
  const { book, symbol, quantity, last = null } = row;
  const start = row.price ?? row.opening ?? null;
  const { since, fromClose } = startOf(instrument, opening.market.state);
  return {
    symbol,
    book,
    quantity,
    description: instrument.description,
    closedAt: isoTime(row.closedAt),
    price: last,
    start,
    since: row.price === undefined && !fromClose ? isoTime(since) : undefined,
    profit:
      last === null || start === null ? null : quantity * instrument.multiplier * (last - start),
  };
}
