import {
  markDegraded,
  verdictOf,
  type PricedLeg,
  type RecordSet,
  type Verdict,
} from '@vixd/records';
import { marketQuoteOf, type MarketQuote } from '../book/market-quotes.ts';
import { inheritVerdicts } from '../book/provenance.ts';
import type { Market } from '../market/market.ts';
import { isEquity, type Instrument } from '../positions/instrument.ts';
import { DEFAULT_BOOK, emptyBook } from '../positions/position.ts';

export type Sides = Pick<PricedLeg, 'bid' | 'ask'>;

/** A leg's own market. `own` is what its quote alone adds to the package's verdict. */
export interface LegQuote extends Sides, Pick<PricedLeg, 'status' | 'doubt'> {
  own: Verdict;
}

interface Quoted {
  records: RecordSet;
  market: Market;
}

const OLD_SIDES_MS = 15 * 60_000;

export function legQuoteOf(
  instrument: Instrument,
  { price, caveat }: { price: number; caveat: string | undefined },
  quoted: Quoted,
): LegQuote {
  const quote = ownQuote(instrument, price, quoted);
  const { description } = instrument;
  // A bid of zero is how a feed says that nobody is bidding.
  const [bid, ask] = [quote?.bid, quote?.ask].map((side) => side || null);
  const old = quote ? oldSides(instrument, quoted) : [];
  const outside = quote?.outside ? [`${description}: ${quote.outside}.`] : [];
  const lacking = ask === null ? 'no published bid and ask' : 'no bid';
  const own = verdictOf(quote?.isFarOutside ? outside : [], [
    ...(quote?.isFarOutside ? [] : outside),
    ...old,
    ...(bid === null ? [`${description} has ${lacking}.`] : []),
  ]);
  const doubts = [...own.reasons, ...(caveat ? [`${description}: ${caveat}.`] : [])];
  const { status, reasons } = markDegraded(inputsVerdict(instrument, quoted.records), ...doubts);
  return { bid, ask, status, doubt: reasons.at(0) ?? outside.at(0) ?? old.at(0) ?? null, own };
}

/** Selling a package sells what it is long at the bids, and buys back the rest at the asks. */
export function packageSides(legs: readonly (Sides & { weight: number })[]): Sides {
  const total = (ofLong: keyof Sides, ofShort: keyof Sides): number | null =>
    legs.reduce<number | null>((sum, leg) => {
      const side = leg[leg.weight > 0 ? ofLong : ofShort];
      return sum === null || side === null ? null : sum + leg.weight * side;
    }, 0);
  return { bid: total('bid', 'ask'), ask: total('ask', 'bid') };
}

/** What the records say of the quotes that one contract rests on. */
export function inputsVerdict(instrument: Instrument, records: RecordSet): Verdict {
  const held = { symbol: instrument.id, book: DEFAULT_BOOK, quantity: 1, price: undefined };
  const book = { ...emptyBook(DEFAULT_BOOK), positions: [{ ...held, instrument }] };
  return inheritVerdicts(verdictOf([]), book, records);
}

/** A silent future's options vouch for its price, but not for its bid and ask. */
export function oldSides(instrument: Instrument, { records, market }: Quoted): string[] {
  if (instrument.kind !== 'future' || isEquity(instrument)) return [];
  const at = records.curve?.points.find(({ expiry }) => expiry === instrument.expiry)?.quotedAt;
  const isOld = at && market.time - Date.parse(at) > OLD_SIDES_MS;
  return isOld ? [`${instrument.description}: its bid and ask are those of ${at}.`] : [];
}

function ownQuote(instrument: Instrument, price: number, quoted: Quoted): MarketQuote | undefined {
  // The published quotes are those of the full-sized futures.
  if (instrument.kind === 'future' && instrument.mini) return undefined;
  const quote = marketQuoteOf(instrument, price, quoted);
  if ('strike' in instrument || !quote || (quote.bid <= price && price <= quote.ask)) return quote;
  const outside = 'its own quote is not used, and the rest of the market puts it outside that';
  return { ...quote, outside, isFarOutside: true };
}
