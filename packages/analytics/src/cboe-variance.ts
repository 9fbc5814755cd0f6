/** The variance of one expiry, and of 30 days, as in Cboe's VIX white paper. */
import { pairsOf, quotesOf, type ListedExpiry } from '@vixd/chains';
import { isTwoSided, type OptionQuote } from '@vixd/market';
import { sumBeyond } from './missing-variance.ts';
import { sumAboveAsks, sumAcrossGaps, sumOver, type Contribution } from './overstated-variance.ts';

export const THIRTY_DAYS = 30 / 365;

/** Bids die out at a few ticks. A wing that ends above this has lost quotes that it should have. */
const MOST_AT_THE_END = 0.25;

export interface ExpiryVariance {
  t: number;
  forward: number;
  source: 'parity' | 'curve';
  variance: number;
  strikes: number;
  /** The estimated share of the whole variance that lies beyond the listed strikes. */
  missing: number;
  /** The shares of it that come of mids which other asks undercut, and of gaps between strikes. */
  overstated: () => { byQuotes: number; byGaps: number };
}

/** `curveForward` serves a chain that lists only options out of the money, which imply no forward. */
export function expiryVariance(
  chain: ListedExpiry,
  curveForward?: number,
): ExpiryVariance | { reason: string } {
  const { t } = chain;
  const growth = 1 / chain.discount;
  const parity = parityForward(chain, growth);
  const forward = parity ?? curveForward;
  if (forward === undefined) return { reason: 'no strike has both a call and a put' };
  const centre = centreOf(chain, forward, growth);
  if (!centre) return { reason: 'no put is quoted below the forward' };

  const { strike } = centre;
  const puts = quotesOf(chain, 'put').filter((quote) => quote.strike < strike);
  const calls = quotesOf(chain, 'call').filter((quote) => quote.strike > strike);
  const [lower, upper] = [wing(puts.toReversed()), wing(calls)];
  const strip = [...lower.toReversed(), centre, ...upper];
  const variance = (2 * growth * sumOver(strip) - (forward / strike - 1) ** 2) / t;
  if (upper.length === 0 || !(variance > 0)) return { reason: 'too few strikes have bids' };
  const source = parity === undefined ? 'curve' : 'parity';
  const centrePut = { ...centre, price: centre.price - (forward - strike) / growth / 2 };
  const [putWing, callWing] = [[centrePut, ...lower], upper];
  const unlisted =
    (isCutShort(puts.at(0), putWing) ? sumBeyond(putWing, chain, { forward, right: 'P' }) : 0) +
    (isCutShort(calls.at(-1), callWing) ? sumBeyond(callWing, chain, { forward, right: 'C' }) : 0);
  const beyond = (2 * growth * unlisted) / t;
  // The centre is the mean of a put and a call, so it lacks half of what parity adds to a put.
  const toCall = (at: number): number =>
    at > strike ? 0 : (forward - at) / growth / (at === strike ? 2 : 1);
  const shareOf = (sum: number): number => (2 * growth * sum) / t / variance;
  return {
    t,
    forward,
    source,
    variance,
    strikes: strip.length,
    missing: beyond / (variance + beyond),
    overstated: () => ({
      byQuotes: shareOf(sumAboveAsks(strip, toCall)),
      byGaps: shareOf(sumAcrossGaps(strip)),
    }),
  };
}

/** Total variance is linear in time between two expiries. Null if extrapolating makes it negative. */
export function thirtyDayIndex(
  near: Pick<ExpiryVariance, 't' | 'variance'>,
  next: Pick<ExpiryVariance, 't' | 'variance'>,
): { level: number; nearShare: number } | null {
  const nearWeight = (next.t - THIRTY_DAYS) / (next.t - near.t);
  const nearPart = nearWeight * near.t * near.variance;
  const total = nearPart + (1 - nearWeight) * next.t * next.variance;
  if (!(total > 0)) return null;
  return { level: 100 * Math.sqrt(total / THIRTY_DAYS), nearShare: nearPart / total };
}

function parityForward(chain: ListedExpiry, growth: number): number | undefined {
  const pairs = pairsOf(chain).filter(({ call, put }) => isTwoSided(call) && isTwoSided(put));
  if (pairs.length === 0) return undefined;
  const { call, put } = pairs.reduce((best, pair) => (gapOf(pair) < gapOf(best) ? pair : best));
  return call.strike + growth * (mid(call) - mid(put));
}

/** The put and call averaged at the highest strike up to the forward. Parity gives a missing call. */
function centreOf(chain: ListedExpiry, forward: number, growth: number): Contribution | undefined {
  const put = quotesOf(chain, 'put').findLast(
    ({ strike, ask }) => strike <= forward && ask !== undefined,
  );
  if (!put) return undefined;
  const { strike } = put;
  const call = quotesOf(chain, 'call').find(
    (quote) => quote.strike === strike && isTwoSided(quote),
  );
  const callPrice = call ? mid(call) : mid(put) + (forward - strike) / growth;
  const price = (mid(put) + callPrice) / 2;
  return { strike, price, ask: price + ((put.ask ?? 0) - mid(put)) };
}

/** Walks away from the money, skipping a strike with no bid and stopping at two in a row. */
function wing(outward: OptionQuote[]): Contribution[] {
  const taken: Contribution[] = [];
  let unbid = 0;
  for (const quote of outward) {
    unbid = quote.bid === undefined ? unbid + 1 : 0;
    if (unbid === 2) break;
    if (isTwoSided(quote)) taken.push({ strike: quote.strike, price: mid(quote), ask: quote.ask });
  }
  return taken;
}

/** A wing that fades into strikes with no bid is whole, by Cboe's rule. */
function isCutShort(outermost: OptionQuote | undefined, taken: Contribution[]): boolean {
  const end = taken[taken.length - 1];
  return outermost === undefined || outermost.strike === end.strike || end.price > MOST_AT_THE_END;
}

function gapOf({ call, put }: { call: OptionQuote; put: OptionQuote }): number {
  return Math.abs(mid(call) - mid(put));
}

function mid({ bid = 0, ask = 0 }: OptionQuote): number {
  return (bid + ask) / 2;
}
