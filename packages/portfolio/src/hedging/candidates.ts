import { DAY_MS, SPX_OPTIONS, SPY_FUND, VIX_OPTIONS } from '@vixd/market';
import {
  familyOf,
  isInside,
  verdictOf,
  type FittedQuote,
  type Published,
  type RecordName,
  type RecordSet,
  type Slice,
} from '@vixd/records';
import { marketQuoteOf } from '../book/market-quotes.ts';
import { inheritVerdicts } from '../book/provenance.ts';
import { MARKET_FAMILIES } from '../market/market-state.ts';
import type { Market } from '../market/market.ts';
import { contractsOf } from '../positions/contracts.ts';
import {
  instrumentOf,
  isEquity,
  productOf,
  settlesAt,
  type Instrument,
} from '../positions/instrument.ts';
import { emptyBook, type PositionBook } from '../positions/position.ts';
import { parseProduct } from '../positions/product-syntax.ts';
import { Valuer } from '../pricing/valuer.ts';
import { oldSides } from '../structures/leg-quotes.ts';

/** A contract that can be traded now, at a price that nothing puts in doubt. */
export interface Candidate {
  instrument: Instrument;
  /** The quantity that it trades in. */
  lot: number;
  bid: number;
  ask: number;
}

const SHARES_A_LOT = 100;
/** A hedge that is about to expire would have to be traded again at once. */
const FEWEST_DAYS = 3;
/** As a share of the mid. */
const WIDEST_SPREAD = 0.3;
const MOST_EXPIRIES = 6;
const NEAREST_EXPIRIES = 3;
const MOST_HELD = 16;
/** In deviations from the forward. Further out, one day's sample says little of an option's risk. */
const PLACES = { P: [-1, -0.5, 0], C: [0, 0.5, 1] };

/** VX futures and VIX options for a volatility book, and whatever else the book is already in. */
export function hedgeCandidates(
  book: PositionBook,
  records: RecordSet,
  market: Market,
): { candidates: Candidate[]; notes: string[] } {
  const valuer = new Valuer(market);
  const listed = new Map(instrumentsFor(book, records, market).map((one) => [one.id, one]));
  const judged = apartFromFeed(records);
  const candidates: Candidate[] = [];
  const passed = { illiquid: 0, doubted: 0 };
  for (const instrument of listed.values()) {
    const isShare = instrument.kind === 'share';
    if (!isShare && settlesAt(instrument) - market.time < FEWEST_DAYS * DAY_MS) continue;
    const risk = valuer.riskOf(instrument);
    if ('reason' in risk) continue;
    const quote = marketQuoteOf(instrument, risk.price, { records, market });
    const { status } = inheritVerdicts(verdictOf([]), holding(instrument, 1), judged);
    const isOld = oldSides(instrument, { records, market }).length > 0;
    if (!quote || !isLiquid(quote)) passed.illiquid += 1;
    else if (status !== 'ok' || isOld || risk.caveat || !isInside({ ...quote, model: risk.price }))
      passed.doubted += 1;
    else candidates.push({ instrument, lot: isShare ? SHARES_A_LOT : 1, ...quote });
  }
  const causes = [
    ...(passed.illiquid > 0 ? [`${passed.illiquid} with no tight bid and ask`] : []),
    ...(passed.doubted > 0 ? [`${passed.doubted} whose quotes are old or in doubt`] : []),
  ];
  const notes = causes.length > 0 ? [`Contracts passed over: ${causes.join(', and ')}.`] : [];
  return { candidates, notes };
}

/**
 * The records without what is wrong with all of them, such as a delay or a replay's end. That makes
 * no quote worse than another, and the status of the hedges still says it.
 */
function apartFromFeed(records: RecordSet): RecordSet {
  const families: readonly string[] = MARKET_FAMILIES;
  const priced = (Object.entries(records) as [RecordName, Published][]).filter(
    ([name, { status }]) => families.includes(familyOf(name)) && status !== 'unavailable',
  );
  const judged = priced.map(([name, record]) => {
    const reasons = record.reasons.filter((reason) => {
      const flag = record.flaggedInputs?.find((input) => input.reason === reason);
      return flag ? flag.kind !== 'feed' : priced.some(([, one]) => !one.reasons.includes(reason));
    });
    if (reasons.length === record.reasons.length) return [name, record];
    const flaggedInputs = record.flaggedInputs?.filter(({ kind }) => kind !== 'feed');
    return [name, { ...record, ...verdictOf(reasons), flaggedInputs, behindSeconds: undefined }];
  });
  return { ...records, ...(Object.fromEntries(judged) as RecordSet) };
}

