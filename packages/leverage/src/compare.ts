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
import { jumpAllowance } from './jump-allowance.ts';
import { isWellQuoted } from './quoted-expiries.ts';
import { VxxSpreads } from './vxx-spreads.ts';

type Sides = Pick<RelativeQuote, 'bid' | 'ask'>;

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
    const jumps = jumpAllowance(index);
    const jumpError = atmVol !== null && (atmVol - indexAtmVol) * jumps > 0 ? Math.abs(jumps) : 0;
    return {
      expiry,
      t,
      forward,
      quotedAt,
      atmVol,
      indexAtmVol,
      richness: atmVol === null ? null : atmVol / indexAtmVol - 1,
      richnessError: hasErrors
        ? Math.hypot(ownError, atmVol * vxxError) / indexAtmVol + jumpError
        : null,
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
    const bandWith = (jumps: number): Sides | undefined =>
      factors && {
        bid: priceAt(factors.bid * indexVol * (1 + Math.min(jumps, 0)) - index.volError),
        ask: priceAt(factors.ask * indexVol * (1 + Math.max(jumps, 0)) + index.volError),
      };
    const band = bandWith(jumpAllowance(index, strike / forward));
    const excluded = slice.excluded.some((one) => one.strike === strike && one.right === right);
    const { signal, edge } =
      band && !excluded ? signalOf({ bid, ask }, band) : { signal: null, edge: null };
    const isOffPrice =
      signal === 'within' && signalOf(quote, { bid: indexPrice, ask: indexPrice }).edge;
    const jumpless = isOffPrice ? bandWith(0) : undefined;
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
      jumpsMayExplain: jumpless !== undefined && signalOf(quote, jumpless).signal !== 'within',
      ...source,
      excluded,
      scored: scored.has(quote),
    };
  });
}

function signalOf(own: Sides, index: Sides): Pick<RelativeQuote, 'signal' | 'edge'> {
  if (own.bid > index.ask) return { signal: 'rich', edge: own.bid - index.ask };
  if (own.ask < index.bid) return { signal: 'cheap', edge: index.bid - own.ask };
  return { signal: 'within', edge: 0 };
}
