import { blackImpliedVol } from '@vixd/numerics';
import type { FittedQuote, Slice } from '@vixd/records';
import { runQuantLib } from '../quantlib.ts';
import { percentile } from '../report.ts';

const RUNS = 5;

/** QuantLib's median time, and our slices with its prices in place of ours. */
export function fitWithQuantLib(spot: number, slices: Slice[]): { ms: number; slices: Slice[] } {
  const given = slices.map((slice) => ({ ...slice, quotes: oneForEachStrike(slice) }));
  const input = given.map((slice) => {
    // QuantLib counts whole days, so it is given the volatilities that make the same prices on those.
    const days = Math.max(Math.round(365 * slice.t), 1);
    return {
      days,
      forward: slice.forward,
      strikes: slice.quotes.map(({ strike }) => strike),
      vols: slice.quotes.map((quote) => midVol(quote, { ...slice, t: days / 365 })),
    };
  });
  const { ms, calls } = runQuantLib<{ ms: number[]; calls: number[][] }>('andreasen_huge.py', {
    runs: RUNS,
    spot,
    slices: input,
  });
  return { ms: percentile(ms, 0.5), slices: given.map((slice, i) => repriced(slice, calls[i])) };
}

/** The share of the compared quotes inside bid and ask, and their mean distance from the mid. */
export function accuracyOf(slices: Slice[]): string {
  const errors: number[] = [];
  let inside = 0;
  for (const slice of slices) {
    for (const quote of oneForEachStrike(slice)) {
      if (quote.model >= quote.bid - 1e-9 && quote.model <= quote.ask + 1e-9) inside++;
      errors.push(100 * Math.abs((quote.modelVol ?? 0) - (midVol(quote, slice) ?? 0)));
    }
  }
  const meanError = errors.reduce((sum, error) => sum + error, 0) / errors.length;
  return `${inside}/${errors.length} inside, ${meanError.toFixed(2)} points`;
}

/** What both sides are scored on. QuantLib takes one mid a strike, and no bounds. */
function oneForEachStrike(slice: Slice): FittedQuote[] {
  const usable = slice.quotes.filter((quote) => quote.fitted && midVol(quote, slice) !== null);
  return usable.filter(
    (quote) =>
      (quote.right === 'P') === quote.strike < slice.forward ||
      !usable.some((other) => other !== quote && other.strike === quote.strike),
  );
}

function repriced(slice: Slice, calls: number[]): Slice {
  const { forward, t, discount } = slice;
  const quotes = slice.quotes.map((quote, i) => {
    const { strike, right } = quote;
    const model = discount * (right === 'C' ? calls[i] : calls[i] - forward + strike);
    const { vol } = blackImpliedVol({ price: model, forward, strike, t, right, discount });
    return { ...quote, model, modelVol: vol };
  });
  return { ...slice, quotes };
}

function midVol(
  { bid, ask, strike, right }: FittedQuote,
  { forward, t, discount }: Slice,
): number | null {
  return blackImpliedVol({ price: (bid + ask) / 2, forward, strike, t, right, discount }).vol;
}
