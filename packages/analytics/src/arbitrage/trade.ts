import type { ListedExpiry } from '@vixd/chains';
import type { EtpQuote, FutureQuote, OptionQuote } from '@vixd/market';
import type { Arbitrage, ArbitrageLeg } from '@vixd/records';

/** Less than this, in points, is rounding. */
export const LEAST_PROFIT = 0.001;

export type Tradable = OptionQuote | FutureQuote | EtpQuote;

/** An expiry with each right's quotes in order of strike. */
export type QuotedExpiry = ListedExpiry & Record<'calls' | 'puts', OptionQuote[]>;

/** A set of positions that earns at least `profit`. */
export interface Trade extends Pick<Arbitrage, 'kind' | 'profit'> {
  positions: [quote: Tradable, quantity: number][];
  meanReversion?: number;
}

/** What a dollar at expiry is worth today, to the trader who is to receive it or to pay it. */
export interface Funding {
  received: number;
  paid: number;
}

/** With no bid, a sale can never be part of a profit. */
export function bidOf({ bid }: Tradable): number {
  return bid ?? -Infinity;
}

export function askOf({ ask }: Tradable): number {
  return ask ?? Infinity;
}

/** One wrong quote is an arbitrage against many others, so each quote counts in its best one alone. */
export function withoutOverlaps(trades: Trade[]): Trade[] {
  const used = new Set<Tradable>();
  return trades
    .toSorted((a, b) => b.profit - a.profit)
    .filter(({ positions }) => {
      if (positions.some(([quote]) => used.has(quote))) return false;
      for (const [quote] of positions) used.add(quote);
      return true;
    });
}

export function describeTrade(symbol: string, trade: Trade): Arbitrage {
  const { kind, profit, positions, meanReversion = null } = trade;
  const legs = positions.map(([quote, quantity]) => legOf(quote, quantity));
  const expiry = legs.flatMap((leg) => leg.expiry ?? []).reduce((a, b) => (a > b ? a : b));
  return { symbol, kind, expiry, profit, legs, meanReversion };
}

function legOf(quote: Tradable, quantity: number): ArbitrageLeg {
  return {
    instrument: quote.kind,
    expiry: quote.kind === 'etp' ? null : quote.expiry,
    strike: quote.kind === 'option' ? quote.strike : null,
    right: quote.kind === 'option' ? quote.right : null,
    quantity,
    price: quantity > 0 ? askOf(quote) : bidOf(quote),
  };
}
