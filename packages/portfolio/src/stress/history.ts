import { daysBetween, type Calendar, type IsoDate, type Quote } from '@vixd/market';
import { maturityBeta } from './curve-moves.ts';
import { dailyCloses, type DailyClose } from './daily-closes.ts';
import { quotedSmiles, smileMovesOf, type QuotedSmiles, type SmileMove } from './smile-moves.ts';

/** A monthly future's move from one close to the next. */
export interface FutureMove {
  expiry: IsoDate;
  /** To run, at the first close. */
  days: number;
  /** In the logarithm. */
  move: number;
  close: number;
}

/** What moved from the previous close to that of `date`. Nothing in it comes from a later day. */
export interface HistoricalDay {
  date: IsoDate;
  /** By rank, from the front month on. */
  futures: FutureMove[];
  /** Log moves of indices and products, by symbol. */
  levels: Partial<Record<string, number>>;
  /** By underlying, where its options were quoted at both closes. */
  smiles: Partial<Record<string, SmileMove[]>>;
  /** The variance of the days just before it, as `nextVariance` keeps it. */
  recentVariance: number | undefined;
}

/** Oldest first. Plain data, so it crosses threads. */
export interface History {
  days: HistoricalDay[];
}

/** With fewer contracts than this, a day says too little of the curve's shape. */
const FEWEST_CONTRACTS = 2;
const MOST_CONTRACTS = 12;
/** The weight that the recent variance keeps each day: a half-life of four days. */
export const MEMORY = 0.85;
/** The days that it takes to forget its first value. */
const WARM_UP_DAYS = 10;

/** One-day moves. A gap in the files is skipped, never taken for one day. */
export function historyOf(quotes: readonly Quote[], calendar: Calendar): History {
  const closes = dailyCloses(quotes, calendar);
  const rates = quotes.filter((quote) => quote.kind === 'rate').sort((a, b) => a.time - b.time);
  const days: HistoricalDay[] = [];
  let previous: { close: DailyClose; smiles: QuotedSmiles } | undefined;
  let variance: number | undefined;
  for (const close of closes.values()) {
    if (close.futures.size === 0) continue;
    const { date } = close;
    const time = calendar.closeTime(date);
    const rate = close.options.length > 0 ? rates.findLast((one) => one.time <= time)?.last : 0;
    const [eve, smiles] = [previous, quotedSmiles(close, rate ?? 0, calendar)];
    previous = { close, smiles };
    if (eve?.close.date !== calendar.previousTradingDay(date)) continue;
    const futures = futureMoves(eve.close, close, calendar);
    if (futures.length < FEWEST_CONTRACTS) continue;
    days.push({
      date,
      futures,
      levels: levelMoves(eve.close, close),
      smiles: smileMovesOf(eve.smiles, smiles, daysBetween(eve.close.date, date)),
      recentVariance: days.length < WARM_UP_DAYS ? undefined : variance,
    });
    variance = nextVariance(variance, futures);
  }
  return { days };
}

/** The 30-day future's recent daily variance, after one more day's moves. */
export function nextVariance(
  variance: number | undefined,
  futures: readonly Pick<FutureMove, 'days' | 'move'>[],
): number {
  const square = referenceMove(futures) ** 2;
  return MEMORY * (variance ?? square) + (1 - MEMORY) * square;
}

/** The 30-day future's log move, as the first two months give it. */
export function referenceMove([first, second]: readonly Pick<
  FutureMove,
  'days' | 'move'
>[]): number {
  return (first.move / maturityBeta(first.days) + second.move / maturityBeta(second.days)) / 2;
}

/** The run ends at the first month that is missing, so that a contract's place is its rank. */
function futureMoves(eve: DailyClose, day: DailyClose, calendar: Calendar): FutureMove[] {
  const moves: FutureMove[] = [];
  for (const expiry of calendar.monthlyExpiriesAfter(eve.date, MOST_CONTRACTS)) {
    const [before, close] = [eve.futures.get(expiry), day.futures.get(expiry)];
    if (!before || !close) break;
    const days = daysBetween(eve.date, expiry);
    moves.push({ expiry, days, move: Math.log(close / before), close });
  }
  return moves;
}

function levelMoves(eve: DailyClose, day: DailyClose): HistoricalDay['levels'] {
  const moves: HistoricalDay['levels'] = {};
  for (const [symbol, level] of day.levels) {
    const before = eve.levels.get(symbol);
    if (before) moves[symbol] = Math.log(level / before);
  }
  return moves;
}
