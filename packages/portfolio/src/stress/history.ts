import {
  clockOf,
  conventionsOf,
  daysBetween,
  flatCurve,
  listOf,
  snapshotOf,
  SPX_OPTIONS,
  SPY_FUND,
  type Calendar,
  type DiscountCurve,
  type IsoDate,
  type Quote,
  type TradingClock,
} from '@vixd/market';
import { maturityBeta } from './curve-moves.ts';
import { dailyCloses, ratesAt, type DailyClose } from './daily-closes.ts';
import { median } from './median.ts';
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
  /** Its length on the variance clock. An ordinary weekday's is 1. */
  tradingDays: number;
  /** The same on the S&P 500's clock. */
  equityDays: number;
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
  /** Moves that no market makes, which are left out: the futures' whole day, or one level's move. */
  slips: { date: IsoDate; of: string }[];
  /** It is an archive's alone. Too few days are then nobody's mistake, since more will come. */
  isGrowing?: boolean;
}

/** With fewer contracts than this, a day says too little of the curve's shape. */
const FEWEST_CONTRACTS = 2;
const MOST_CONTRACTS = 12;
const NAMED_SLIPS = 4;
/** The weight that the recent variance keeps each day: a half-life of four days. */
export const MEMORY = 0.85;
/** The days that it takes to forget its first value. */
const WARM_UP_DAYS = 10;
/** In the logarithm. From 2014 to 2026 the curve's largest move was 0.7. */
const LARGEST_CURVE_MOVE = Math.log(3);
/** VVIX's was 0.37 and VIX's 0.77. Trading in stocks stops for the day after a fall of 20%. */
const LARGEST_LEVEL_MOVES = {
  VVIX: Math.log(1.9),
  VIX: Math.log(3),
  [SPX_OPTIONS.symbol]: 0.23,
  [SPY_FUND.symbol]: 0.23,
};
/** How far a contract can stray from the rest on a still day. A final settlement strays further. */
const LARGEST_STRAY = { listed: 0.25, settling: 0.4 };

/** One-day moves. A gap in the files is skipped, never taken for one day. */
export function historyOf(quotes: readonly Quote[], calendar: Calendar): History {
  const closes = dailyCloses(quotes, calendar);
  const rates = quotes
    .filter(({ kind }) => kind === 'rate' || kind === 'yield')
    .sort((a, b) => a.time - b.time);
  const days: HistoricalDay[] = [];
  const slips: History['slips'] = [];
  let previous: { close: DailyClose; smiles: QuotedSmiles } | undefined;
  let variance: number | undefined;
  for (const close of closes.values()) {
    if (close.futures.size === 0) continue;
    const { date } = close;
    const time = calendar.closeTime(date);

    const [eve, smiles] = [
      previous,
      quotedSmiles(close, discountingAt(close, time, rates), calendar),
    ];
    previous = { close, smiles };
    if (eve?.close.date !== calendar.previousTradingDay(date)) continue;
    const futures = futureMoves(eve.close, close, calendar);
    if (futures.length < FEWEST_CONTRACTS) continue;
    if (!isOneCurve(futures, date)) {
      slips.push({ date, of: 'futures' });
      continue;
    }
    const levels = levelMoves(eve.close, close);
    for (const [symbol, largest] of Object.entries(LARGEST_LEVEL_MOVES)) {
      if (Math.abs(levels[symbol] ?? 0) <= largest) continue;
      slips.push({ date, of: symbol });
      levels[symbol] = undefined;
    }
    const lengthOn = (clock: TradingClock): number =>
      clock.years(calendar.closeTime(eve.close.date), time) / clock.tradingDay;
    days.push({
      date,
      tradingDays: lengthOn(clockOf(calendar, 'volatility')),
      equityDays: lengthOn(clockOf(calendar, 'equity')),
      futures,
      levels,
      smiles: smileMovesOf(eve.smiles, smiles),
      recentVariance: days.length < WARM_UP_DAYS ? undefined : variance,
    });
    variance = nextVariance(variance, futures);
  }
  return { days, slips };
}

function discountingAt(
  { options }: DailyClose,
  time: number,
  rates: readonly Quote[],
): DiscountCurve {
  const snapshot =
    options.length > 0 && snapshotOf([...ratesAt(rates, time), { ...options[0], time }]);
  return snapshot ? conventionsOf(snapshot).discounting : flatCurve(time, 0);
}

/** A sentence for each kind of slip, which names the newest days. */
export function describeSlips(slips: History['slips']): string[] {
  return [...new Set(slips.map(({ of }) => of))].map((kind) => {
    const dates = slips.filter(({ of }) => of === kind).map(({ date }) => date);
    const more = dates.length > NAMED_SLIPS ? [`${dates.length - NAMED_SLIPS} earlier days`] : [];
    const days = listOf([...dates.slice(-NAMED_SLIPS), ...more]);
    return `The history's moves of ${kind} on ${days} are left out, since no market moves so. Check the closes of those days and the days before.`;
  });
}

/** The rougher the day, the further a contract may stray from the middle one's move. */
function isOneCurve(futures: readonly FutureMove[], date: IsoDate): boolean {
  const shared = median(futures.map(({ days, move }) => move / maturityBeta(days)));
  const follows = ({ expiry, days, move }: FutureMove): boolean => {
    const expected = shared * maturityBeta(days);
    const stray = expiry === date ? LARGEST_STRAY.settling : LARGEST_STRAY.listed;
    return Math.abs(move - expected) <= stray + Math.abs(expected) / 2;
  };
  return Math.abs(shared) <= LARGEST_CURVE_MOVE && futures.every(follows);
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
