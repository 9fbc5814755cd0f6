import { isIsoDate, settlementTime, splitRoot, type Instant, type MarketQuote } from '@vixd/market';
import type { Instrument, Wanted } from '../source.ts';

/** An instrument as a quote with no prices, if it is wanted and still trades. */
export function contractOf(
  instrument: Instrument,
  wanted: Wanted,
  time: Instant,
): MarketQuote | undefined {
  const trades = (symbol: string, expiry: string, root?: string): boolean =>
    isIsoDate(expiry) && settlementTime(symbol, expiry, root) > time;
  if (instrument.kind === 'option') {
    const { kind, expiry, strike, right } = instrument;
    const { symbol, root } = splitRoot(instrument.root);
    const isWanted = wanted.options.some(({ roots }) => roots.includes(root ?? symbol));
    if (!isWanted || !(strike > 0) || !trades(symbol, expiry, root)) return undefined;
    return { kind, symbol, time, expiry, strike, right, ...(root && { root }) };
  }
  if (instrument.kind === 'future') {
    const { kind, symbol, expiry } = instrument;
    const isWanted = wanted.futures.includes(symbol) && trades(symbol, expiry);
    return isWanted ? { kind, symbol, time, expiry } : undefined;
  }
  const { kind, symbol } = instrument;
  const isWanted = (kind === 'index' ? wanted.indices : wanted.etps).includes(symbol);
  return isWanted ? { kind, symbol, time } : undefined;
}

const NOUNS = { index: 'index', etp: 'price', future: 'futures', option: 'options' };

/** What a user subscribes to as one, such as `VIX options`. */
export function groupOf({ kind, symbol }: Pick<MarketQuote, 'kind' | 'symbol'>): string {
  return `${symbol} ${NOUNS[kind]}`;
}

export function wantedGroups({ indices, futures, etps, options }: Wanted): string[] {
  return [
    ...indices.map((symbol) => groupOf({ kind: 'index', symbol })),
    ...futures.map((symbol) => groupOf({ kind: 'future', symbol })),
    ...etps.map((symbol) => groupOf({ kind: 'etp', symbol })),
    ...options.map(({ symbol }) => groupOf({ kind: 'option', symbol })),
  ];
}

/** The same instrument with no prices, which takes its quote out of the store. */
export function emptied(quote: MarketQuote, time = quote.time): MarketQuote {
  const { bid, ask, last, ...contract } = quote;
  return { ...contract, time };
}
