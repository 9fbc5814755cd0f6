import { blackPrice } from '@vixd/numerics';
import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import {
  americanPrice,
  earlyExerciseCurve,
  earlyExercisePremium,
  type AmericanOption,
} from '../src/index.ts';
import { treePrice } from './markets.ts';

const between = (min: number, max: number) =>
  fc.integer({ min: 0, max: 1000 }).map((n) => min + ((max - min) * n) / 1000);

const options = (maxYears: number, maxBorrow = 0.4) =>
  fc
    .record({
      strike: between(5, 60),
      t: between(0.002, maxYears),
      vol: between(0.3, 2),
      rate: between(0, 0.06),
      borrow: between(-0.02, maxBorrow),
      right: fc.constantFrom('C' as const, 'P' as const),
    })
    .map(({ rate, borrow, ...terms }): AmericanOption => ({
      ...terms,
      spot: 20,
      forward: 20 * Math.exp((rate - borrow) * terms.t),
      discount: Math.exp(-rate * terms.t),
    }));

describe('American options', () => {
  it.each([
    ['a year, at ordinary borrow costs', options(1, 0.05)],
    ['three months, at up to 40%', options(0.25)],
  ])('agree with a binomial tree out to %s', (_, cases) => {
    fc.assert(
      fc.property(cases, (option) => {
        const price = americanPrice(option);
        const allowed = 0.01 + 0.1 * earlyExercisePremium(option);
        expect(Math.abs(price - treePrice(option))).toBeLessThan(allowed);
      }),
      { seed: 1, numRuns: 300 },
    );
  });

  it('are worth at least the European option and exercise, and at most what they can pay', () => {
    fc.assert(
      fc.property(options(2.5), (option) => {
        const { spot, forward, strike, right } = option;
        const price = americanPrice(option);
        expect(price).toBeGreaterThanOrEqual(blackPrice(option));
        expect(price).toBeGreaterThanOrEqual(
          (right === 'C' ? spot - strike : strike - spot) - 1e-9,
        );
        expect(price).toBeLessThanOrEqual(right === 'C' ? Math.max(spot, forward) : strike);
      }),
      { seed: 2, numRuns: 5000 },
    );
  });

  it('have the same premium along a curve as one by one', () => {
    fc.assert(
      fc.property(options(1), between(10, 40), (option, spot) => {
        const moved = { ...option, spot, forward: (option.forward * spot) / option.spot };
        expect(earlyExerciseCurve(option)(spot)).toBeCloseTo(earlyExercisePremium(moved), 6);
      }),
      { seed: 3, numRuns: 300 },
    );
  });

  it('have no premium where waiting costs nothing', () => {
    const terms = { spot: 20, strike: 18, t: 0.5, vol: 0.8 };
    expect(earlyExercisePremium({ ...terms, right: 'C', forward: 20 / 0.98, discount: 0.98 })).toBe(
      0,
    );
    expect(earlyExercisePremium({ ...terms, right: 'P', forward: 19, discount: 1 })).toBe(0);
  });

  it('are worth their exercise value with no time left', () => {
    const terms = { spot: 20, forward: 20, strike: 25, t: 0, vol: 0.8, discount: 1 };
    expect(americanPrice({ ...terms, right: 'P' })).toBe(5);
  });
});
