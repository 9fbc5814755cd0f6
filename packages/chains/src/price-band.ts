import type { OptionQuote } from '@vixd/market';
import { earlyExercisePremium } from './american/premium.ts';
import type { ListedExpiry } from './listed-expiry.ts';
import { midVol } from './carried-forwards.ts';
import { widthTest } from './wide-quotes.ts';

/** A quote as bounds on the undiscounted European call of its strike. */
export interface PriceBand {
  quote: OptionQuote;
  /** Its place among the rows of its expiry. */
  row: number;
  strike: number;
  /** With no bid, the call's intrinsic value or less. */
  low: number;
  high: number;
  /** Whether it only bounds the price, and gives way to tight quotes. */
  isWide: boolean;
}

/** Within this share of the forward, either right may count as the one out of the money. */
const AT_THE_MONEY = 0.015;
/**
 * SPX's options in the money are far wider than its smile is certain, and often stale. So they take no
 * part on a side of the forward that has this many bids out of the money.
 */
const ENOUGH_BIDS = 3;

/**
 * The quotes that a fit answers for, in order of strike: those out of the money, and those in the
 * money that have no twin. `spot` is given for American options only.
 */
export function priceBands(listed: ListedExpiry, forward: number, spot?: number): PriceBand[] {
  const { rows, discount, spec } = listed;
  const bands: PriceBand[] = [];
  const isWide = widthTest(listed);
  const add = (quote: OptionQuote | undefined, row: number): boolean => {
    if (quote?.ask === undefined) return false;
    const { strike, right, bid = 0, ask } = quote;
    const premium = spot === undefined ? 0 : premiumAtMid(quote, listed, forward, spot);
    const shift = (right === 'P' ? forward - strike : 0) - premium / discount;
    const [low, high] = [bid / discount + shift, ask / discount + shift];
    bands.push({ quote, row, strike, low, high, isWide: isWide(quote, forward) });
    return true;
  };
  const isEquity = spec.complex === 'equity';
  const isCovered = (right: 'call' | 'put'): boolean =>
    isEquity &&
    rows.filter((row) => row.strike < forward === (right === 'put') && row[right]?.bid).length >=
      ENOUGH_BIDS;
  const [hasPuts, hasCalls] = [isCovered('put'), isCovered('call')];
  for (let row = 0; row < rows.length; row++) {
    const { strike, call, put } = rows[row];
    if (strike < forward ? hasPuts : hasCalls) {
      add(strike < forward ? put : call, row);
    } else if (Math.abs(strike - forward) < AT_THE_MONEY * spec.moveSize * forward) {
      add(call, row);
      add(put, row);
    } else if (!add(strike < forward ? put : call, row)) {
      add(strike < forward ? call : put, row);
    }
  }
  return bands;
}

/** The premium at the volatility whose American price is the mid, by fixed-point iteration. */
function premiumAtMid(
  quote: OptionQuote,
  listed: ListedExpiry,
  forward: number,
  spot: number,
): number {
  const { strike, right } = quote;
  const { t, discount } = listed;
  let premium = 0;
  for (let pass = 0; pass < 4; pass++) {
    const vol = midVol(quote, listed, forward, premium);
    const previous = premium;
    premium = earlyExercisePremium({ spot, forward, strike, t, vol, right, discount });
    if (Math.abs(premium - previous) < 0.005) break;
  }
  return premium;
}
