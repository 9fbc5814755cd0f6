import { markPrice, type IsoDate, type TickSnapshot } from '@vixd/market';
import type { Holding } from '@vixd/records';
import type { IndexClose } from './index-close.ts';

/** An expiry's forward, as the tick lane's curve has it. */
export interface QuotedForward {
  expiry: IsoDate;
  forward: number;
  source: 'future' | 'parity';
  bid?: number;
  ask?: number;
}

export interface LegPrice {
  price: number;
  source: NonNullable<Holding['source']>;
  bid?: number;
  ask?: number;
}

export interface LiveMarket {
  ticks: TickSnapshot;
  forwards: readonly QuotedForward[];
}

/** A future's price now. A quote from before the last close has been overtaken by that close. */
export function priceLeg(
  expiry: IsoDate,
  index: IndexClose,
  { ticks, forwards }: LiveMarket,
): LegPrice | undefined {
  const { history, closeDate, closeTime, session } = index;
  const quote = ticks.futures.find((future) => future.expiry === expiry);
  const forward = forwards.find((point) => point.expiry === expiry);
  if (forward?.source === 'parity' && closeDate < session.tradeDate) {
    return { price: forward.forward, source: 'parity', bid: forward.bid, ask: forward.ask };
  }
  const price = quote && markPrice(quote);
  if (quote && price !== undefined && quote.time > closeTime) {
    return { price, source: 'future', bid: quote.bid, ask: quote.ask };
  }
  if (closeDate === session.tradeDate || (quote && quote.time <= closeTime)) {
    return closed(history.closingPrice(closeDate, expiry));
  }
  // Only a closure on the eve of its expiry leaves a future in the basket when it settles.
  return expiry <= session.tradeDate ? closed(history.closingPrice(expiry, expiry)) : undefined;
}

function closed(price: number | undefined): LegPrice | undefined {
  return price === undefined ? undefined : { price, source: 'close' };
}
