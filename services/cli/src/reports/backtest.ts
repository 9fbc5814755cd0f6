import type { Backtest, DatedValue, RebalancePeriod } from '@vixd/etp';
import { fixed, percent, textTable, type Column } from '../text-table.ts';

export interface PortfolioResult extends Backtest {
  /** By symbol, with `cash`. */
  weights: Record<string, number>;
  rebalance: RebalancePeriod;
}

interface Year {
  year: string;
  change: number;
  value: number;
}

const YEAR_COLUMNS: Column<Year>[] = [
  { title: 'year', cell: ({ year }) => year, align: 'left' },
  { title: 'return', cell: ({ change }) => percent(change) },
  { title: '$1 became', cell: ({ value }) => fixed(value, 4) },
];

export function backtestReport(result: PortfolioResult): string[] {
  const { weights, rebalance, days, drawdown } = result;
  const holdings = Object.entries(weights)
    .filter(([, weight]) => weight !== 0)
    .map(([name, weight]) => `${Number((100 * weight).toFixed(2))}% ${name}`);
  const schedule = rebalance === 'never' ? 'never rebalanced' : `rebalanced ${rebalance}`;
  const fall = drawdown.depth > 0 ? `  ${drawdown.peak} to ${drawdown.trough}` : '';
  const line = (name: string, figure: string): string =>
    `  ${name.padEnd(14)}${figure.padStart(9)}`;
  return [
    `${holdings.join(', ')}, ${schedule}, from ${days[0].date} to ${days[days.length - 1].date}`,
    line('Total return', percent(result.totalReturn)),
    line('Annual return', percent(result.annualReturn)),
    line('Volatility', percent(result.volatility)),
    line('Sharpe ratio', fixed(result.sharpe)),
    line('Worst drawdown', percent(drawdown.depth)) + fall,
    '',
    ...textTable(YEAR_COLUMNS, yearsOf(days)),
  ];
}

function yearsOf([first, ...days]: DatedValue[]): Year[] {
  const ends = [...new Map(days.map(({ date, value }) => [date.slice(0, 4), value]))];
  return ends.map(([year, value], position) => {
    const opening = position === 0 ? first.value : ends[position - 1][1];
    return { year, value, change: value / opening - 1 };
  });
}
