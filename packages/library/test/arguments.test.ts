import { describe, expect, it } from 'vitest';
import { simulatedRecords } from '../../portfolio/test/markets.ts';
import {
  americanPrice,
  blackGreeks,
  blackImpliedVol,
  blackPrice,
  localVolPricer,
  yearsToExpiry,
} from '../src/index.ts';

// By Black and Scholes, a three-month call with spot 60, strike 65, rate 8% and volatility 30% is 2.1334.
const discount = Math.exp(-0.08 * 0.25);
const option = { spot: 60, forward: 60 / discount, strike: 65, t: 0.25, vol: 0.3, discount };

describe('the library', () => {
  it.each(['C', 'c', 'call', 'Call'])('takes %s for a call', (right) => {
    expect(blackPrice({ ...option, right })).toBeCloseTo(2.1334, 4);
    expect(blackGreeks({ ...option, right }).delta).toBeGreaterThan(0);
    expect(americanPrice({ ...option, right })).toBeCloseTo(2.1334, 4);
    expect(blackImpliedVol({ ...option, right, price: 2.1334 }).vol).toBeCloseTo(0.3, 4);
  });

  it.each([
    ['right', 'straddle'],
    ['right', undefined],
    ['vol', -0.3],
    ['vol', null],
    ['forward', NaN],
    ['strike', -1],
    ['t', undefined],
    ['discount', 0],
  ])('names %s when it is %s', (field, value) => {
    for (const price of [blackPrice, blackGreeks, americanPrice]) {
      expect(() => price({ ...option, right: 'C', [field]: value })).toThrow(`${field} must be`);
    }
  });

  it('still prices an expired option, and still gives a reason for a price with no volatility', () => {
    expect(blackPrice({ forward: 60, strike: 65, t: -0.1, vol: 0.3, right: 'put' })).toBe(5);
    expect(blackImpliedVol({ ...option, right: 'C', price: NaN }).reason).toBe('invalid-input');
  });

  it("checks a surface's arguments too", () => {
    const pricer = localVolPricer(simulatedRecords()[0]['local-vol:VIX']);
    const priceOf = (right) => pricer.price({ strike: 15, t: 0.1, right });
    expect(priceOf('call') - priceOf('put')).toBeCloseTo(pricer.forward(0.1) - 15, 6);
    expect(() => pricer.price({ t: 0.1, right: 'C' })).toThrow('strike must be');
  });

  it('takes a symbol in any case, and no missing time', () => {
    const terms = { symbol: 'vix', expiry: '2026-03-18', asOf: '2026-03-17T13:30:00Z' };
    expect(yearsToExpiry(terms)).toBeCloseTo(1 / 365, 12);
    expect(() => yearsToExpiry({ ...terms, asOf: null })).toThrow('asOf');
    expect(() => yearsToExpiry({ ...terms, symbol: undefined })).toThrow('symbol');
  });
});
