import { readPrices, readRates, readSettlements } from '@vixd/formats/files';
import { standardCalendar as calendar } from '@vixd/market';
import { lacksRealData, realData } from '@vixd/testing';
import { beforeAll, describe, expect, it } from 'vitest';
import { carryError } from '../src/drift.ts';
import { productTable, rebuildCloses } from '../src/index.ts';
import { Desk, futures, nav, settlements } from './quotes.ts';

it('widens the band of a value that is carried from an older anchor', () => {
  const prices = { '2024-04-17': 15, '2024-05-22': 16 };
  const anchoredOn = (date) =>
    new Desk()
      .send(settlements('2024-03-25', prices), settlements('2024-03-26', prices))
      .send(nav('UVIX', date, 50), futures('2024-03-27 12:00', prices, 0.025))
      .value('UVIX');
  const [fresh, carried] = [anchoredOn('2024-03-26'), anchoredOn('2024-03-25')];
  expect(fresh.carryError).toBeUndefined();
  expect(fresh.band.high / fresh.fairValue).toBeLessThan(1.004);
  expect(carried.band.high / carried.fairValue).toBeGreaterThan(1.014);
  expect(carried.band.low / carried.fairValue).toBeLessThan(0.986);
});

describe.skipIf(lacksRealData())('a fund against its market closes, from 2022-03-30', () => {
  let inputs;
  beforeAll(async () => {
    const settled = await readSettlements(realData('history/vx'));
    const rates = await readRates(realData('history/DTB3.csv'));
    inputs = {
      calendar,
      settlements: settled,
      rates,
      from: '2022-03-30',
      start: 1,
      splitAdjusted: true,
    };
  });

  // With the whole bill rate and the fee alone, UVIX ended 56% above its close and SVIX 43%.
  it.each([
    ['UVIX', 0.4],
    ['SVIX', 0.3],
    ['UVXY', 0.1],
  ])('%s drifts as its terms say, and mostly inside its band', async (symbol, most) => {
    const product = productTable().get(symbol);
    const { days, notes } = rebuildCloses({ ...inputs, product });
    const rebuilt = new Map(days.map(({ date, value }) => [date, value]));
    const closes = await readPrices(realData('history/etp-closes.csv'), { symbol });
    const gaps = closes.flatMap(({ date, value }) =>
      rebuilt.has(date) ? { date, gap: Math.log(rebuilt.get(date) / value) } : [],
    );
    const whole = gaps.at(-1).gap - gaps[0].gap;
    expect(Math.expm1(whole)).toBeLessThan(most);
    expect(whole / (gaps.length / 252)).toBeCloseTo(product.tracking.drift, 2);
    expect(notes.join()).toMatch(/fallen behind this formula/);

    const isInside = gaps.slice(252).map(({ date, gap }, start) => {
      const error = carryError(product, gaps[start].date, date);
      return Math.abs(gap - gaps[start].gap) <= error;
    });
    expect(isInside.filter(Boolean).length / isInside.length).toBeGreaterThan(0.9);
  });
});
