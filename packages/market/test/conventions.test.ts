import { describe, expect, it } from 'vitest';
import {
  calendarClock,
  curveThrough,
  flatCurve,
  newYorkTime,
  settlementTime,
  splitRoot,
  tenorOf,
  YEAR_MS,
} from '../src/index.ts';

describe('the table of terms', () => {
  it.each([
    ['VX', undefined, 9, 30],
    ['VXM', undefined, 9, 30],
    ['VIX', undefined, 9, 30],
    ['SPX', undefined, 9, 30],
    ['SPX', 'SPXW', 16, 0],
    ['VXX', undefined, 16, 0],
  ])('settles %s (%s) at %i:%i', (symbol, root, hour, minute) => {
    expect(settlementTime(symbol, '2026-03-20', root)).toBe(
      newYorkTime('2026-03-20', hour, minute),
    );
  });

  it('tells an alias from another contract', () => {
    expect(['VIXW', 'SPXW', 'VXX1', 'UVXY'].map(splitRoot)).toEqual([
      { symbol: 'VIX' },
      { symbol: 'SPX', root: 'SPXW' },
      { symbol: 'VXX', root: 'VXX1' },
      { symbol: 'UVXY' },
    ]);
  });
});

describe('a tenor', () => {
  it("discounts at the curve's forward rate from a later day", () => {
    // 2% to one year and 3% to two leave 4% for the second.
    const points = [
      { t: 1, discount: Math.exp(-0.02) },
      { t: 2, discount: Math.exp(-0.06) },
    ];
    const conventions = { discounting: curveThrough(0, points), clock: calendarClock };
    expect(tenorOf(2 * YEAR_MS, YEAR_MS, conventions)).toMatchObject({
      t: 1,
      discount: expect.closeTo(Math.exp(-0.04), 14),
    });
  });

  it('has nothing left after settlement', () => {
    const conventions = { discounting: flatCurve(0, 0.05), clock: calendarClock };
    expect(tenorOf(YEAR_MS, 2 * YEAR_MS, conventions)).toMatchObject({
      t: 0,
      varianceTime: 0,
      discount: 1,
    });
  });
});
