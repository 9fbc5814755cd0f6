import { Calendar } from '@vixd/market';
import { describe, expect, it } from 'vitest';
import { etpConfigSchema, productTable } from '../src/index.ts';
import { at, Desk, etp, futures, nav, rate, settlements } from './quotes.ts';

const [APRIL, MAY, JUNE] = ['2024-04-17', '2024-05-22', '2024-06-18'];
const FEE = 1 - 0.0089 / 365;
const curve = (april: number, may: number, june = 17) => ({
  [APRIL]: april,
  [MAY]: may,
  [JUNE]: june,
});
const flat = (level: number) => curve(level, level, level);

function closedOn(date: string, prices: Record<string, number>, desk = new Desk()) {
  return desk.send(rate(date, 0), settlements(date, prices), nav('VXX', date, 50));
}

describe('over the close', () => {
  const atClose = () =>
    closedOn('2024-03-26', flat(15)).send(futures('2024-03-27 15:59', flat(16.5)));

  it("keeps the previous close's weights until all the settlements have come", () => {
    const desk = atClose().send(
      futures('2024-03-27 16:20', flat(18)),
      settlements('2024-03-27', { [APRIL]: 16 }),
    );
    expect(desk.value()).toMatchObject({
      previousCloseDate: '2024-03-26',
      fairValue: expect.closeTo(60, 10),
      status: 'ok',
    });
    expect(desk.value().holdings[0].weight).toBe(14 / 19);

    desk.send(settlements('2024-03-27', { [MAY]: 16 }));
    expect(desk.value()).toMatchObject({
      previousCloseDate: '2024-03-27',
      fairValue: expect.closeTo(60 * FEE, 10),
      status: 'ok',
    });
    expect(desk.value().holdings[0].weight).toBe(13 / 19);
  });

  it('prefers a settlement to the quotes from before it, into the evening', () => {
    const desk = atClose().send(settlements('2024-03-27', flat(18)));
    expect(desk.value().fairValue).toBeCloseTo(60 * FEE, 10);

    const record = desk.send(futures('2024-03-27 18:00', { [APRIL]: 18 })).value();
    expect(record.fairValue).toBeCloseTo(60 * FEE, 10);
    expect(record.holdings.map(({ source }) => source)).toEqual(['future', 'close']);
    expect(record.status).toBe('ok');
  });

  it('rolls on the last prices when the evening opens with no settlements, and says so', () => {
    const desk = atClose().send(
      futures('2024-03-27 16:30', flat(17)),
      futures('2024-03-27 18:00', flat(18)),
    );
    expect(desk.value()).toMatchObject({
      previousCloseDate: '2024-03-27',
      previousClose: expect.closeTo(55 * FEE, 10),
      fairValue: expect.closeTo(60 * FEE, 10),
      status: 'degraded',
      reasons: [expect.stringMatching(/Settlements did not come for 2024-03-27/)],
    });
    desk.send(settlements('2024-03-27', flat(16.2)));
    expect(desk.value()).toMatchObject({
      previousClose: expect.closeTo(54 * FEE, 10),
      status: 'ok',
    });
  });

  it('values closes alone, with no quotes', () => {
    expect(closedOn('2024-03-26', flat(15)).value()).toMatchObject({ fairValue: 50, status: 'ok' });
  });

  it('takes the last prices at 13:00 on a half day', () => {
    const prices = (level: number) => ({ '2024-07-17': level, '2024-08-21': level });
    const desk = closedOn('2024-07-02', prices(15)).send(
      futures('2024-07-03 12:59', prices(16.5)),
      futures('2024-07-03 13:10', prices(17)),
      futures('2024-07-05 10:00', prices(18)),
    );
    expect(desk.value().previousClose).toBeCloseTo(55 * FEE, 10);
  });
});

describe('across days without a close', () => {
  it('accrues fee and interest over a long weekend, from Sunday evening', () => {
    const desk = closedOn('2024-03-28', flat(15)).send(
      rate('2024-03-28', 0.05),
      futures('2024-03-31 18:05', flat(15)),
    );
    const interest = (1 - (0.05 * 91) / 360) ** (-4 / 91);
    expect(desk.value().fairValue).toBeCloseTo(50 * interest * FEE ** 3, 10);
  });

  it("counts a holiday's quotes with the next business day", () => {
    const prices = (level: number) => ({ [JUNE]: level, '2024-07-17': level });
    const desk = closedOn('2024-05-24', prices(15)).send(futures('2024-05-27 10:00', prices(18)));
    expect(desk.value()).toMatchObject({
      previousCloseDate: '2024-05-24',
      rebalance: { date: '2024-05-28' },
      status: 'ok',
    });
  });

  it("holds the weights through a user's closure, and then catches up", () => {
    const calendar = new Calendar({ closures: ['2024-03-27'] });
    const desk = closedOn('2024-03-26', flat(15), new Desk({ calendar })).send(
      futures('2024-03-28 15:59', flat(15)),
    );
    expect(desk.value().holdings[0].weight).toBe(14 / 19);
    expect(desk.send(settlements('2024-03-28', flat(15))).value().holdings[0].weight).toBe(12 / 19);
  });
});

