import { standardCalendar as calendar, type RateQuote, type Settlement } from '@vixd/market';
import { describe, expect, it } from 'vitest';
import { productTable, rebuildCloses, runBacktest, type RebuildInputs } from '../src/index.ts';
import { rate } from './quotes.ts';
import { opening, summerDays } from './summer-2024.ts';

describe('a rebuilt history', () => {
  const quotes = [...opening, ...summerDays().flatMap(({ settled }) => settled)];
  const settlements = quotes.filter((quote): quote is Settlement => quote.kind === 'settlement');
  const rates = quotes.filter((quote): quote is RateQuote => quote.kind === 'rate');
  const product = productTable().get('VXX')!;
  const rebuild = (changes: Partial<RebuildInputs> = {}) =>
    rebuildCloses({
      product,
      calendar,
      settlements,
      rates,
      from: '2024-06-13',
      start: 11,
      ...changes,
    });

  it('matches a ledger of contracts, in the shares of each day', () => {
    const { days, events } = rebuild();
    expect(days.slice(1)).toEqual(
      summerDays().map(({ date, close }) => ({ date, value: expect.closeTo(close, 10) })),
    );
    expect(events).toEqual([{ date: '2024-07-24', event: '1-for-4 split' }]);
  });

  it("keeps the first day's shares when adjusted for splits", () => {
    expect(rebuild({ splitAdjusted: true }).days.at(-1)!.value).toBeCloseTo(
      summerDays().at(-1)!.close / 4,
      10,
    );
  });

  it('stops before a hole in the settlements, and names it', () => {
    const holed = settlements.filter(
      ({ date, expiry }) => date !== '2024-07-01' || expiry !== '2024-08-21',
    );
    const { days, notes } = rebuild({ settlements: holed });
    expect(days.at(-1)!.date).toBe('2024-06-28');
    expect(notes[0]).toMatch(/2024-07-01 has no price for VX 2024-08-21/);
  });

  it('says where it starts and stops, if not where it was asked to', () => {
    const { notes } = rebuild({ from: '2024-06-19', to: '2024-12-31' });
    expect(notes.join(' ')).toMatch(
      /starts on 2024-06-20.*settlements end on 2024-07-25.*rates end on 2024-06-13/,
    );
  });

  it('refuses a start that the settlements do not price, saying which days they do', () => {
    expect(() => rebuild({ from: '2024-01-02' })).toThrow(/from 2024-06-13 to 2024-07-25/);
  });

  it('refuses a product that had ended', () => {
    expect(() => rebuild({ product: productTable().get('XIV')! })).toThrow(/XIV had ended/);
  });
});

describe('a backtest', () => {
  // A Thursday, a Friday and a Monday.
  const closesOf = (...values: number[]) =>
    ['2024-03-07', '2024-03-08', '2024-03-11'].map((date, day) => ({ date, value: values[day] }));
  const half = [{ weight: 0.5, closes: closesOf(10, 20, 10) }];
  const valuesOf = ({ days }: ReturnType<typeof runBacktest>) => days.map(({ value }) => value);

  it("resets the weights at each period's last close, and not within one", () => {
    expect(valuesOf(runBacktest({ holdings: half, rebalance: 'weekly' }))).toEqual([1, 1.5, 1.125]);
    expect(valuesOf(runBacktest({ holdings: half, rebalance: 'monthly' }))).toEqual([1, 1.5, 1]);
  });

  it('measures return, volatility and drawdown', () => {
    expect(runBacktest({ holdings: half, rebalance: 'weekly' })).toMatchObject({
      totalReturn: 0.125,
      volatility: expect.closeTo(0.75 * Math.sqrt(126), 10),
      drawdown: { depth: 0.25, peak: '2024-03-08', trough: '2024-03-11' },
    });
  });

  it('charges for the dollars traded', () => {
    const result = runBacktest({ holdings: half, rebalance: 'weekly', tradingCost: 0.01 });
    expect(valuesOf(result)[2]).toBeCloseTo(1.125 - 0.01 * 0.25, 12);
  });

  it('charges for borrowing a short, by calendar day', () => {
    const holdings = [{ weight: -0.5, closes: closesOf(10, 10, 10) }];
    expect(runBacktest({ holdings, rebalance: 'never', borrowFee: 0.365 }).totalReturn).toBeCloseTo(
      -0.002,
      12,
    );
  });

  it('pays the bill rate on cash', () => {
    const rates = [rate('2024-03-01', 0.05) as RateQuote];
    const result = runBacktest({
      holdings: [{ ...half[0], weight: 0 }],
      rebalance: 'daily',
      rates,
    });
    expect(result.totalReturn).toBeCloseTo((1 - (0.05 * 91) / 360) ** (-4 / 91) - 1, 12);
    expect(result.sharpe).toBeCloseTo(0, 9);
  });

  it('stops when a short has lost everything', () => {
    const result = runBacktest({
      holdings: [{ weight: -1, closes: closesOf(10, 25, 10) }],
      rebalance: 'never',
    });
    expect(valuesOf(result)).toEqual([1, 0]);
    expect(result).toMatchObject({ annualReturn: -1, drawdown: { depth: 1 } });
    expect(result.notes[0]).toMatch(/lost everything on 2024-03-08/);
  });

  it('refuses holdings with no closes in common', () => {
    const later = { weight: 0.1, closes: [{ date: '2025-01-02', value: 1 }] };
    expect(() => runBacktest({ holdings: [...half, later], rebalance: 'daily' })).toThrow(
      /fewer than two/,
    );
  });
});
