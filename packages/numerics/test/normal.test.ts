import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { inverseNormalCdf, normalCdf, normalPdf } from '../src/index.ts';

/** From mpmath, with 60 digits. */
const CDF = [
  [-37.5, 4.605353009581955e-308],
  [-30.1, 2.4226672179857586e-199],
  [-20.25, 1.77619986494957e-91],
  [-12.3, 4.5287069561587846e-35],
  [-8.5, 9.479534822203318e-18],
  [-5.03, 2.452399180653701e-7],
  [-2.99, 0.0013948872354922494],
  [-1, 0.15865525393145705],
  [-0.03125, 0.4875350825656229],
  [0.7, 0.758036347776927],
  [4.4, 0.9999945874560923],
];

describe('the normal distribution', () => {
  it.each(CDF)('keeps full relative precision at %d', (x, expected) => {
    expect(Math.abs(normalCdf(x) / expected - 1)).toBeLessThan(1e-15);
  });

  it('reaches its limits', () => {
    expect([-Infinity, -50, 0, 50, Infinity].map(normalCdf)).toEqual([0, 0, 0.5, 1, 1]);
    expect([0, 0.5, 1].map(inverseNormalCdf)).toEqual([-Infinity, 0, Infinity]);
  });

  it('has the density as its slope', () => {
    for (let x = -9; x < 2; x += 0.37) {
      const slope = (normalCdf(x + 1e-5) - normalCdf(x - 1e-5)) / 2e-5;
      expect(slope / normalPdf(x)).toBeCloseTo(1, 7);
    }
  });

  it('gives the quantiles of the tables', () => {
    expect(inverseNormalCdf(0.975)).toBeCloseTo(1.959963984540054, 14);
    expect(inverseNormalCdf(0.01)).toBeCloseTo(-2.326347874040841, 14);
  });

  it('inverts the whole lower tail', () => {
    const property = fc.property(fc.double({ min: -37, max: 1, noNaN: true }), (x) => {
      expect(inverseNormalCdf(normalCdf(x))).toBeCloseTo(x, 13);
    });
    fc.assert(property, { seed: 1, numRuns: 2000 });
  });

  it('refuses what is not a probability', () => {
    expect(() => inverseNormalCdf(1.01)).toThrow(RangeError);
  });
});