describe('on an expiry morning', () => {
  it.each(['08:00', '09:30', '12:00'])('holds only the next month at %s', (time) => {
    const record = closedOn('2024-04-16', curve(18, 17))
      .send(futures(`2024-04-17 ${time}`, curve(30, 18.7, 19)))
      .value();
    expect(record).toMatchObject({
      fairValue: expect.closeTo(55, 10),
      status: 'ok',
      holdings: [{ expiry: MAY, weight: 1 }],
    });
    expect(record.rebalance?.trades.map(({ expiry }) => expiry)).toEqual([MAY, JUNE]);
    expect(record.rollCost?.daily).toBeCloseTo(0.3 / (24 * 18.7 + 19), 12);
  });

  it('still values the note when the month it will roll into is unquoted', () => {
    const record = closedOn('2024-04-16', curve(18, 17))
      .send(futures('2024-04-17 12:00', { [MAY]: 17 }))
      .value();
    expect(record).toMatchObject({
      fairValue: 50,
      rollCost: null,
      rebalance: null,
      notes: [expect.stringContaining(JUNE)],
    });
  });

  it('uses the final settlement of a future that a closure left in the basket', () => {
    const calendar = new Calendar({ closures: ['2024-04-16'] });
    const desk = closedOn('2024-04-15', flat(15), new Desk({ calendar })).send(
      futures('2024-04-17 12:00', { [MAY]: 15, [JUNE]: 15 }),
    );
    expect(desk.value().reasons).toEqual([expect.stringContaining(APRIL)]);
    expect(desk.send(settlements(APRIL, { [APRIL]: 18 })).value().indexReturn).toBeCloseTo(
      0.2 / 19,
      12,
    );
  });
});

describe('anchors', () => {
  const carried = () =>
    closedOn('2024-03-25', flat(15)).send(
      settlements('2024-03-26', flat(18)),
      futures('2024-03-27 11:00', flat(18)),
    );

  it('gives way to a newer one that arrives in the middle of the day', () => {
    const desk = carried();
    expect(desk.value()).toMatchObject({
      fairValue: expect.closeTo(60 * FEE, 10),
      anchor: { date: '2024-03-25' },
      status: 'ok',
    });
    desk.send({ ...nav('VXX', '2024-03-26', 60.02), time: at('2024-03-27 11:00') });
    expect(desk.value()).toMatchObject({
      fairValue: 60.02,
      anchor: { date: '2024-03-26', value: 60.02 },
      notes: [],
    });
  });

  it('ignores closes that are dated after market time until it reaches them', () => {
    const desk = carried().send(
      nav('VXX', '2024-03-27', 70),
      settlements('2024-03-27', flat(21)),
      nav('VXX', '2024-04-02', 90),
    );
    expect(desk.value().fairValue).toBeCloseTo(60 * FEE, 10);
    expect(desk.send(futures('2024-03-27 16:30', flat(21))).value().fairValue).toBe(70);
  });

  it("starts from the day's own close when there is no earlier one", () => {
    const desk = new Desk().send(
      futures('2024-03-27 15:59', flat(15)),
      futures('2024-03-27 16:30', flat(18)),
      nav('VXX', '2024-03-27', 50),
    );
    expect(desk.value()).toMatchObject({ fairValue: expect.closeTo(60, 10), status: 'degraded' });
  });

  it('takes one dated on a weekend for the close before', () => {
    const desk = closedOn('2024-03-22', flat(15)).send(
      nav('VXX', '2024-03-24', 51),
      futures('2024-03-25 10:00', flat(15)),
    );
    expect(desk.value().previousClose).toBe(51);
  });

  it('names the day that it cannot be carried through', () => {
    const desk = closedOn('2024-03-22', flat(15)).send(
      futures('2024-03-22 16:30', flat(15)),
      settlements('2024-03-26', flat(15)),
      futures('2024-03-27 11:00', flat(15)),
    );
    expect(desk.value()).toMatchObject({
      status: 'unavailable',
      fairValue: null,
      reasons: [expect.stringMatching(/2024-03-25 has no price/)],
    });
  });
});

describe('splits', () => {
  const prices = { '2024-08-21': 15, '2024-09-18': 16 };
  const eve = (symbol: string, desk = new Desk()) =>
    desk.send(
      settlements('2024-07-23', prices),
      nav(symbol, '2024-07-23', 10, 4e6),
      etp(symbol, '2024-07-23 19:55', 10),
    );

  it('shows no premium at any time across a 1-for-4 split', () => {
    const desk = eve('VXX');
    const valueAt = (time: string) => desk.send(futures(time, prices)).value();
    expect(valueAt('2024-07-23 20:00')).toMatchObject({
      fairValue: 10,
      marketPrice: 10,
      premium: 0,
      splitFactor: 1,
    });
    expect(valueAt('2024-07-23 23:00').fairValue).toBe(10);
    expect(valueAt('2024-07-24 01:00')).toMatchObject({
      fairValue: 40,
      marketPrice: 40,
      premium: 0,
    });
    desk.send(etp('VXX', '2024-07-24 09:30', 40));
    expect(valueAt('2024-07-24 09:30')).toMatchObject({
      fairValue: 40,
      previousClose: 40,
      premium: 0,
      splitFactor: 4,
      rebalance: { sharesOutstanding: 1e6 },
      status: 'ok',
    });
  });

  it('suspects a split that it was not told of, until it is configured', () => {
    const morning = [futures('2024-07-24 09:30', prices), etp('UVXY', '2024-07-24 09:30', 50)];
    expect(
      eve('UVXY')
        .send(...morning)
        .value('UVXY').reasons,
    ).toEqual([expect.stringContaining('split')]);

    const config = etpConfigSchema.parse({
      products: { UVXY: { splits: [{ date: '2024-07-24', ratio: 5 }] } },
    });
    const told = eve('UVXY', new Desk({ products: productTable(config) })).send(...morning);
    expect(told.value('UVXY')).toMatchObject({ fairValue: 50, premium: 0, status: 'ok' });
  });
});
