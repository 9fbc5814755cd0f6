import { isoTime } from '@vixd/market';
import {
  isInside,
  missOf,
  quoteKey,
  type FittedQuote,
  type RecordSet,
  type Slice,
} from '@vixd/records';
import { sliceOf } from '../market/fitted-expiry.ts';
import type { Market } from '../market/market.ts';
import { isEquity, type Instrument, type Vanilla } from '../positions/instrument.ts';

/** A contract's own market, and why its mark lies outside that. */
export interface MarketQuote {
  bid: number;
  ask: number;
  outside?: string;
  /** Whether the mark is far enough outside to put the position's figures in doubt. */
  isFarOutside?: boolean;
}

/** Two ticks. Options trail their future by less than this all day long. */
const FAR_OUTSIDE = 0.1;
/** The same for SPX, whose ticks are a far smaller share of its level. */
const FAR_SHARE = 1e-4;
/** A forward that has moved by less than this explains nothing. */
const LEAST_MOVE = 0.005;

const quotesBySlice = new WeakMap<Slice, Map<number, FittedQuote>>();

/** Undefined for a contract with no two-sided quote. `price` is its mark. */
export function marketQuoteOf(
  instrument: Instrument,
  price: number,
  { records, market }: { records: RecordSet; market: Market },
): MarketQuote | undefined {
  if (instrument.kind === 'vanilla') return optionQuote(instrument, price, records, market);
  if (isEquity(instrument)) {
    const { fund, futures = [] } = records.equity ?? {};
    // MES has a book of its own, which vixd does not read.
    const isOwn = ({ expiry }: { expiry: string }): boolean =>
      instrument.kind === 'future' && !instrument.mini && instrument.expiry === expiry;
    const quote = instrument.kind === 'share' ? fund : futures.find(isOwn);
    return sidesOf(quote?.bid, quote?.ask);
  }
  if (instrument.kind === 'share') {
    const etp = records[`etp:${instrument.symbol}`];
    return sidesOf(etp?.marketBid, etp?.marketAsk);
  }
  if (instrument.kind !== 'future') return undefined;
  const point = records.curve?.points.find(({ expiry }) => expiry === instrument.expiry);
  return sidesOf(point?.bid, point?.ask);
}

function sidesOf(bid: number | undefined, ask: number | undefined): MarketQuote | undefined {
  return bid === undefined || ask === undefined ? undefined : { bid, ask };
}

function optionQuote(
  terms: Vanilla,
  price: number,
  records: RecordSet,
  market: Market,
): MarketQuote | undefined {
  const { symbol, strike, right } = terms;
  const smiles = records[`smiles:${symbol}`];
  const slice = smiles && sliceOf(terms, smiles.slices, market.calendar);
  const quote = slice && quotesOf(slice).get(quoteKey(terms));
  if (!smiles || !slice || !quote) return undefined;
  const marked = { bid: quote.bid, ask: quote.ask, model: price };
  const sides = { bid: quote.bid, ask: quote.ask };
  if (Number.isNaN(price) || isInside(marked)) return sides;

  const options = market.options(terms);
  if ('reason' in options) return undefined;
  const excluded = slice.excluded.find((one) => one.strike === strike && one.right === right);
  const hasMoved = Math.abs(options.forward - slice.forward) >= LEAST_MOVE;
  const forwards = `${options.forward.toFixed(2)}, and the options were quoted on ${slice.forward.toFixed(2)}`;
  let cause = `time has passed since the fit of ${isoTime(Date.parse(smiles.asOf))}`;
  if (excluded) cause = `the fit left this quote out (${excluded.reason.replace(/\.$/, '')})`;
  else if (!isInside(quote)) cause = 'the fitted smile does not pass through this quote';
  else if (hasMoved) cause = `the mark follows the future, which is at ${forwards}`;
  else if (Date.parse(smiles.asOf) === market.time) cause = 'the smile is read between its points';
  const side = price > quote.ask ? 'above the ask' : 'below the bid';
  const outside = `its mark is ${side}: ${cause}`;
  return {
    ...sides,
    outside,
    isFarOutside: missOf(marked) > Math.max(FAR_OUTSIDE, FAR_SHARE * slice.forward),
  };
}

function quotesOf(slice: Slice): Map<number, FittedQuote> {
  const quotes =
    quotesBySlice.get(slice) ?? new Map(slice.quotes.map((one) => [quoteKey(one), one]));
  quotesBySlice.set(slice, quotes);
  return quotes;
}
