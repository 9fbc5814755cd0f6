import type { ComparedEtpQuote, ComparedEtpSlice, ComparedQuote } from '@vixd/records';
import type { FittedQuote, Models, Slice } from '@vixd/records';
import { evenly, sampleOfSlices } from './joint/targets.ts';
import type { Mark } from './score.ts';
import type { Trial } from './trial.ts';
import { holdingsBetween, isScored, type VixMarket } from './vix-market.ts';

export function vixSlicesOf(slices: Slice[], trials: Trial[]): Models['VIX']['slices'] {
  return slices.map(({ expiry, t, forward, atmVol, quotes }, i) => ({
    expiry,
    t,
    forward,
    atmVol,
    quotes: quotes.map((quote, j) =>
      besideMarks(
        quote,
        trials.map(({ marks }) => marks?.VIX[i][j]),
      ),
    ),
  }));
}

const SPX_STRIKES_SHOWN = 25;

/** Thousands of SPX quotes are scored, and the record shows a sample, with one root for each date. */
export function spxSlicesOf(slices: Slice[], trials: Trial[]): Models['VIX']['slices'] {
  const byDate = new Map(sampleOfSlices(slices).map((slice) => [slice.expiry, slice]));
  return [...byDate.values()].map((slice) => {
    const { expiry, t, forward, atmVol } = slice;
    const quotes = evenly([...slice.quotes.keys()], SPX_STRIKES_SHOWN).map((j) =>
      besideMarks(
        slice.quotes[j],
        trials.map(({ marks }) => marks?.SPX?.[slices.indexOf(slice)][j]),
      ),
    );
    return { expiry, t, forward, atmVol, quotes };
  });
}

export function etpSlicesOf(
  slices: Slice[],
  { trials, ranged, market }: { trials: Trial[]; ranged: Trial[]; market: VixMarket },
): ComparedEtpSlice[] {
  const quoted = new Set(market.smiles.map(({ expiry }) => expiry));
  return slices.map(({ expiry, t, forward, atmVol, quotes }, i) => ({
    expiry,
    t,
    forward,
    atmVol,
    extrapolated: holdingsBetween(market.holdings, 0, t).some(({ legs }) =>
      legs.some((leg) => !quoted.has(leg.expiry)),
    ),
    quotes: quotes.map((quote, j) => {
      const all = trials.map(({ marks }) => marks?.VXX?.[i][j]);
      return {
        ...besideMarks(quote, all),
        standardErrors: all.map((mark) => rounded(mark?.standardError)),
        range: rangeOf(ranged.flatMap(({ marks }) => marks?.VXX?.[i][j] ?? [])),
      };
    }),
  }));
}

function besideMarks(quote: FittedQuote, marks: (Mark | undefined)[]): ComparedQuote {
  const { strike, right, bid, ask, bidVol, askVol } = quote;
  return {
    strike,
    right,
    bid,
    ask,
    bidVol: rounded(bidVol),
    askVol: rounded(askVol),
    scored: isScored(quote),
    prices: marks.map((mark) => rounded(mark?.price)),
    vols: marks.map((mark) => rounded(mark?.vol)),
  };
}

function rangeOf(marks: Mark[]): ComparedEtpQuote['range'] {
  if (marks.length === 0) return null;
  const byPrice = marks.toSorted((a, b) => a.price - b.price);
  const [low, high] = [byPrice[0], byPrice[byPrice.length - 1]];
  return {
    low: round(low.price),
    high: round(high.price),
    lowVol: rounded(low.vol),
    highVol: rounded(high.vol),
  };
}

/** The record holds thousands of these figures, and further digits would triple its size. */
function round(value: number): number {
  return Math.round(value * 1e5) / 1e5;
}

function rounded(value: number | null | undefined): number | null {
  return value === null || value === undefined ? null : round(value);
}
