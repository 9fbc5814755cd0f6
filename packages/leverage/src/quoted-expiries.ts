import type { FittedQuote, Slice } from '@vixd/records';

/** A level, a slope and a bend take three strikes. */
const LEAST_STRIKES = 3;
/** With this many expiries a product has a term structure of its own. */
const ENOUGH_EXPIRIES = 4;

/** The quotes that shape a slice's smile, one to a strike. */
export function shapingQuotes({ quotes }: Slice): FittedQuote[] {
  const fitted = quotes.filter(({ fitted, askVol, modelVol }) => fitted && askVol && modelVol);
  return fitted.filter(({ strike }, i) => strike !== fitted[i - 1]?.strike);
}

export function isWellQuoted(slice: Slice): boolean {
  return shapingQuotes(slice).length >= LEAST_STRIKES;
}

/** Whether a product's own quotes suffice, or VXX's have no expiry to add to them. */
export function quotesSuffice(own: readonly Slice[], vxx: readonly Slice[]): boolean {
  const expiries = own.filter(isWellQuoted).map(({ expiry }) => expiry);
  return expiries.length >= ENOUGH_EXPIRIES || vxx.every(({ expiry }) => expiries.includes(expiry));
}
