import { describe, expect, it } from 'vitest';
import { marketLimits, riskConfigSchema } from '../src/index.ts';
import { APRIL, assess, futuresQuotes, MARCH, recordsOf } from './markets.ts';

const records = recordsOf(futuresQuotes('2026-03-05T15:00Z', { [MARCH]: 16, [APRIL]: 18 }));
const uses = (limit) => assess(records, { VXH6: -3, VXJ6: 2 }, { limits: [limit] }).limits;

describe('limits', () => {
  it.each([
    [{ figure: 'delta', within: 1500 }, -1000, false],
    [{ figure: 'delta', min: -1000 }, -1000, false],
    [{ figure: 'delta', min: -999 }, -1000, true],
    [{ figure: 'expiryDelta', within: 2500 }, -3000, true],
    [{ figure: 'expiryDelta', max: 2500 }, 2000, false],
    [{ figure: 'expiryDelta', expiry: APRIL, within: 2500 }, 2000, false],
    [{ figure: 'value', min: 0 }, -12_000, true],
    [{ figure: 'unpriced', max: 0 }, 0, false],
    [{ figure: 'valueAtRisk', max: 0 }, null, false],
  ])('reads %j as %s', (limit, value, breached) => {
    expect(uses(limit)).toMatchObject([{ subject: 'main', value, breached }]);
  });

  it("leave other books' alone", () => {
    expect(uses({ figure: 'delta', max: 0, book: 'other' })).toEqual([]);
  });

  it('hold a breach until the figure is back inside by the margin, or while it is unknown', () => {
    const config = riskConfigSchema.parse({ limits: [{ figure: 'premium', within: 0.1 }] });
    const isBreached = (premium, was) => {
      const market = { records: { 'etp:VXX': { symbol: 'VXX', premium } }, staleSeconds: 0 };
      return marketLimits(market, config, () => was)[0].breached;
    };
    const premiums = [0.101, 0.099, 0.097, null, -0.101];
    expect(premiums.map((one) => isBreached(one, false))).toEqual([
      true,
      false,
      false,
      false,
      true,
    ]);
    expect(premiums.map((one) => isBreached(one, true))).toEqual([true, true, false, true, true]);
  });
});
