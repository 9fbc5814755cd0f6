import { blackPrice, createRandom } from '@vixd/numerics';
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
    ['three months', options(0.25, 0.6), 60],
    ['thirty months, at ordinary borrow costs', options(2.5, 0.05), 30],
    ['thirty months, at borrow costs up to 60%', options(2.5, 0.6), 60],
  ])('are within a quarter of a cent of a binomial tree out to %s', (_, cases, numRuns) => {
    fc.assert(
      fc.property(cases, (option) => {
        expect(Math.abs(americanPrice(option) - treePrice(option, 1500))).toBeLessThan(0.0025);
      }),
      { seed: 1, numRuns },
    );
  });

  it('tend to the perpetual put (Merton 1973)', () => {
    const [rate, vol, t] = [0.1, 0.3, 60];
    const power = (2 * rate) / vol ** 2;
    const boundary = (20 * power) / (1 + power);
    const discount = Math.exp(-rate * t);
    const put = { spot: 20, forward: 20 / discount, strike: 20, t, vol, discount };
    const perpetual = (20 - boundary) * (boundary / 20) ** power;
    expect(americanPrice({ ...put, right: 'P' })).toBeCloseTo(perpetual, 2);
  });

  it.each(['C', 'P'] as const)('have no step or kink at the boundary of a %s', (right) => {
    const terms = { strike: 20, t: 1, vol: 0.7, discount: 0.95, right };
    const growth = right === 'C' ? 0.75 : 1.04;
    const price = (spot: number) => americanPrice({ ...terms, spot, forward: growth * spot });
    for (let spot = 4; spot < 50; spot += 0.02) {
      const gamma = (price(spot + 0.02) - 2 * price(spot) + price(spot - 0.02)) / 0.02 ** 2;
      expect(gamma).toBeGreaterThan(-0.005);
      expect(gamma).toBeLessThan(0.12);
    }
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
      { seed: 2, numRuns: 1000 },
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

  it('have the same premium whatever was priced before, even more than the table holds', () => {
    const random = createRandom(1);
    const options = Array.from({ length: 25_000 }, () => {
      const t = Math.exp(-6 * random.uniform());
      const [rate, borrow] = [0.1 * random.uniform(), random.uniform() ** 3];
      const [forward, discount] = [20 * Math.exp((rate - borrow) * t), Math.exp(-rate * t)];
      const vol = Math.exp(1 - 5 * random.uniform());
      return { spot: 20, strike: 20, t, vol, forward, discount, right: 'P' as const };
    });
    const first = options.map(earlyExercisePremium).slice(0, 500);
    expect(Math.max(...first)).toBeGreaterThan(0.01);
    expect(options.slice(0, 500).reverse().map(earlyExercisePremium)).toEqual(first.reverse());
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
