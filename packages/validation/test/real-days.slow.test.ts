import { calibrateSnapshot } from '@vixd/calibration';
import { deskConfigSchema } from '@vixd/desk';
import { readHistoryFiles } from '@vixd/formats/files';
import { standardCalendar as calendar } from '@vixd/market';
import { lacksRealData, realData } from '@vixd/testing';
import { beforeAll, describe, expect, it } from 'vitest';
import { validate } from '../src/index.ts';

describe.skipIf(lacksRealData())('on real closes from 2015 to 2026', () => {
  let result;
  const booksOf = (method, group) =>
    result.valueAtRisk.filter((book) => book.method === method && book.group === group);
  const total = (books, figure) => books.reduce((sum, book) => sum + book[figure], 0);
  const rateOf = (books) => total(books, 'breaches') / total(books, 'days');

  beforeAll(async () => {
    const desk = deskConfigSchema.parse({});
    const files = ['vx', 'VVIX_History.csv', 'vvix-2024-2026.csv', 'vix-options-2022-2024.csv.gz'];
    const { quotes } = await readHistoryFiles(files.map((file) => realData(`history/${file}`)));
    const calibrate = (snapshot) => calibrateSnapshot(snapshot, { desk, calendar, now: () => 0 });
    result = await validate({ quotes, config: desk.risk, calendar, calibrate, from: '2015-01-01' });
  }, 600_000);

  it("the default delta hedges as well as Black's in every band and year", () => {
    expect(result.hedges).toHaveLength(16);
    for (const { configured, black, unhedged } of result.hedges) {
      expect(configured).toBeLessThanOrEqual(black);
      expect(configured).toBeLessThan(0.6 * unhedged);
    }
  });

  it('a minimum-variance delta is not 5% better out of sample, so it stays off', () => {
    for (const { minimumVariance, black } of result.hedges) {
      expect(minimumVariance).toBeGreaterThan(0.95 * black);
    }
  });

  it("outright futures, spreads and butterflies each pass Kupiec's test at 5%", () => {
    const books = booksOf('historical', 'futures');
    expect(books).toHaveLength(16);
    expect(books.filter(({ days, kupiec }) => days < 2800 || kupiec < 0.05)).toEqual([]);
  });

  describe.each(['historical', 'simulated'])('by the %s method', (method) => {
    it('each unhedged call is breached on 0.4% to 2% of days', () => {
      const books = booksOf(method, 'unhedged calls');
      expect(books).toHaveLength(4);
      for (const { rate } of books) {
        expect(rate).toBeGreaterThanOrEqual(0.004);
        expect(rate).toBeLessThanOrEqual(0.02);
      }
    });

    it('hedged calls are breached on at most 3% of days together, and 6% each', () => {
      const books = booksOf(method, 'hedged calls');
      expect(books).toHaveLength(4);
      expect(rateOf(books)).toBeLessThanOrEqual(0.03);
      expect(Math.max(...books.map(({ rate }) => rate))).toBeLessThanOrEqual(0.06);
    });

    it("hedged calls' figures are not inflated: half as much again has a greater quantile loss", () => {
      const days = booksOf(method, 'hedged calls').flatMap(({ outcomes }) => outcomes);
      const lossAt = (scale) =>
        days.reduce((sum, { loss, valueAtRisk }) => {
          const excess = loss - scale * valueAtRisk;
          return sum + Math.max(0.99 * excess, -0.01 * excess);
        }, 0);
      expect(lossAt(1)).toBeLessThan(Math.min(lossAt(1.5), lossAt(1 / 1.5)));
    });
  });

  it('no book of futures is breached on over 2% of days by the simulated method', () => {
    const books = booksOf('simulated', 'futures');
    expect(Math.max(...books.map(({ rate }) => rate))).toBeLessThanOrEqual(0.02);
    expect(rateOf(books)).toBeGreaterThan(0.004);
  });
});
