import { HOUR_MS, markPrice, type Instant, type IsoDate, type TickSnapshot } from '@vixd/market';
import type { Holding } from '@vixd/records';
import type { IndexClose } from './index-close.ts';

/** From the close at 16:00 to the next session at 18:00. */
const EVENING_BREAK_MS = 2 * HOUR_MS;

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
  /** Since when the future could have been quoted, and has not. */
  time?: Instant;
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
    return { price, source: 'future', bid: quote.bid, ask: quote.ask, time: quote.time };
  }
  if (closeDate === session.tradeDate) return closed(history.closingPrice(closeDate, expiry));
  if (quote && quote.time <= closeTime) {
    return closed(history.closingPrice(closeDate, expiry), closeTime + EVENING_BREAK_MS);
  }
  // Only a closure on the eve of its expiry leaves a future in the basket when it settles.
  return expiry <= session.tradeDate ? closed(history.closingPrice(expiry, expiry)) : undefined;
}

function closed(price: number | undefined, time?: Instant): LegPrice | undefined {
  return price === undefined ? undefined : { price, source: 'close', time };
}
