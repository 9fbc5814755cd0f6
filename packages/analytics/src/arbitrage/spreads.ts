import type { OptionQuote } from '@vixd/market';
import { askOf, bidOf, LEAST_PROFIT, type Trade } from './trade.ts';

/**
 * Vertical spreads that can be bought for a credit, or sold for more than their width.
 * `quotes` are of one right and expiry; `discount` values the width that a seller may owe.
 */
export function findSpreads(quotes: OptionQuote[], discount: number): Trade[] {
  const trades: Trade[] = [];
  for (const sold of quotes) {
    const direction = sold.right === 'C' ? 1 : -1;
    for (const bought of quotes) {
      const worstLoss = Math.max(0, direction * (bought.strike - sold.strike));
      const profit = bidOf(sold) - askOf(bought) - discount * worstLoss;
      if (profit < LEAST_PROFIT) continue;
      trades.push({
        kind: 'spread',
        profit,
        positions: [
          [bought, 1],
          [sold, -1],
        ],
      });
    }
  }
  return trades;
}
