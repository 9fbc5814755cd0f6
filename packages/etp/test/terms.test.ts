import { InputError, standardCalendar } from '@vixd/market';
import { describe, expect, it } from 'vitest';
import {
  basketAtClose,
  etpConfigSchema,
  findSeries,
  leverageOn,
  productTable,
  splitFactor,
} from '../src/index.ts';

const tableOf = (products: object) => productTable(etpConfigSchema.parse({ products }));

function weightOf(expiry: string, date: string) {
  const { legs } = basketAtClose(standardCalendar, 'short-term', date);
  return legs.find((leg) => leg.expiry === expiry)?.weight ?? 0;
}

describe('the short-term basket', () => {
  it.each([
    ['2024-04-17', '2024-03-19', 1],
    ['2024-04-17', '2024-03-26', 14 / 19],
    ['2024-04-17', '2024-04-15', 1 / 19],
    ['2024-04-17', '2024-04-16', 0],
    ['2024-06-18', '2024-06-14', 1 / 18],
    ['2024-06-18', '2024-06-17', 0],
  ])('holds the %s future at the close of %s with weight %f', (expiry, date, weight) => {
    expect(weightOf(expiry, date)).toBeCloseTo(weight, 12);
  });

  it("follows S&P's example of the closure for Hurricane Sandy", () => {
    const closes = ['2012-10-25', '2012-10-26', '2012-10-31', '2012-11-01'].map((date) =>
      standardCalendar.previousTradingDay(date),
    );
    expect(closes.map((date) => weightOf('2012-11-21', date))).toEqual([0.76, 0.72, 0.68, 0.56]);
  });
});

describe('the product table', () => {
  it('changes leverage from the first return that had it', () => {
    const [uvxy, svxy] = ['UVXY', 'SVXY'].map((symbol) => productTable().get(symbol)!);
    expect([leverageOn(uvxy, '2018-02-27'), leverageOn(uvxy, '2018-02-28')]).toEqual([2, 1.5]);
    expect([leverageOn(svxy, '2018-02-27'), leverageOn(svxy, '2018-02-28')]).toEqual([-1, -0.5]);
  });

  it("adds a user's splits to the known ones, and counts none twice", () => {
    const splits = [
      { date: '2027-01-04', ratio: 0.5 },
      { date: '2024-07-24', ratio: 4 },
    ];
    const vxx = tableOf({ VXX: { splits } }).get('VXX')!;
    expect(splitFactor(vxx, '2021-01-01', '2027-01-04')).toBe(32);
    expect(vxx.fee).toBe(0.0089);
  });

  it.each([
    [{ NEW: { leverage: 2 } }, /needs an index and a fee/],
    [{ VXX: { fee: 0.89 } }, /never a percentage/],
    [{ VXX: { leverage: 0 } }, /must not be zero/],
    [{ VXX: { splits: [{ date: '2024-02-30', ratio: 4 }] } }, /date/],
    [{ VXX: { split: [] } }, /split/],
    [{ vxx: {} }, /capitals/],
  ])('refuses %j', (products, message) => {
    expect(() => tableOf(products)).toThrow(message);
  });

  it('finds a product or an index in any case, and lists the choices otherwise', () => {
    expect(findSeries(productTable(), 'spvxmp')).toMatchObject({
      index: 'mid-term',
      interestShare: 0,
    });
    expect(() => findSeries(productTable(), 'SPY')).toThrow(InputError);
    expect(() => findSeries(productTable(), 'SPY')).toThrow(/VXX, VXZ/);
  });
});
