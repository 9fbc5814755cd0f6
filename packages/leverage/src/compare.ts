import { americanPrice } from '@vixd/chains';
import { LocalVolSolver } from '@vixd/local-vol';
import {
  scoredQuotes,
  type RelativeQuote,
  type RelativeSlice,
  type Slice,
  type SurfaceFit,
} from '@vixd/records';
import type { IndexSmile, IndexSmiles } from './index-smiles.ts';
import { isWellQuoted } from './quoted-expiries.ts';
import { VxxSpreads } from './vxx-spreads.ts';

/** A product's own quotes beside the prices that VXX's surface gives them. */
export function compareWithIndex(
  own: SurfaceFit,
  smiles: IndexSmiles,
  vxx: SurfaceFit,
): RelativeSlice[] {
  const { spot } = own.localVol;
  if (spot === null) return [];
  const solver = new LocalVolSolver(vxx.localVol);
  const spreads = new VxxSpreads(vxx.smiles.slices, (t) => solver.forwardAt(t));
  return own.smiles.slices.flatMap((slice) => {
    const { expiry, t, forward, quotedAt } = slice;
    const index = smiles.get(expiry);
    if (!index) return [];
    const atmVol = isWellQuoted(slice) ? slice.atmVol : null;
    const indexAtmVol = index.smile.atmVol;
    const [ownError, vxxError] = [slice.atmVolError ?? null, spreads.atmErrorAt(expiry)];
    const hasErrors = atmVol !== null && ownError !== null && vxxError !== null;
    return {
      expiry,
      t,
      forward,
      quotedAt,
      atmVol,
      indexAtmVol,
      richness: atmVol === null ? null : atmVol / indexAtmVol - 1,
      richnessError: hasErrors ? Math.hypot(ownError, atmVol * vxxError) / indexAtmVol : null,
      volError: index.volError,
      extrapolated: !spreads.covers(expiry),
      quotes: compareQuotes(slice, spot, index, spreads),
    };
  });
}

function compareQuotes(
  slice: Slice,
  spot: number,
  index: IndexSmile,
  spreads: VxxSpreads,
): RelativeQuote[] {
  const { expiry, t, forward, discount } = slice;
  const scored = new Set(scoredQuotes(slice));
  return slice.quotes.map((quote) => {
    const { strike, right, bid, ask, bidVol, askVol } = quote;
    const priceAt = (vol: number): number =>
      americanPrice({ spot, forward, strike, t, vol: Math.max(vol, 0), right, discount });
    const indexVol = index.smile.volAt(strike / forward);
    const indexPrice = priceAt(indexVol);
    const { factors, ...source } = spreads.at(expiry, index, strike / forward);
    const band = factors && {
      bid: priceAt(factors.bid * indexVol - index.volError),
      ask: priceAt(factors.ask * indexVol + index.volError),
    };
    const excluded = slice.excluded.some((one) => one.strike === strike && one.right === right);
    const { signal, edge } =
      band && !excluded ? signalOf({ bid, ask }, band) : { signal: null, edge: null };
    return {
      strike,
      right,
      bid,
      ask,
      bidVol,
      askVol,
      indexPrice,
      indexVol,
      indexBid: band?.bid ?? null,
      indexAsk: band?.ask ?? null,
      priceGap: (bid + ask) / 2 - indexPrice,
      volGap: bidVol === null || askVol === null ? null : (bidVol + askVol) / 2 - indexVol,
      signal,
      edge,
      jumpsMayExplain: signal === signalOfJumps(index.leverage),
      ...source,
      excluded,
      scored: scored.has(quote),
    };
  });
}

function signalOf(
  own: { bid: number; ask: number },
  index: { bid: number; ask: number },
): Pick<RelativeQuote, 'signal' | 'edge'> {
  if (own.bid > index.ask) return { signal: 'rich', edge: own.bid - index.ask };
  if (own.ask < index.bid) return { signal: 'cheap', edge: index.bid - own.ask };
  return { signal: 'within', edge: 0 };
}

/**
 * A local volatility reaches VXX's call skew by many small moves. One jump of the same size costs
 * an inverse product more than those would, and earns a leveraged one less.
 */
function signalOfJumps(leverage: number): 'rich' | 'cheap' | undefined {
  if (leverage === 1) return undefined;
  return leverage < 1 ? 'rich' : 'cheap';
}
