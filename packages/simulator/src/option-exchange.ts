import { MINUTE_MS, settlementTime, yearsBetween } from '@vixd/market';
import type { Calendar, Expiry, Instant, IsoDate, OptionQuote } from '@vixd/market';
import type { Random } from '@vixd/numerics';
import { exposureOf, type Exposure, type Leg } from './exposure.ts';
import type { FactorPath } from './factor-path.ts';
import { listedVixOptions, listedVxxOptions, vixStrikes, vxxStrikes } from './listings.ts';
import { NoteSchedule } from './note-schedule.ts';
import { OptionBoard, type Underlying } from './option-board.ts';
import type { SimulatedProduct } from './products.ts';
import type { RegimeTerms } from './regime.ts';
import { SPREAD_RULES, widened } from './spread.ts';

/** How often market makers revise their view of the volatility of volatility. */
const REMARK_MS = MINUTE_MS;
/** However low the rate of refreshes, no quote stands for longer. */
const LONGEST_SILENCE_MS = 5 * MINUTE_MS;

export interface ExchangeTerms extends RegimeTerms {
  calendar: Calendar;
  path: FactorPath;
  note: SimulatedProduct;
  random: Random;
  /** How many standing quotes are sent again in a second, in turn. */
  refreshesPerSecond: number;
}

/** Every listed VIX and VXX option. */
export class OptionExchange {
  readonly #terms: ExchangeTerms;
  readonly #schedule: NoteSchedule;
  #boards = new Map<string, OptionBoard>();
  #view = { activity: 1, until: -Infinity };
  #notePrice = 0;
  /** The next series to refresh, counted across boards. Its fraction carries over. */
  #cursor = 0;

  constructor(terms: ExchangeTerms) {
    this.#terms = terms;
    this.#schedule = new NoteSchedule(terms.calendar, terms.note.terms, terms.note.nav.date);
  }

  /** Lists what trades after the close of `date`, and withdraws the quotes of what no longer does. */
  relist(date: IsoDate): OptionQuote[] {
    const { calendar, note, path } = this.#terms;
    const delisted = this.#boards;
    this.#boards = new Map();
    const list = (symbol: 'VIX' | 'VXX', listing: Expiry, strikes: number[]): void => {
      const key = `${symbol} ${listing.expiry}`;
      const board = delisted.get(key) ?? this.#openBoard(symbol, listing);
      board.list(strikes);
      delisted.delete(key);
      this.#boards.set(key, board);
    };
    for (const listing of listedVixOptions(calendar, date)) {
      list('VIX', listing, vixStrikes(listing.monthly));
    }
    const notePrice = note.fairValue(path, calendar.nextTradingDay(date));
    for (const listing of listedVxxOptions(calendar, date)) {
      list('VXX', listing, vxxStrikes(notePrice, listing.monthly));
    }
    return [...delisted.values()].flatMap((board) => board.withdraw(path.time));
  }

  /** The quotes that the market has moved, and `elapsedMs` worth of those that it has not. */
  requote(tradeDate: IsoDate, elapsedMs: number): OptionQuote[] {
    const { path, note, refreshesPerSecond } = this.#terms;
    // Until 2020 the day closed a quarter of an hour after VXX's options expired.
    const boards = [...this.#boards.values()].filter(({ terms }) => terms.settlesAt > path.time);
    this.#notePrice = note.fairValue(path, tradeDate);
    if (path.time >= this.#view.until) {
      this.#view = { activity: path.activity, until: path.time + REMARK_MS };
      for (const board of boards) board.invalidate();
    }

    const total = boards.reduce((sum, board) => sum + board.size, 0);
    const owed = Math.max(refreshesPerSecond / 1000, total / LONGEST_SILENCE_MS) * elapsedMs;
    const first = Math.floor(this.#cursor);
    const count = Math.floor(this.#cursor + owed) - first;
    if (count < total) this.#cursor = (this.#cursor + owed) % total;

    let offset = total - (first % total);
    return boards.flatMap((board) => {
      const quotes = board.requote(path.time, (index) => (offset + index) % total < count);
      offset += board.size;
      return quotes;
    });
  }

  #openBoard(symbol: 'VIX' | 'VXX', { expiry, monthly }: Expiry): OptionBoard {
    const { billRate: rate, spreadScale, random } = this.#terms;
    const settlesAt = settlementTime(symbol, expiry);
    const vixRule = monthly ? SPREAD_RULES.monthlyVix : SPREAD_RULES.weeklyVix;
    const spread = widened(symbol === 'VIX' ? vixRule : SPREAD_RULES.vxx, spreadScale);
    const underlying = symbol === 'VIX' ? this.#future(settlesAt) : this.#note(settlesAt);
    return new OptionBoard({ symbol, expiry, settlesAt, rate, spread, underlying }, random);
  }

  #future(settlesAt: Instant): Underlying {
    return {
      forward: () => this.#terms.path.forward(settlesAt),
      exposureAt: (time) => this.#exposure([{ settlesAt, share: 1 }], time),
    };
  }

  #note(settlesAt: Instant): Underlying {
    const { path, note, billRate } = this.#terms;
    const drift = billRate - note.terms.fee;
    return {
      forward: () => this.#notePrice * Math.exp(drift * yearsBetween(path.time, settlesAt)),
      exposureAt: (time) => this.#exposure(this.#schedule.legsAt(time, path), time),
      drift,
    };
  }

  #exposure(legs: Leg[], time: Instant): Exposure {
    return exposureOf(legs, time, this.#terms.dynamics, this.#view.activity);
  }
}
