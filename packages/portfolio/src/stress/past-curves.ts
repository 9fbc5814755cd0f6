import { daysBetween } from '@vixd/market';
import type { Market } from '../market/market.ts';
import { maturitiesOf, maturityBeta, type CurveMoves } from './curve-moves.ts';
import { MEMORY, nextVariance, type HistoricalDay } from './history.ts';

export interface PastCurve extends CurveMoves {
  /** What the day's moves were multiplied by, for how rough the market is now and how long the day. */
  scale: number;
}

/** A past day is made at most twice as large, or half as large. */
const LARGEST_SCALE = 2;

/**
 * Past days' moves for today's curve. Each monthly future takes the move of the contract that had
 * its rank, so that a spread's two legs come from two real contracts, resized for the difference in
 * maturity. A day is also resized by the square root of today's recent volatility over its own: the
 * whole ratio, as in Hull and White (1998), overreacts in spreads.
 */
export function pastCurves(
  days: readonly HistoricalDay[],
  market: Market,
  tradingDays: number,
): PastCurve[] {
  const { calendar, tradeDate } = market;
  const maturities = maturitiesOf(market.time, calendar);
  const betas = maturities.map(maturityBeta);
  const last = days[days.length - 1];
  const unseenDays = calendar.countBusinessDays(calendar.nextTradingDay(last.date), tradeDate);
  const isWholeDay = unseenDays === 0 && market.time >= calendar.closeTime(tradeDate);
  const variance = varianceNow(last, market, isWholeDay);
  // The further behind the files are, the less they know of today's volatility.
  const power = 0.25 * MEMORY ** unseenDays;
  return days.map(({ futures, recentVariance, tradingDays: itsOwn }) => {
    const ratio = variance && recentVariance ? (variance / recentVariance) ** power : 1;
    const roughness = Math.min(Math.max(ratio, 1 / LARGEST_SCALE), LARGEST_SCALE);
    const scale = roughness * Math.sqrt(tradingDays / itsOwn);
    const moves = betas.map((beta, place) => {
      const past = futures[Math.min(Math.max(place - 1, 0), futures.length - 1)];
      return Math.expm1((scale * past.move * beta) / maturityBeta(past.days));
    });
    return { days: maturities, moves, scale };
  });
}

/** The move since the last day comes from the market. Unless it is one whole day's, it only adds. */
function varianceNow(last: HistoricalDay, { curve }: Market, isWholeDay: boolean): number {
  const variance = nextVariance(last.recentVariance, last.futures);
  const since = last.futures.flatMap(({ expiry, close }) => {
    const node = curve.nodeOf(expiry);
    return node
      ? { days: daysBetween(last.date, expiry), move: Math.log(node.forward / close) }
      : [];
  });
  if (since.length < 2) return variance;
  const withToday = nextVariance(variance, since);
  return isWholeDay ? withToday : Math.max(variance, withToday);
}
