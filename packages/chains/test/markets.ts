import { snapshotOf, standardCalendar, type Quote, type Right } from '@vixd/market';
import { blackPrice, intrinsicValue } from '@vixd/numerics';
import type { AmericanOption } from '../src/index.ts';

/** 09:30 in New York, so that VIX expiries are whole days away. */
export const NOW = Date.parse('2025-04-21T13:30:00Z');
export const calendar = standardCalendar;

export function option(
  symbol: string,
  expiry: string,
  strike: number,
  right: Right,
  price: number,
  halfSpread = 0.02,
): Quote {
  const bid = price > halfSpread ? price - halfSpread : undefined;
  return { kind: 'option', symbol, time: NOW, expiry, strike, right, bid, ask: price + halfSpread };
}

export function future(expiry: string, last: number, time = NOW): Quote {
  return { kind: 'future', symbol: 'VX', time, expiry, last };
}

export function marketOf(quotes: Quote[], rate = 0) {
  return snapshotOf(quotes, { rate })!;
}

/**
 * The slow, independent method: a Cox-Ross-Rubinstein tree, averaged over an odd and an even depth.
 * The same tree prices the European option, so that their common error cancels in the premium.
 */
export function treePrice(terms: AmericanOption, depth = 400) {
  const premium = (steps: number) =>
    priceOnTree(terms, steps, true) - priceOnTree(terms, steps, false);
  const held = blackPrice(terms) + (premium(depth) + premium(depth + 1)) / 2;
  return Math.max(held, intrinsicValue(terms.spot, terms.strike, terms.right));
}

function priceOnTree(
  { spot, forward, strike, t, vol, right, discount }: AmericanOption,
  depth: number,
  isAmerican: boolean,
) {
  const up = Math.exp(vol * Math.sqrt(t / depth));
  const chance = ((forward / spot) ** (1 / depth) - 1 / up) / (up - 1 / up);
  const stepDiscount = discount ** (1 / depth);
  const sign = right === 'C' ? 1 : -1;
  const values = new Float64Array(depth + 2);
  for (let step = depth; step >= 0; step--) {
    for (let node = 0, level = spot / up ** step; node <= step; node++, level *= up * up) {
      const held = stepDiscount * (chance * values[node + 1] + (1 - chance) * values[node]);
      const payoff = sign * (level - strike);
      values[node] = (isAmerican || step === depth) && payoff > held ? payoff : held;
    }
  }
  return values[0];
}
