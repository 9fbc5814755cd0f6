import type { FittedQuote, Slice } from '@vixd/records';

/** How far a smile is taken to stray from its fit, as a share of the volatility, per deviation of strike. */
const STRAY = 0.05;
const PRECISION = 1e5;

/**
 * Gives each fitted volatility its error bar, and returns the one at the money. A quote holds the
 * volatility at its strike to within the further of its bid and ask. It holds its neighbours' too,
 * ever more loosely, so a wide quote between tight ones has a small error and a far wing a large one.
 */
export function addErrorBars({ quotes, forward, t, atmVol }: Slice): number | null {
  const perLogStrike = STRAY / Math.sqrt(t);
  const places = quotes.map(({ strike }) => perLogStrike * Math.log(strike / forward));
  const errors = quotes.map(ownError);
  for (let i = 1; i < quotes.length; i++) {
    errors[i] = Math.min(errors[i], errors[i - 1] + places[i] - places[i - 1]);
  }
  let atTheMoney = Infinity;
  for (let i = quotes.length - 1; i >= 0; i--) {
    if (i > 0) errors[i - 1] = Math.min(errors[i - 1], errors[i] + places[i] - places[i - 1]);
    atTheMoney = Math.min(atTheMoney, errors[i] + Math.abs(places[i]));
    quotes[i].volError = quotes[i].modelVol === null ? null : published(errors[i]);
  }
  return atmVol === null ? null : published(atTheMoney);
}

function ownError({ fitted, modelVol, bidVol, askVol }: FittedQuote): number {
  if (!fitted || modelVol === null || askVol === null) return Infinity;
  return Math.max(modelVol - (bidVol ?? 0), askVol - modelVol);
}

function published(error: number): number | null {
  return error < Infinity ? Math.ceil(error * PRECISION) / PRECISION : null;
}
