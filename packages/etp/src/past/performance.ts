import type { IsoDate } from '@vixd/market';
import type { DatedValue } from '../carry.ts';
import { TRADING_DAYS_A_YEAR } from '../index-history.ts';

export interface Drawdown {
  /** The largest fall from a high, as a share of that high. */
  depth: number;
  peak: IsoDate;
  trough: IsoDate;
}

export interface Performance {
  totalReturn: number;
  /** Compounded, over years of 252 closes. */
  annualReturn: number;
  /** Of daily returns, a year. */
  volatility: number;
  /** The annual return above cash's, over the volatility. Null if nothing was at risk. */
  sharpe: number | null;
  drawdown: Drawdown;
}

/** Below this, a volatility is only the rounding of a riskless return. */
const RISKLESS = 1e-9;

/** `days` holds at least two values; `cashGrowth` is what one dollar of cash became over them. */
export function performanceOf(days: readonly DatedValue[], cashGrowth: number): Performance {
  const returns = days.slice(1).map(({ value }, previous) => value / days[previous].value - 1);
  const annualise = (growth: number): number =>
    growth ** (TRADING_DAYS_A_YEAR / returns.length) - 1;
  const growth = days[days.length - 1].value / days[0].value;
  const annualReturn = annualise(growth);
  const volatility = Math.sqrt(TRADING_DAYS_A_YEAR * sampleVariance(returns));
  return {
    totalReturn: growth - 1,
    annualReturn,
    volatility,
    sharpe: volatility < RISKLESS ? null : (annualReturn - annualise(cashGrowth)) / volatility,
    drawdown: deepestDrawdown(days),
  };
}

function sampleVariance(values: number[]): number {
  const mean = values.reduce((sum, value) => sum + value, 0) / values.length;
  const squares = values.reduce((sum, value) => sum + (value - mean) ** 2, 0);
  return squares / Math.max(1, values.length - 1);
}

function deepestDrawdown(days: readonly DatedValue[]): Drawdown {
  let high = days[0];
  let deepest: Drawdown = { depth: 0, peak: high.date, trough: high.date };
  for (const day of days) {
    if (day.value > high.value) high = day;
    const depth = 1 - day.value / high.value;
    if (depth > deepest.depth) deepest = { depth, peak: high.date, trough: day.date };
  }
  return deepest;
}
