import { isTwoSided, type Instant, type OptionQuote } from '@vixd/market';
import { blackGreeks, blackImpliedVol } from '@vixd/numerics';
import type { ListedExpiry, StrikeRow } from './listed-expiry.ts';
import { widthTest } from './wide-quotes.ts';

/** What one strike says of the forward. */
export interface Synthetic {
  low: number;
  high: number;
  /** Its best guess. A lone call near the money has none: it only bounds the forward. */
  centre: number | undefined;
  isWide: boolean;
  time: Instant;
}

/** The early-exercise premium of a row's call, less that of its put. */
export type PremiumGap = (row: StrikeRow) => number;

type Offered = OptionQuote & { ask: number };

/** Keeps a locked market from taking all the weight. */
export const MIN_HALF_WIDTH = 0.005;
/** The market funds at other rates than the bill's, which tells most on far strikes. */
const RATE_UNCERTAINTY = 0.02;
/** A call is all but a forward when its strike, or else its put, is under this share of the forward. */
const DEEP = { strike: 0.65, put: 0.025 };
/**
 * VIX's smile falls toward low strikes at least in proportion, so a put is taken to trade under the
 * ask volatility at the money times its strike over the forward, within these limits.
 */
const PUT_VOL = { least: 1, most: 10 };

/** Each strike's band of forwards: by put-call parity, or from its call where the put says nothing. */
export function syntheticForwards(listed: ListedExpiry, premiumGap?: PremiumGap): Synthetic[] {
  const isWide = widthTest(listed);
  const synthetics: Synthetic[] = [];
  let loneCalls: LoneCalls | undefined;
  for (const row of listed.rows) {
    const { strike, call, put } = row;
    if (!isOffered(call)) continue;
    const level = strike + (call.bid ?? 0) - (put?.bid ?? 0);
    if (level <= 0) continue;
    const isCallWide = isWide(call, level);
    const isPutWide = isOffered(put) && isWide(put, level);
    if (isOffered(put) && (call.bid !== undefined || put.bid !== undefined)) {
      const pair = fromPair(listed, call, put, premiumGap?.(row) ?? 0, isCallWide || isPutWide);
      if (pair) synthetics.push(pair);
    }
    if (isTwoSided(call) && (!isOffered(put) || (isPutWide && !isCallWide))) {
      const lone = (loneCalls ??= new LoneCalls(listed)).read(
        call,
        premiumGap?.(row) ?? 0,
        isCallWide,
      );
      if (lone) synthetics.push(lone);
    }
  }
  return synthetics;
}

function isOffered(quote?: OptionQuote): quote is Offered {
  return quote?.ask !== undefined;
}

function fromPair(
  { t, discount }: ListedExpiry,
  call: Offered,
  put: Offered,
  gap: number,
  isWide: boolean,
): Synthetic | undefined {
  const low = ((call.bid ?? 0) - put.ask - gap) / discount;
  const high = (call.ask - (put.bid ?? 0) - gap) / discount;
  const middle = (low + high) / 2;
  const halfWidth =
    Math.max((high - low) / 2, MIN_HALF_WIDTH) + RATE_UNCERTAINTY * t * Math.abs(middle);
  const centre = call.strike + middle;
  const time = Math.max(call.time, put.time);
  return centre > 0
    ? { centre, low: centre - halfWidth, high: centre + halfWidth, time, isWide }
    : undefined;
}

/**
 * Chains of calls alone are common. A call's ask caps the forward, since no put is worth less than
 * nothing, and its bid props it up, since no put is worth more than its volatility allows.
 */
class LoneCalls {
  readonly #listed: ListedExpiry;
  /** The lowest cap of all. Calls struck above it are out of the money, and say nothing. */
  readonly #cap: number;
  readonly #atmVol: number;

  constructor(listed: ListedExpiry) {
    const { rows, t, discount } = (this.#listed = listed);
    const calls = rows.map(({ call }) => call).filter(isOffered);
    const caps = calls.map(({ strike, ask }) => strike + ask / discount).sort((a, b) => a - b);
    // The lowest alone may be a wild quote.
    const forward = (this.#cap = caps.at(1) ?? caps[0]);
    const vols = calls
      .filter(({ strike }) => strike <= forward)
      .slice(-2)
      .map(({ strike, ask: price }) => {
        const { vol } = blackImpliedVol({ price, forward, strike, t, right: 'C', discount });
        return vol ?? (price < discount * forward ? 0 : PUT_VOL.most);
      });
    this.#atmVol = Math.min(...vols, PUT_VOL.most);
  }

  read(
    { strike, bid, ask, time }: Offered & { bid: number },
    premium: number,
    isWide: boolean,
  ): Synthetic | undefined {
    const { t, discount } = this.#listed;
    const price = (bid - premium) / discount;
    if (strike >= this.#cap || price <= 0) return undefined;
    const vol = Math.max((this.#atmVol * strike) / this.#cap, PUT_VOL.least);
    // Newton's method for the forward at which the dearest volatility gives the bid.
    let low = strike + price;
    for (let pass = 0; pass < 4; pass++) {
      const call = blackGreeks({ forward: low, strike, t, vol, right: 'C' });
      low -= (call.price - price) / call.delta;
    }
    const dearestPut = strike + price - low;
    const centre = strike + ((bid + ask) / 2 - premium) / discount;
    const high = Math.max(strike + (ask - premium) / discount, centre + MIN_HALF_WIDTH);
    const isDeep = strike <= DEEP.strike * (strike + price) || dearestPut <= DEEP.put * low;
    low = Math.min(low, centre - MIN_HALF_WIDTH);
    return { centre: isDeep ? centre : undefined, low, high, time, isWide };
  }
}
