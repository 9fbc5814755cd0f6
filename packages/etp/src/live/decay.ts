import type { IsoDate } from '@vixd/market';
import type { Decay } from '@vixd/records';
import { TRADING_DAYS_A_YEAR, type IndexHistory } from '../index-history.ts';

const [FEWEST_RETURNS, MOST_RETURNS] = [10, 21];

/** Realised by SPVXSP and SPVXMP from 2014 to March 2023. */
const LONG_RUN_VOLATILITY = { 'short-term': 0.74, 'mid-term': 0.34 };

/**
 * What resetting each day costs. Avellaneda and Zhang (2010) show that a product with leverage β
 * is worth index^β times exp(-(β² - β)/2 × the index's realised variance).
 */
export function volatilityDecay(history: IndexHistory, date: IsoDate, leverage: number): Decay {
  const realised = realisedVolatility(history, date);
  const volatility = realised ?? LONG_RUN_VOLATILITY[history.index];
  const rate = ((leverage ** 2 - leverage) / 2) * volatility ** 2;
  return {
    volatility,
    volatilitySource: realised === undefined ? 'long-run' : 'realised',
    daily: -Math.expm1(-rate / TRADING_DAYS_A_YEAR),
    annual: -Math.expm1(-rate),
  };
}

function realisedVolatility(history: IndexHistory, lastDate: IsoDate): number | undefined {
  let [count, sumOfSquares] = [0, 0];
  for (let date = lastDate; count < MOST_RETURNS; count++) {
    const day = history.day(date);
    if ('missing' in day) break;
    sumOfSquares += Math.log1p(day.excessReturn) ** 2;
    date = day.previous;
  }
  if (count < FEWEST_RETURNS) return undefined;
  return Math.sqrt((TRADING_DAYS_A_YEAR * sumOfSquares) / count);
}
