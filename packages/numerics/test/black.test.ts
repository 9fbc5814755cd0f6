import { describe, expect, it } from 'vitest';
import { blackGreeks, blackImpliedVol, blackPrice, createRandom } from '../src/index.ts';

/** From mpmath, with 60 digits. */
const PRICES = [
  { forward: 20, strike: 20, t: 1, vol: 0.8, right: 'C', price: 6.216869664412967 },
  { forward: 20, strike: 20.001, t: 1e-5, vol: 0.05, right: 'C', price: 0.0008241541309178857 },
  {
    forward: 15,
    strike: 60,
    t: 0.005479452054794521,
    vol: 0.9,
    right: 'C',
    price: 1.725781256475329e-97,
  },
  { forward: 18, strike: 10, t: 0.02, vol: 0.5, right: 'P', price: 5.196839939890101e-18 },
  { forward: 18, strike: 150, t: 0.5, vol: 1.4, right: 'C', price: 0.26860779888048597 },
  { forward: 25, strike: 24, t: 4, vol: 3, right: 'P', price: 23.93387007227621 },
  { forward: 30, strike: 12, t: 0.25, vol: 1.1, right: 'C', price: 18.20147840008282 },
] as const;

describe("Black's formula", () => {
  it.each(PRICES)('prices $right $strike on $forward to rounding error', (option) => {
    expect(Math.abs(blackPrice(option) / option.price - 1)).toBeLessThan(1e-12);
  });

  it('prices an option with 17 hours left', () => {
    const option = { forward: 20, strike: 20, t: 17 / 24 / 365, vol: 1.5, right: 'C' } as const;
    expect(blackPrice(option)).toBeCloseTo(0.527138, 6);
  });

  it('gives the discounted intrinsic value when no time or volatility is left', () => {
    const put = { forward: 15, strike: 20, right: 'P', discount: 0.9 } as const;
    expect(blackPrice({ ...put, t: 0, vol: 1 })).toBe(4.5);
    expect(blackGreeks({ ...put, t: 1, vol: 0 })).toMatchObject({
      price: 4.5,
      delta: -0.9,
      vega: 0,
    });
  });

  it.each(['C', 'P'] as const)('has the slopes of its price as the greeks of a %s', (right) => {
    const option = { forward: 18, strike: 22, t: 0.3, vol: 0.9, right, discount: 0.97 };
    const slope = (figure: 'price' | 'delta' | 'vega', input: 'forward' | 'vol' | 't') => {
      const at = (bump: number) =>
        blackGreeks({ ...option, [input]: option[input] + bump })[figure];
      return (at(1e-5) - at(-1e-5)) / 2e-5;
    };
    const greeks = blackGreeks(option);
    expect(greeks.delta).toBeCloseTo(slope('price', 'forward'), 7);
    expect(greeks.gamma).toBeCloseTo(slope('delta', 'forward'), 7);
    expect(greeks.vega).toBeCloseTo(slope('price', 'vol'), 7);
    expect(greeks.theta).toBeCloseTo(-slope('price', 't'), 7);
    expect(greeks.vanna).toBeCloseTo(slope('delta', 'vol'), 7);
    expect(greeks.volga).toBeCloseTo(slope('vega', 'vol'), 7);
  });
});

describe('the implied volatility', () => {
  it.each(PRICES)('recovers $vol from the exact price of $right $strike', (option) => {
    expect(Math.abs(blackImpliedVol(option).vol! - option.vol)).toBeLessThan(1e-12);
  });

  it.each(['C', 'P'] as const)('is 0.9 for the %s struck at the future', (right) => {
    const option = { price: 1.847719, forward: 18, strike: 18, t: 30 / 365, right };
    expect(blackImpliedVol(option).vol).toBeCloseTo(0.9, 6);
  });

  it('has no cap', () => {
    const call = { price: 0.05, forward: 15, strike: 60, t: 2 / 365, right: 'C' } as const;
    expect(blackImpliedVol(call).vol).toBeCloseTo(7.89355, 6);
  });

  it('is exact to 1e-12 from minutes to years, and from 1% to 2,000%', () => {
    const { uniform, normal } = createRandom(1);
    let worst = 0;
    for (let trial = 0; trial < 100_000; trial++) {
      const t = 10 ** (0.5 - 6 * uniform());
      const vol = Math.min(10 ** (3.3 * uniform() - 2), 6 / Math.sqrt(t));
      const strike = 20 * Math.exp(6 * uniform() * normal() * vol * Math.sqrt(t));
      const option = { forward: 20, strike, t, right: strike > 20 ? 'C' : 'P' } as const;
      const implied = blackImpliedVol({ ...option, price: blackPrice({ ...option, vol }) });
      worst = Math.max(worst, Math.abs(implied.vol! - vol));
    }
    expect(worst).toBeLessThan(1e-12);
  });

  it.each([
    [{ price: 3 }, 'at-or-below-intrinsic'],
    [{ price: 2.5 }, 'at-or-below-intrinsic'],
    [{ price: 3.1, forward: 18.1, strike: 15 }, 'at-or-below-intrinsic'],
    [{ price: 0.3, forward: 15.299999999999999, strike: 15 }, 'at-or-below-intrinsic'],
    [{ price: 0, strike: 25 }, 'at-or-below-intrinsic'],
    [{ price: 18 }, 'above-maximum'],
    [{ t: 0 }, 'expired'],
    [{ price: NaN }, 'invalid-input'],
    [{ forward: 0 }, 'invalid-input'],
  ])('says why %j has none', (change, reason) => {
    const call = { price: 4, forward: 18, strike: 15, t: 0.1, right: 'C', ...change } as const;
    expect(blackImpliedVol(call)).toEqual({ vol: null, reason });
  });
});