/** A book of one position. */
export function holding(instrument: Instrument, quantity: number): PositionBook {
  const { id } = instrument;
  const position = { symbol: id, book: id, quantity, price: undefined, instrument };
  return { ...emptyBook(id), positions: [position] };
}

function isLiquid({ bid, ask }: Pick<FittedQuote, 'bid' | 'ask'>): boolean {
  return bid > 0 && ask > bid && ask - bid <= (WIDEST_SPREAD * (ask + bid)) / 2;
}

function instrumentsFor(book: PositionBook, records: RecordSet, market: Market): Instrument[] {
  const held = contractsOf(book.positions)
    .list.filter(({ size }) => size !== 0)
    .sort((a, b) => Math.abs(b.size) - Math.abs(a.size))
    .map(({ instrument }) => instrument);
  const onVolatility = held.filter((one) => !isEquity(one));
  const futures = (onVolatility.length > 0 ? (records.curve?.points ?? []) : [])
    .filter(({ expiry, monthly }) => monthly || onVolatility.some((one) => endsOn(one, expiry)))
    .map(({ expiry }) => instrumentOf({ kind: 'future', mini: false, expiry }));
  const shares = [...new Set(onVolatility.flatMap((one) => productOf(one) ?? []))].map((symbol) =>
    instrumentOf({ kind: 'share', symbol }),
  );
  const underlyings = new Set(held.map(optionsOn));
  if (onVolatility.length > 0) underlyings.add(VIX_OPTIONS.symbol);
  const options = [...underlyings].flatMap((symbol) => {
    const own = held.filter((one) => optionsOn(one) === symbol);
    return expiriesFor(own, records[`smiles:${symbol}`]?.slices ?? []).flatMap((slice) =>
      quotesNearTheMoney(slice).flatMap(({ strike, right }) => {
        const name = `${slice.root ?? symbol}:${slice.expiry}:${strike}${right}`;
        const parsed = parseProduct(name, market);
        return 'reason' in parsed ? [] : parsed;
      }),
    );
  });
  const largest = held.filter(({ kind }) => kind === 'vanilla').slice(0, MOST_HELD);
  const equity = held.some(isEquity) ? equityHedges(records) : [];
  return [...futures, ...shares, ...equity, ...options, ...largest];
}

function equityHedges({ equity }: RecordSet): Instrument[] {
  const futures = (equity?.futures ?? []).map(({ expiry }) =>
    instrumentOf({ kind: 'future', equity: true, mini: false, expiry }),
  );
  const fund = equity?.fund ? [instrumentOf({ kind: 'share', symbol: SPY_FUND.symbol })] : [];
  return [...futures, ...fund];
}

/** The underlying whose options hedge a contract. */
function optionsOn(instrument: Instrument): string {
  return isEquity(instrument) ? SPX_OPTIONS.symbol : (productOf(instrument) ?? VIX_OPTIONS.symbol);
}

function endsOn(instrument: Instrument, expiry: string): boolean {
  return 'expiry' in instrument && instrument.expiry === expiry;
}

/** Those of the largest positions, and the nearest. */
function expiriesFor(held: readonly Instrument[], slices: readonly Slice[]): Slice[] {
  const open = slices.filter(({ t, quotes }) => 365 * t >= FEWEST_DAYS && quotes.some(isLiquid));
  const ofHeld = new Set(held.flatMap((one) => open.filter(({ expiry }) => endsOn(one, expiry))));
  return [...new Set([...[...ofHeld].slice(0, MOST_EXPIRIES), ...open.slice(0, NEAREST_EXPIRIES)])];
}

function quotesNearTheMoney({ quotes, forward, atmVol, t }: Slice): FittedQuote[] {
  if (atmVol === null) return [];
  return Object.entries(PLACES).flatMap(([right, places]) => {
    const liquid = quotes.filter((quote) => quote.right === right && isLiquid(quote));
    return places.flatMap((place) => {
      const gap = ({ strike }: FittedQuote): number =>
        Math.abs(Math.log(strike / forward) - place * atmVol * Math.sqrt(t));
      return liquid.toSorted((a, b) => gap(a) - gap(b)).slice(0, 1);
    });
  });
}
