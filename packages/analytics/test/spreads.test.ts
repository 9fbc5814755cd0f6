import fc from 'fast-check';
import { expect, it } from 'vitest';
import { findSpreads } from '../src/arbitrage/spreads.ts';
import { option } from './chains.ts';

const STRIKES = [10, 11, 13, 16, 20, 25, 25.5, 40];
const DISCOUNT = 0.97;

it.each(['C', 'P'])('finds every spread of %s that a search of all pairs finds', (right) => {
  const cents = fc.option(fc.integer({ min: 1, max: 900 }), { nil: undefined });
  const chain = fc.array(fc.tuple(cents, cents), { minLength: 8, maxLength: 8 });
  const payoff = (strike, level) => Math.max(right === 'C' ? level - strike : strike - level, 0);
  let total = 0;
  const property = fc.property(chain, (prices) => {
    const quotes = prices.map(([bid, width], index) =>
      option(`${STRIKES[index]}${right}`, bid && bid / 100, width && ((bid ?? 0) + width) / 100),
    );
    const expected = quotes.flatMap((sold) =>
      quotes.flatMap((bought) => {
        const owed = [0, 100].map(
          (level) => payoff(sold.strike, level) - payoff(bought.strike, level),
        );
        const profit = sold.bid - bought.ask - DISCOUNT * Math.max(...owed);
        return profit >= 0.001 ? [[bought.strike, sold.strike]] : [];
      }),
    );
    const found = findSpreads(quotes, DISCOUNT);
    expect(found.map(({ positions }) => positions.map(([quote]) => quote.strike))).toEqual(
      expected,
    );
    total += expected.length;
  });
  fc.assert(property, { seed: 5, numRuns: 200 });
  expect(total).toBeGreaterThan(200);
});
