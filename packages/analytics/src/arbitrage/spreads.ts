import type { OptionQuote } from '@vixd/market';
import { askOf, bidOf, LEAST_PROFIT, type Trade } from './trade.ts';

/**
 * Vertical spreads that can be bought for a credit, or sold for more than their width. `quotes` are
 * of one right and expiry, in order of strike; `discount` values the width that a seller may owe.
 */
export function findSpreads(quotes: OptionQuote[], discount: number): Trade[] {
  const covers = cheapestCovers(quotes, discount);
  const overbid = quotes.filter((quote, index) => bidOf(quote) > covers[index]);
  return overbid.flatMap((sold) =>
    quotes.flatMap((bought): Trade[] => {
      const profit = bidOf(sold) - askOf(bought) - discount * worstLoss(sold, bought);
      if (profit < LEAST_PROFIT) return [];
      const positions: Trade['positions'] = [
        [bought, 1],
        [sold, -1],
      ];
      return [{ kind: 'spread', profit, positions }];
    }),
  );
}

/** The least that it costs to cover each option's payoff with another and cash, in linear time. */
function cheapestCovers(quotes: OptionQuote[], discount: number): number[] {
  const covers = quotes.map(askOf);
  const tryNeighbour = (index: number, neighbour: number): void => {
    const cash = discount * worstLoss(quotes[index], quotes[neighbour]);
    covers[index] = Math.min(covers[index], covers[neighbour] + cash);
  };
  for (let index = 1; index < quotes.length; index++) tryNeighbour(index, index - 1);
  for (let index = quotes.length - 2; index >= 0; index--) tryNeighbour(index, index + 1);
  return covers;
}

function worstLoss(sold: OptionQuote, bought: OptionQuote): number {
  return Math.max(0, (sold.right === 'C' ? 1 : -1) * (bought.strike - sold.strike));
}
