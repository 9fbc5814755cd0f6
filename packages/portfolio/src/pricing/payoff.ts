import { HOUR_MS, optionSpec, SPX_OPTIONS } from '@vixd/market';
import { intrinsicValue } from '@vixd/numerics';
import { expiryKey, type PointState } from '../market/market-state.ts';
import type { Market } from '../market/market.ts';
import type { Underlying } from '../market/underlying.ts';
import {
  settlesAt,
  type Future,
  type Instrument,
  type OptionTerms,
  type Share,
} from '../positions/instrument.ts';
import { linearRisk, type UnitRisk } from './unit-risk.ts';

export const NO_SMILE = 'its options have no fit, so on its last day it is at intrinsic value';
const AWAITS_FINAL = 'it has expired, and the last price stands in for the final settlement';
const FAR_FINAL =
  'its final settlement is far from the previous close, the index and the next future';
const CASH_SETTLED =
  "it has expired, and the index's level then stands in for its official settlement";
const EXERCISED = 'it expired in the money, and is assumed to have been exercised into shares';

/** From the close before an expiry to the latest settlement, across a change of the clocks. */
const LAST_DAY_MS = 25 * HOUR_MS;
/** A final settlement this many times off every price around it may be mistyped. */
const FAR_FACTOR = 1.3;
/** The clearing house exercises an option that is this far in the money, unless told not to. */
const EXERCISE_THRESHOLD = 0.01 - 1e-9;

/** What a contract is worth with no smile: one that has just expired, or is on its last day. */
export function payoffRisk(
  terms: Exclude<Instrument, Share>,
  market: Market,
): UnitRisk | undefined {
  if (terms.kind === 'future') {
    if (!terms.equity) return settledRisk(terms, market, (level) => level);
    const level = market.state.expiryPrices?.[expiryKey(SPX_OPTIONS.symbol, terms.expiry)];
    const hasSettled = level !== undefined && settlesAt(terms) <= market.state.time;
    return hasSettled ? { ...fixedRisk(level), caveat: CASH_SETTLED } : undefined;
  }
  const { symbol, expiry, root = symbol } = terms;
  const spec = optionSpec(symbol);
  const isOnFuture = spec.forward === 'future';
  const left = settlesAt(terms) - market.state.time;
  if (left > 0) {
    // A day's time value is most of what the S&P 500's options are worth.
    if (spec.complex === 'equity') return undefined;
    const underlying = market.underlying(isOnFuture ? expiry : symbol);
    if (left > LAST_DAY_MS || terms.kind !== 'vanilla' || 'reason' in underlying) return undefined;

    const price = intrinsicValue(underlying.level, terms.strike, terms.right);
    return { ...(price > 0 ? forwardRisk(terms, underlying) : fixedRisk(0)), caveat: NO_SMILE };
  }
  if (isOnFuture) return settledRisk(terms, market, (level) => payoffAt(terms, level, market));

  const level = market.state.expiryPrices?.[expiryKey(root, expiry)];
  const payoff = level === undefined ? undefined : payoffAt(terms, level, market);
  if (payoff === undefined) return undefined;
  if (spec.complex === 'equity') return { ...fixedRisk(payoff), caveat: CASH_SETTLED };
  if (terms.kind !== 'vanilla') return fixedRisk(payoff);
  if (payoff < EXERCISE_THRESHOLD) return fixedRisk(0);
  const shares = market.underlying(symbol);
  return 'reason' in shares ? undefined : { ...forwardRisk(terms, shares), caveat: EXERCISED };
}

function settledRisk(
  { expiry }: Future | OptionTerms,
  market: Market,
  priceAt: (level: number) => number | undefined,
): UnitRisk | undefined {
  const point = market.settledFuture(expiry);
  const price = point && priceAt(point.forward);
  if (price === undefined) return undefined;
  return { ...fixedRisk(price), caveat: settlementCaveat(point, market) };
}

function payoffAt(
  terms: Exclude<Instrument, Future | Share>,
  level: number,
  market: Market,
): number | undefined {
  const { strike, right } = terms;
  const plain = intrinsicValue(level, strike, right);
  switch (terms.kind) {
    case 'vanilla':
      return plain;
    case 'digital':
      return level > strike === (right === 'C') ? 1 : 0;
    case 'barrier': {
      const isBeyond = terms.direction === 'up' ? level >= terms.barrier : level <= terms.barrier;
      const isTouched = isBeyond || market.state.touched.includes(terms.id);
      return isTouched === (terms.knock === 'in') ? plain : 0;
    }
    case 'spread': {
      const far = market.settledFuture(terms.expiry)?.settlement?.later?.[terms.far];
      return far === undefined ? undefined : intrinsicValue(far - level, strike, right);
    }
  }
}

/** The underlying, bought or sold at the strike. */
function forwardRisk({ strike, right }: OptionTerms, underlying: Underlying): UnitRisk {
  const delta = right === 'C' ? 1 : -1;
  return {
    ...linearRisk(underlying),
    price: delta * (underlying.level - strike),
    exposures: [{ underlying, delta, gamma: 0, blackDelta: delta, blackGamma: 0 }],
  };
}

function fixedRisk(price: number): UnitRisk {
  const none = { vol: null, standardError: undefined, caveat: undefined };
  return { price, exposures: [], vega: 0, theta: 0, thetaToClose: 0, ...none };
}

function settlementCaveat(point: PointState | undefined, { state }: Market): string | undefined {
  if (!point?.settlement?.final) return AWAITS_FINAL;
  const next = state.curve.points.find(({ expiry }) => expiry > point.expiry);
  const gaps = [point.previousClose, state.curve.index, next?.forward].flatMap((level) =>
    level ? Math.abs(Math.log(point.forward / level)) : [],
  );
  return gaps.length > 0 && Math.min(...gaps) > Math.log(FAR_FACTOR) ? FAR_FINAL : undefined;
}
