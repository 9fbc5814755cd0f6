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

  it('match a book in any case, and take a lone book for the total', () => {
    for (const book of ['MAIN', 'Total']) {
      expect(uses({ figure: 'delta', min: 0, book })).toMatchObject([{ breached: true }]);
    }
  });

  it.each([
    [{ figure: 'delta', max: 0, book: 'other' }, /no book "other"/],
    [{ figure: 'premium', within: 0.1, symbol: 'VXXX' }, /no product "VXXX"/],
    [{ figure: 'expiryDelta', within: 1, expiry: '2026-04-16' }, /no VX future expires/],
    [{ figure: 'expiryVega', within: 1, expiry: '2026-04-16' }, /no option expires/],
    [{ figure: 'expiryDelta', within: 1, expiry: '2026-02-18' }, /has passed/],
  ])('report %j, which matches nothing', (limit, reason) => {
    const risk = assess(records, { VXJ6: 2 }, { limits: [limit] });
    expect(risk.unmatchedLimits).toMatchObject([{ reason: expect.stringMatching(reason) }]);
    expect(risk.notes.join()).toMatch(reason);
    expect([...risk.limits, ...risk.premiumLimits].every(({ value }) => value === null)).toBe(true);
  });

  const figures = ['value', 'profit', 'delta', 'expiryDelta', 'vega', 'scenario', 'valueAtRisk'];
  const limits = figures.map((figure) => ({ figure, within: 1e9 }));

  it('are all unknown for a book with nothing priced', () => {
    const risk = assess(records, { VIX260415C00020000: 10 }, { limits });
    expect(risk).toMatchObject({ profit: null, scenarios: null, valueAtRisk: null, value: 0 });
    expect(risk.unknown).toEqual(expect.arrayContaining(['value', 'netDelta', 'vega']));
    expect(risk.limits).toMatchObject(
      figures.map(() => ({ value: null, unknown: expect.any(String) })),
    );
  });

  it('can be breached by part of a book, but not passed', () => {
    const held = { VXJ6: 2, VIX260415C00020000: 10 };
    const both = [1000, 5000].map((max) => ({ figure: 'delta', max }));
    expect(assess(records, held, { limits: both }).limits).toMatchObject([
      { value: 2000, breached: true },
      { value: 2000, breached: false, unknown: 'no price is known for 1 of the positions' },
    ]);
  });

  it('do not know the delta of a product whose futures have no prices', () => {
    const alone = recordsOf(
      futuresQuotes('2026-03-05T15:00Z', {}, [{ kind: 'etp', symbol: 'VXX', last: 30 }]),
    );
    const [value, , delta] = assess(alone, { VXX: 100 }, { limits }).limits;
    expect([value.value, value.unknown, delta.value]).toEqual([3000, undefined, null]);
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
