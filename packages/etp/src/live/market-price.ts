import {
  isoTime,
  isTwoSided,
  markPrice,
  newYorkDate,
  type EtpQuote,
  type Instant,
} from '@vixd/market';
import { splitFactor } from '../terms.ts';
import type { ProductClose } from './product-close.ts';

export interface MarketPrice {
  price: number;
  bid?: number;
  ask?: number;
  time: Instant;
  asOf: string;
  date: string;
}

/** Formatting a time costs more than valuing a product, and the futures tick far more often. */
const byQuote = new WeakMap<EtpQuote, MarketPrice>();

/** A product's quoted price in today's shares: last night's quote may be from before a split. */
export function marketPriceOf(
  { product, index }: ProductClose,
  quote: EtpQuote | undefined,
): MarketPrice | undefined {
  const price = quote && markPrice(quote);
  if (!quote || price === undefined) return undefined;
  const { time } = quote;
  const quoted = byQuote.get(quote) ?? {
    price,
    ...(isTwoSided(quote) && { bid: quote.bid, ask: quote.ask }),
    time,
    asOf: isoTime(time),
    date: newYorkDate(time),
  };
  byQuote.set(quote, quoted);
  const split = splitFactor(product, quoted.date, index.session.today);
  if (split === 1) return quoted;
  const { bid, ask } = quoted;
  return { ...quoted, price: price * split, bid: bid && bid * split, ask: ask && ask * split };
}
