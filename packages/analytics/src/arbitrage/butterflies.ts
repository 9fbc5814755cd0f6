import type { OptionQuote } from '@vixd/market';
import { lowerHull } from '@vixd/numerics';
import { askOf, bidOf, LEAST_PROFIT, type Trade } from './trade.ts';

/**
 * Butterflies of any width that can be bought for a credit. The cheapest wings for a body are the
 * corners around it of the asks' lower convex hull. `quotes` are of one right, in order of strike.
 */
export function findButterflies(quotes: OptionQuote[]): Trade[] {
  const hull = lowerHull(
    quotes.filter(({ ask }) => ask !== undefined),
    ({ strike }) => strike,
    askOf,
  );
  const trades: Trade[] = [];
  let corner = 0;
  for (const body of quotes) {
    while (corner < hull.length && hull[corner].strike < body.strike) corner += 1;
    const [low, high] = [hull[corner - 1], hull[corner]];
    if (!low || !high) continue;
    const profit = 2 * (bidOf(body) - chordAt(low, high, body.strike));
    if (profit < LEAST_PROFIT) continue;
    const highs = (2 * (body.strike - low.strike)) / (high.strike - low.strike);
    trades.push({
      kind: 'butterfly',
      profit,
      positions: [
        [low, 2 - highs],
        [body, -2],
        [high, highs],
      ],
    });
  }
  return trades;
}

function chordAt(low: OptionQuote, high: OptionQuote, strike: number): number {
  const share = (strike - low.strike) / (high.strike - low.strike);
  return (1 - share) * askOf(low) + share * askOf(high);
}
