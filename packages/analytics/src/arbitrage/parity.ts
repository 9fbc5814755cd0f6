import { pairsOf, type ListedExpiry } from '@vixd/chains';
import type { EtpQuote, FutureQuote } from '@vixd/market';
import { askOf, bidOf, LEAST_PROFIT, type Funding, type Trade } from './trade.ts';

/** A way to buy or sell the underlying at expiry for `strike`. `cash` changes hands today. */
interface Delivery {
  strike: number;
  cash: number;
  positions: Trade['positions'];
}

export interface ParityMarket {
  chain: ListedExpiry;
  funding: Funding;
  isAmerican: boolean;
  underlying: FutureQuote | EtpQuote | undefined;
}

/** Conversions, reversals and boxes: buying the underlying forward one way and selling it another. */
export function findParityBreaks(market: ParityMarket): Trade[] {
  const { funding, isAmerican } = market;
  const { purchases, sales } = deliveries(market);
  const trades: Trade[] = [];
  // No trade earns more than it would if money to be paid were discounted as money to be received.
  const worthOf = ({ cash, strike }: Delivery): number => cash + funding.received * strike;
  const bestSale = sales.reduce((best, sale) => Math.max(best, worthOf(sale)), -Infinity);
  for (const purchase of purchases) {
    if (purchase.cash - funding.received * purchase.strike + bestSale <= 0) continue;
    for (const sale of sales) {
      const atExpiry = sale.strike - purchase.strike;
      // A sold American box can be assigned early, on both sides, for more than its width.
      if (isAmerican && atExpiry <= 0) continue;
      const discount = atExpiry > 0 ? funding.received : funding.paid;
      const profit = purchase.cash + sale.cash + discount * atExpiry;
      if (profit < LEAST_PROFIT) continue;
      trades.push({
        kind: 'parity',
        profit,
        positions: [...purchase.positions, ...sale.positions],
      });
    }
  }
  return trades;
}

function deliveries({
  chain,
  underlying,
}: ParityMarket): Record<'purchases' | 'sales', Delivery[]> {
  const purchases: Delivery[] = [];
  const sales: Delivery[] = [];
  for (const { call, put } of pairsOf(chain)) {
    const { strike } = call;
    purchases.push({
      strike,
      cash: bidOf(put) - askOf(call),
      positions: [
        [call, 1],
        [put, -1],
      ],
    });
    sales.push({
      strike,
      cash: bidOf(call) - askOf(put),
      positions: [
        [call, -1],
        [put, 1],
      ],
    });
  }
  if (underlying?.kind === 'future') {
    const { bid, ask } = underlying;
    if (ask) purchases.push({ strike: ask, cash: 0, positions: [[underlying, 1]] });
    if (bid) sales.push({ strike: bid, cash: 0, positions: [[underlying, -1]] });
  } else if (underlying) {
    // The ETP is only ever bought: selling it short costs a borrow fee that no quote gives.
    purchases.push({ strike: 0, cash: -askOf(underlying), positions: [[underlying, 1]] });
  }
  return { purchases, sales };
}
