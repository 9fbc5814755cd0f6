import { describe, expect, it } from 'vitest';
import { marketLimits, riskConfigSchema } from '../src/index.ts';
import {
  APRIL,
  assess,
  calendar,
  futuresQuotes,
  MARCH,
  MAY,
  recordsOf,
  simulatedRecords,
} from './markets.ts';

const NOW = '2026-03-05T15:00Z';
const vix = (last) => [{ kind: 'index', symbol: 'VIX', last }];
const market = (prices, level = 15) => recordsOf(futuresQuotes(NOW, prices, vix(level)));
const records = market({ [MARCH]: 16, [APRIL]: 18, [MAY]: 19 });

function use(limit, from = records, was = false) {
  const config = riskConfigSchema.parse({ limits: [limit] });
  return marketLimits({ records: from, calendar, staleSeconds: 0 }, config, () => was)[0];
}

describe('limits on the market', () => {
  it.each([
    [{ figure: 'vix', max: 14 }, 15, true],
    [{ figure: 'future', min: 16 }, 16, false],
    [{ figure: 'future', month: 3, min: 20 }, 19, true],
    [{ figure: 'future', expiry: APRIL, max: 20 }, 18, false],
    [{ figure: 'contango', min: 0 }, 18 / 16 - 1, false],
    [{ figure: 'basis', within: 0.05 }, 16 / 15 - 1, true],
    // 30 days lie 17 days and an hour and a half into the 28 between the two expiries.
    [{ figure: 'future30', max: 20 }, 16 + (2 * (17 + 1.5 / 24)) / 28, false],
  ])('read %j', (limit, value, breached) => {
    expect(use(limit)).toMatchObject({
      subject: 'market',
      value: expect.closeTo(value, 6),
      breached,
      unknown: undefined,
    });
  });

  it("read the smiles, VVIX and the products from their records' own fields", () => {
    const [all] = simulatedRecords();
    const { analytics, 'etp:VXX': product } = all;
    const smile = (symbol, expiry) => analytics.smiles[symbol].find((one) => one.expiry === expiry);
    const { expiry } = analytics.smiles.VXX[1];
    for (const [limit, value] of [
      [{ figure: 'vvix' }, analytics.vvix],
      [{ figure: 'skew', expiry: MAY }, smile('VIX', MAY).skew],
      [{ figure: 'atmVol', symbol: 'vxx', expiry }, smile('VXX', expiry).atmVol],
      [{ figure: 'price', symbol: 'VXX' }, product.marketPrice],
      [{ figure: 'rollCost', symbol: 'VXX' }, product.rollCost.annual],
    ]) {
      expect(value).toBeGreaterThan(0);
      expect(use({ ...limit, max: 0 }, all)).toMatchObject({ value, unknown: undefined });
    }
  });

  it.each(['vix', 'vvix', 'future', 'future30', 'contango', 'basis', 'atmVol', 'skew'])(
    'do not know %s without a market, and hold its breach',
    (figure) => {
      const unknown = { value: null, unknown: expect.any(String) };
      expect(use({ figure, max: 1 }, {})).toMatchObject({ ...unknown, breached: false });
      expect(use({ figure, max: 1 }, {}, true)).toMatchObject({ ...unknown, breached: true });
    },
  );

  it('let no later month stand in for a missing one', () => {
    const holed = market({ [MARCH]: 16, [MAY]: 19 });
    expect(use({ figure: 'contango', min: 0 }, holed).value).toBeNull();
    expect(use({ figure: 'future', month: 2, min: 0 }, holed).value).toBeNull();
  });

  it('never pass or clear on a stale record', () => {
    const stale = { status: 'stale', reasons: ['The feed is silent.'] };
    const old = { curve: { ...records.curve, ...stale }, 'etp:VXX': { premium: 0, ...stale } };
    for (const figure of ['vix', 'contango', 'premium']) {
      const limit = { figure, min: -0.5 };
      expect(use(limit, old)).toMatchObject({ breached: false, unknown: 'The feed is silent' });
      expect(use(limit, old, true).breached).toBe(true);
    }
  });

  it('do not know VIX while it rests at night, though they know the futures', () => {
    const later = futuresQuotes('2026-03-06T02:00Z', { [MARCH]: 16, [APRIL]: 18 });
    const night = recordsOf([...futuresQuotes('2026-03-05T21:15Z', {}, vix(15)), ...later]);
    expect(use({ figure: 'vix', max: 30 }, night).unknown).toBeDefined();
    expect(use({ figure: 'contango', min: 0 }, night).unknown).toBeUndefined();
  });

  it('take the doubts of their own quotes only', () => {
    const slip = { kind: 'future', symbol: 'VX', expiry: MAY, status: 'degraded', reason: 'Odd.' };
    const doubted = { curve: { ...records.curve, status: 'degraded', flaggedInputs: [slip] } };
    expect(use({ figure: 'future', month: 3, max: 30 }, doubted).unknown).toBe('Odd');
    expect(use({ figure: 'contango', min: 0 }, doubted).unknown).toBeUndefined();
  });

  it('do not clear by one tick across a bound of zero', () => {
    const isHeld = (second) =>
      use({ figure: 'contango', min: 0 }, market({ [MARCH]: 20, [APRIL]: second }, 20), true);
    expect([20.05, 20.15].map((price) => isHeld(price).breached)).toEqual([true, false]);
  });

  it("are in a book's record, apart from its own", () => {
    const limits = [
      { figure: 'vix', max: 14 },
      { figure: 'future', expiry: '2026-04-16', max: 1 },
      { figure: 'skew', symbol: 'VXXX', max: 1 },
    ];
    expect(assess(records, { VXJ6: 1 }, { limits })).toMatchObject({
      limits: [],
      marketLimits: [{ limit: 'vix max 14', breached: true }, { value: null }, { value: null }],
      unmatchedLimits: [{ figure: 'future' }, { figure: 'skew' }],
    });
  });

  it.each([
    [{ figure: 'contango', max: 5 }, /fraction/],
    [{ figure: 'rollCost', symbol: 'VXX', max: 50 }, /fraction/],
    [{ figure: 'vix', book: 'a', max: 5 }, /takes no book/],
    [{ figure: 'price', max: 5 }, /symbol/],
    [{ figure: 'future', month: 1, expiry: APRIL, max: 5 }, /not both/],
  ])('refuse %j', (limit, cause) => {
    expect(() => use(limit)).toThrow(cause);
  });
});
