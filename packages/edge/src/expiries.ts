import { InputError, listOf, OPTION_SPECS, type OptionSpec } from '@vixd/market';
import { inheritVerdicts, instrumentOf, type Instrument, type PositionBook } from '@vixd/portfolio';
import {
  markDegraded,
  verdictOf,
  type ChainName,
  type FitSource,
  type FittedQuote,
  type RecordSet,
  type Slice,
  type Verdict,
} from '@vixd/records';

/** A published slice that has quotes. */
export interface QuotedExpiry {
  name: ChainName;
  source: FitSource;
  spec: OptionSpec;
  slice: Slice;
  /** Where its surface starts. */
  spot: number | null;
  /** All the slices of its underlying. */
  slices: readonly Slice[];
}

const DERIVED = "This expiry has too few quotes, so its model prices come from VXX's surface.";

/** Of every underlying, in the order of the table of terms and then of settlement. */
export function quotedExpiries(records: RecordSet): QuotedExpiry[] {
  return OPTION_SPECS.flatMap((spec) => {
    const { symbol } = spec;
    const smiles = records[`smiles:${symbol}`];
    if (!smiles) return [];
    const { slices, asOf, origin } = smiles;
    const spot = records[`local-vol:${symbol}`]?.spot ?? null;
    return slices.flatMap((slice) => {
      const { root = symbol, expiry, t, quotes } = slice;
      return quotes.length > 0
        ? { name: { symbol, root, expiry, t }, source: { asOf, origin }, spec, slice, spot, slices }
        : [];
    });
  });
}

/** One root's expiries, or one of them. It throws an `InputError` that lists what there is. */
export function findExpiries(records: RecordSet, given: string, expiry?: string): QuotedExpiry[] {
  const all = quotedExpiries(records);
  const root = given.toUpperCase();
  const ofRoot = all.filter(({ name, spec }) => name.root === root || spec.aliases?.includes(root));
  if (ofRoot.length === 0) {
    const roots = [...new Set(all.map(({ name }) => name.root))];
    const others = roots.length > 0 ? ` There are chains of ${listOf(roots, 'and')}.` : '';
    throw new InputError(`No ${given} options are quoted and fitted.${others}`);
  }
  const found = ofRoot.filter(({ name }) => expiry === undefined || name.expiry === expiry);
  if (found.length > 0) return found;
  const dates = ofRoot.map(({ name }) => name.expiry);
  throw new InputError(
    `No ${root} options of ${expiry} are quoted. There are ${listOf(dates, 'and')}.`,
  );
}

export function contractOf({ symbol, root, expiry }: ChainName, quote: FittedQuote): Instrument {
  const { strike, right } = quote;
  const series = { symbol, expiry, ...(root !== symbol && { root }) };
  return instrumentOf({ kind: 'vanilla', ...series, strike, right });
}

/** One contract of each of these quotes. */
export function bookOf(name: ChainName, quotes: readonly FittedQuote[]): PositionBook {
  const book = name.root;
  const positions = quotes.map((quote) => {
    const instrument = contractOf(name, quote);
    return { symbol: instrument.id, book, quantity: 1, price: undefined, instrument };
  });
  return { name: book, members: [book], sample: false, positions };
}

/** An expiry stands as a book that held one of its options would. */
export function standingOf({ name, slice }: QuotedExpiry, records: RecordSet): Verdict {
  const verdict = inheritVerdicts(verdictOf([]), bookOf(name, slice.quotes.slice(0, 1)), records);
  return slice.source === 'index' ? markDegraded(verdict, DERIVED) : verdict;
}
