import { splitFactor, type ProductTable } from '@vixd/etp';
import { addDays, daysBetween, listOf, type Calendar, type IsoDate } from '@vixd/market';
import {
  instrumentsOf,
  isEquity,
  productOf,
  type DailyClose,
  type Instrument,
  type PositionBook,
  type Terms,
} from '@vixd/portfolio';
import { nearestStrike } from './past-day.ts';
import type { TestBook } from './standard-books.ts';

type Holding = TestBook['holdings'][number];
/** A position's like on a past day, if that day has one. */
type Likeness = (close: DailyClose) => Holding | undefined;

interface Setting {
  /** Oldest first. */
  closes: readonly DailyClose[];
  calendar: Calendar;
  products: ProductTable;
  /** The day on which the books are held. */
  heldOn: IsoDate;
}

/** More months than are ever listed. */
const RANKS = 24;
/** The smallest split is by two, and few real days come near it. */
const SPLIT_FACTOR = 1.9;

/** The day on which books are taken to be held: today, unless a contract of theirs has expired. */
export function dayHeld(
  books: readonly PositionBook[],
  today: IsoDate,
  calendar: Calendar,
): IsoDate {
  const expiries = books.flatMap(({ positions }) =>
    positions.flatMap(({ instrument }) => ('expiry' in instrument ? instrument.expiry : [])),
  );
  const first = expiries.sort().at(0);
  if (first === undefined || first > today) return today;
  // Two weeks leave the nearest contract in the middle of its month.
  return calendar.previousTradingDay(addDays(first, -14));
}

/**
 * A user's books, moved to each past day: futures and VIX options of the same rank, strikes at the
 * same share of their underlying, and products of the same value in dollars.
 */
export class OwnBooks {
  /** What was left out, and why. */
  readonly notes: string[] = [];
  readonly #books: { name: string; likenesses: Likeness[] }[];

  constructor(books: readonly PositionBook[], setting: Setting) {
    const leftOut = new Set<string>();
    this.#books = books.map(({ name, positions }) => ({
      name,
      likenesses: positions.flatMap(({ symbol, quantity, instrument }) => {
        const found =
          'reason' in instrument ? instrument.reason : likenessOf(instrument, quantity, setting);
        if (typeof found !== 'string') return found;
        leftOut.add(`${symbol} is left out of the backtest: ${found}.`);
        return [];
      }),
    }));
    const products = instrumentsOf(books).flatMap((one) =>
      one.kind === 'share' ? one.symbol : [],
    );
    this.notes.push(...leftOut, ...products.flatMap((one) => leapsOf(one, setting)));
  }

  /** A book is tested only on days that have all of it. */
  on(close: DailyClose): TestBook[] {
    return this.#books.flatMap(({ name, likenesses }) => {
      const holdings = likenesses.flatMap((likeness) => likeness(close) ?? []);
      const isWhole = holdings.length > 0 && holdings.length === likenesses.length;
      return isWhole ? { name, group: 'own', holdings } : [];
    });
  }
}

/** A split that the product's terms lack cannot be told from a real day, so the user is asked. */
function leapsOf(symbol: string, { closes, products }: Setting): string[] {
  const product = products.get(symbol);
  const priced = closes.filter(({ levels }) => levels.has(symbol));
  const dates = priced.slice(1).flatMap(({ date, levels }, index) => {
    const eve = priced[index];
    const growth = (levels.get(symbol) ?? NaN) / (eve.levels.get(symbol) ?? NaN);
    const isKnown = product && splitFactor(product, eve.date, date) !== 1;
    return !isKnown && Math.max(growth, 1 / growth) > SPLIT_FACTOR ? date : [];
  });
  if (dates.length === 0) return [];
  return [
    `${symbol}'s close leaps on ${listOf(dates)}, which counts as a real result. If that is a split or a slip, adjust the file.`,
  ];
}

function likenessOf(held: Instrument, quantity: number, setting: Setting): Likeness | string {
  const { calendar, heldOn } = setting;
  if (held.kind === 'share') {
    const { symbol } = held;
    const price = lastKnown(setting, ({ levels }) => levels.get(symbol));
    if (!price) return `the history has no close of it up to ${heldOn}`;
    return (close) => {
      const then = close.levels.get(symbol);
      return then
        ? { terms: { kind: 'share', symbol }, quantity: (quantity * price) / then }
        : undefined;
    };
  }
  if (held.kind !== 'future' && held.kind !== 'vanilla')
    return 'it has no market prices to test on';
  if (isEquity(held)) return 'of the S&P 500, only SPY can be tested';
  if (held.expiry <= heldOn) return `it had expired by ${heldOn}`;
  const isOnFuture = productOf(held) === undefined;
  const rank = calendar.monthlyExpiriesAfter(heldOn, RANKS).indexOf(held.expiry);
  if (isOnFuture && rank < 0)
    return `it is none of the next ${RANKS} monthly contracts on ${heldOn}`;
  const ranked = (date: IsoDate): IsoDate => calendar.monthlyExpiriesAfter(date, rank + 1)[rank];
  if (held.kind === 'future') {
    const { mini } = held;
    return (close) => ({
      terms: { kind: 'future', mini, expiry: ranked(close.date) },
      quantity,
    });
  }

  const { symbol, right } = held;
  const isQuoted = ({ options }: DailyClose): boolean =>
    options.some((one) => one.symbol === symbol && one.right === right);
  if (!setting.closes.some(isQuoted)) {
    return `the history has no ${symbol} ${right === 'C' ? 'calls' : 'puts'}`;
  }
  const levelAt = ({ date, futures, levels }: DailyClose): number | undefined =>
    isOnFuture ? futures.get(ranked(date)) : levels.get(symbol);
  const level = lastKnown(setting, levelAt);
  if (!level) return `the history has no price of its underlying up to ${heldOn}`;
  const daysToRun = daysBetween(heldOn, held.expiry);
  return (close) => {
    const quoted = close.options.filter((one) => one.symbol === symbol && one.right === right);
    const mismatch = (expiry: IsoDate): number =>
      Math.abs(daysBetween(close.date, expiry) - daysToRun);
    const expiry = isOnFuture
      ? ranked(close.date)
      : quoted.map((one) => one.expiry).sort((a, b) => mismatch(a) - mismatch(b))[0];
    const growth = (levelAt(close) ?? NaN) / level;
    const chain = quoted.filter((one) => one.expiry === expiry);
    const strike = nearestStrike(chain, held.strike * growth)?.strike;
    if (strike === undefined) return undefined;
    const terms: Terms = { kind: 'vanilla', symbol, expiry, strike, right };
    return { terms, quantity: isOnFuture ? quantity : quantity / growth };
  };
}

function lastKnown(
  { closes, heldOn }: Setting,
  priceAt: (close: DailyClose) => number | undefined,
): number | undefined {
  const last = closes.findLast((close) => close.date <= heldOn && priceAt(close) !== undefined);
  return last && priceAt(last);
}
