import type { Calendar } from '@vixd/market';
import {
  closedPosition,
  logPositions,
  markClosed,
  parseProduct,
  type Baseline,
  type Instrument,
  type PositionBook,
  type PositionLog,
  type Valuer,
} from '@vixd/portfolio';
import type { ClosedPosition } from '@vixd/records';
import type { TradingDay } from '../trading-day.ts';
import type { Books } from './books.ts';

export interface Valuers {
  valuer: Valuer;
  opening: Valuer;
}

export interface ClosedToday {
  rows: ClosedPosition[];
  /** The books that stay for the day, even with no rows left, because of what those made or lost. */
  keptBooks: string[];
  hasChanged: boolean;
}

/** Keeps the profit of the rows that leave the positions during the day. */
export class ClosedRows {
  readonly #books: Books;
  readonly #day: TradingDay;
  readonly #calendar: Calendar;
  #last:
    { listed: PositionBook[]; log: PositionLog; posted: string[]; valuers: Valuers } | undefined;

  constructor(books: Books, day: TradingDay, calendar: Calendar) {
    this.#books = books;
    this.#day = day;
    this.#calendar = calendar;
  }

  update({ tradeDate, state }: Baseline, valuers: Valuers): ClosedToday {
    const [last, stored] = [this.#last, this.#day.positionLog];
    const listed = this.#books.listed(tradeDate);
    const day = `${tradeDate} ${state.origin}`;
    // Deleting a posted book is how a desk has its record deleted.
    const retires = (book: string): boolean =>
      (last?.posted.includes(book) ?? false) && !this.#books.isPosted(book);
    const isLogged = last?.listed === listed && last.log === stored && stored.day === day;
    const logged = isLogged
      ? stored
      : logPositions(stored, listed, { day, time: valuers.valuer.market.time, retires });
    const instrumentOf = (symbol: string): Instrument | undefined => {
      const parsed = parseProduct(symbol, { tradeDate, calendar: this.#calendar });
      return 'reason' in parsed ? undefined : parsed;
    };
    const log = markClosed(logged, { ...valuers, instrumentOf, earlier: last?.valuers });
    if (log !== stored) this.#day.positionLog = log;
    const posted = listed.map(({ name }) => name).filter((name) => this.#books.isPosted(name));
    this.#last = { listed, log, posted, valuers };

    const shown = log.closed.flatMap((row) => {
      const instrument = instrumentOf(row.symbol);
      return instrument ? { row, position: closedPosition(row, instrument, valuers.opening) } : [];
    });
    const kept = shown.filter(({ row, position }) => !row.isRetired && position.profit);
    return {
      rows: shown.map(({ position }) => position),
      keptBooks: [...new Set(kept.map(({ row }) => row.book))],
      hasChanged: log !== stored,
    };
  }
}
