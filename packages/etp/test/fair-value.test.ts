import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { etpConfigSchema, productTable } from '../src/index.ts';
import { Desk, etp, futures, nav, rate, settlements } from './quotes.ts';

const [APRIL, MAY] = ['2024-04-17', '2024-05-22'];

/** At the close of 2024-03-26 the short-term index holds 14/19 of April and 5/19 of May. */
function afterClose(symbol: string, { value = 50, bill = 0, shares = 0, config = {} } = {}) {
  return new Desk({ products: productTable(etpConfigSchema.parse(config)) }).send(
    rate('2024-03-26', bill),
    settlements('2024-03-26', { [APRIL]: 15, [MAY]: 16 }),
    nav(symbol, '2024-03-26', value, shares || undefined),
  );
}

const moved = (factor: number) =>
  futures('2024-03-27 12:00', { [APRIL]: 15 * factor, [MAY]: 16 * factor });

describe("the issuer's formula", () => {
  const prices = { [APRIL]: 15.3, [MAY]: 15.9 };

  it('weights the futures by contracts, not by value', () => {
    const record = afterClose('VXX').send(futures('2024-03-27 12:00', prices)).value();
    expect(record.indexReturn).toBeCloseTo(0.0127586207, 10);
    expect(record.holdings).toMatchObject([
      { expiry: APRIL, weight: expect.closeTo(14 / 19, 12), price: 15.3, source: 'future' },
      { expiry: MAY, weight: expect.closeTo(5 / 19, 12), price: 15.9, source: 'future' },
    ]);
    expect(record).toMatchObject({ status: 'ok', reasons: [], notes: [] });
  });

  it("leaves out the day's fee until the close", () => {
    const desk = afterClose('VXX', { bill: 0.0525 }).send(futures('2024-03-27 15:59', prices));
    expect(desk.value().fairValue).toBeCloseTo(50.644037 / (1 - 0.0089 / 365), 6);
    expect(desk.send(settlements('2024-03-27', prices)).value().fairValue).toBeCloseTo(
      50.644037,
      6,
    );
  });

  it('gives the premium of the price over the fair value', () => {
    const desk = afterClose('VXX', { value: 16.7 }).send(
      moved(1),
      etp('VXX', '2024-03-27 12:00', 21.8),
    );
    expect(desk.value()).toMatchObject({ premium: expect.closeTo(0.305, 3), status: 'ok' });
  });

  it('holds months four to seven for a mid-term product', () => {
    const months = ['2024-07-17', '2024-08-21', '2024-09-18', '2024-10-16'];
    const curve = (levels: number[]) =>
      Object.fromEntries(months.map((month, i) => [month, levels[i]]));
    const record = afterClose('VXZ')
      .send(
        settlements('2024-03-26', curve([17, 18, 19, 20])),
        futures('2024-03-27 12:00', curve([18, 18, 19, 21])),
      )
      .value('VXZ');
    expect(record.holdings.map(({ weight }) => 57 * weight)).toEqual(
      [14, 19, 19, 5].map((n) => expect.closeTo(n, 9)),
    );
    expect(record.indexReturn).toBeCloseTo(19 / (14 * 17 + 19 * 18 + 19 * 19 + 5 * 20), 12);
    expect(record.rollCost?.daily).toBeCloseTo(3 / (13 * 18 + 19 * 18 + 19 * 19 + 6 * 21), 12);
  });

  it.each([
    ['UVXY', 1.5],
    ['SVXY', -0.5],
  ])("bands %s by the futures' bids and asks, lowest first", (symbol, leverage) => {
    const quotes = futures('2024-03-27 12:00', { [APRIL]: 15, [MAY]: 16 }, 0.025);
    const half = (50 * Math.abs(leverage) * 0.025) / (290 / 19);
    expect(afterClose(symbol).send(quotes).value(symbol).band).toEqual({
      low: expect.closeTo(50 - half, 10),
      high: expect.closeTo(50 + half, 10),
    });
  });

  it('has no band when a future has only a last price', () => {
    expect(afterClose('VXX').send(moved(1)).value().band).toBeNull();
  });

  it("moves by each holding's delta when its future moves", () => {
    const price = fc.double({ min: 12, max: 20, noNaN: true });
    const symbols = fc.constantFrom('VXX', 'UVXY', 'SVIX');
    const property = fc.property(symbols, price, price, (symbol, april, may) => {
      const desk = afterClose(symbol, { bill: 0.05 });
      const before = desk.send(moved(1)).value(symbol);
      const after = desk
        .send(futures('2024-03-27 12:01', { [APRIL]: april, [MAY]: may }))
        .value(symbol);
      const [first, second] = before.holdings.map(({ delta }) => delta!);
      expect(after.fairValue! - before.fairValue!).toBeCloseTo(
        first * (april - 15) + second * (may - 16),
        9,
      );
    });
    fc.assert(property, { seed: 1, numRuns: 50 });
  });
});

describe('missing inputs', () => {
  it('never takes the market price for an anchor', () => {
    const record = afterClose('VXZ')
      .send(moved(1), etp('VXX', '2024-03-27 12:00', 49))
      .value();
    expect(record).toMatchObject({
      status: 'unavailable',
      fairValue: null,
      premium: null,
      marketPrice: 49,
    });
    expect(record.reasons).toEqual([
      expect.stringMatching(/closing value of 2024-03-26 is missing.*NAV/),
    ]);
    expect(record.reasons[0]).toContain('vixd close VXX 2024-03-26');
    expect(record.holdings).toHaveLength(2);
  });

  it('names a leg that has no price', () => {
    const quotes = futures('2024-03-27 12:00', { [APRIL]: 15, '2024-06-18': 17 });
    const record = afterClose('VXX').send(quotes).value();
    expect(record).toMatchObject({ status: 'unavailable', fairValue: null });
    expect(record.reasons).toEqual([expect.stringContaining(MAY)]);
  });

  it('names a leg that has no previous close', () => {
    const desk = new Desk().send(
      settlements('2024-03-26', { [APRIL]: 15 }),
      nav('VXX', '2024-03-26', 50),
      moved(1),
    );
    expect(desk.value().fairValue).toBeNull();
    expect(desk.value().reasons).toEqual([expect.stringMatching(`2024-03-26.*${MAY}`)]);
  });

  it('lets a parity forward stand in, labelled', () => {
    const desk = afterClose('VXX').send(futures('2024-03-27 12:00', { [APRIL]: 15.3 }));
    const record = desk.value('VXX', [{ expiry: MAY, forward: 15.9, source: 'parity' }]);
    expect(record.indexReturn).toBeCloseTo(0.0127586207, 10);
    expect(record.holdings.map(({ source }) => source)).toEqual(['future', 'parity']);
    expect(record.notes).toEqual([expect.stringMatching(`parity.*${MAY}`)]);
  });

  it('says when the rate is the configured one', () => {
    const desk = new Desk().send(
      settlements('2024-03-26', { [APRIL]: 15, [MAY]: 16 }),
      nav('VXX', '2024-03-26', 50),
      moved(1),
    );
    expect(desk.value()).toMatchObject({
      status: 'ok',
      notes: [expect.stringContaining('configured rate')],
    });
  });

  it('publishes VXX always, and others only when live and quoted or anchored', () => {
    const desk = afterClose('UVXY').send(
      moved(1),
      etp('SVIX', '2024-03-27 12:00', 40),
      nav('XIV', '2024-03-26', 5),
      etp('SPY', '2024-03-27 12:00', 520),
    );
    expect(desk.records().map(({ symbol }) => symbol)).toEqual(['VXX', 'UVXY', 'SVIX']);
  });
});

describe('rolling and rebalancing', () => {
  it('costs what the index loses as the futures slide down an unchanged curve', () => {
    // A day later each future has moved one nineteenth of the way to the one before it.
    const slid = futures('2024-03-27 12:00', { [APRIL]: 15 - 1 / 19, [MAY]: 16 - 1 / 19 });
    const loss = -afterClose('VXX').send(slid).value().indexReturn!;
    const { rollCost } = afterClose('VXX').send(moved(1)).value();
    expect(rollCost!.daily / loss).toBeCloseTo(1, 2);
    expect(rollCost!.annual).toBeCloseTo(252 * rollCost!.daily, 12);
    expect(afterClose('SVXY').send(moved(1)).value('SVXY').rollCost!.daily).toBeCloseTo(
      -rollCost!.daily / 2,
      12,
    );
  });

  it.each([
    ['VXX', 1],
    ['UVIX', 2],
    ['SVIX', -1],
  ])('has %s buy β(β - 1) times the return in dollars', (symbol, beta) => {
    const { rebalance } = afterClose(symbol, { shares: 2e6 }).send(moved(1.1)).value(symbol);
    const [april, may] = rebalance!.trades.map(({ contracts }) => contracts!);
    const dollars = 1000 * 1.1 * (15 * april + 16 * may);
    expect(dollars).toBeCloseTo(beta * (beta - 1) * 0.1 * 50 * 2e6, 3);
    expect(rebalance!.date).toBe('2024-03-27');
  });

  it("trades from yesterday's contracts to today's", () => {
    const [april, may] = afterClose('VXX').send(moved(1)).value().rebalance!.trades;
    const [held, due] = [50_000 / 290, 50_000 / 291];
    expect(april).toEqual({
      expiry: APRIL,
      contractsPerMillionShares: expect.closeTo(13 * due - 14 * held, 8),
      contracts: null,
    });
    expect(may.contractsPerMillionShares).toBeCloseTo(6 * due - 5 * held, 8);
  });

  it('rebalances to a new leverage on the eve of its first day', () => {
    const config = {
      products: { UVXY: { leverageChanges: [{ date: '2024-03-28', leverage: 1 }] } },
    };
    const record = afterClose('UVXY', { config }).send(moved(1)).value('UVXY');
    const [april, may] = record.rebalance!.trades.map((trade) => trade.contractsPerMillionShares);
    expect(record.leverage).toBe(1.5);
    expect(1000 * (15 * april + 16 * may)).toBeCloseTo(-0.5 * 50e6, 3);
  });
});

describe('leveraged products', () => {
  const config = {
    products: { CALL: { index: 'short-term', leverage: -1, fee: 0, accelerationLevel: 0.2 } },
  };

  it('gives the further move that ends them', () => {
    const { distance, effectiveLeverage } = afterClose('CALL', { config })
      .send(moved(1.2))
      .value('CALL');
    expect(distance).toEqual({
      toZero: expect.closeTo(2 / 1.2 - 1, 12),
      toAcceleration: expect.closeTo(0.5, 12),
    });
    expect(effectiveLeverage).toBeCloseTo(-1.2 / 0.8, 12);
    expect(afterClose('UVIX').send(moved(1)).value('UVIX').distance).toEqual({
      toZero: -0.5,
      toAcceleration: null,
    });
    expect(afterClose('VXX').send(moved(1)).value()).toMatchObject({ distance: null, decay: null });
  });

  it('publishes a jump at once and flags the acceleration', () => {
    const record = afterClose('CALL', { config }).send(moved(1.85)).value('CALL');
    expect(record).toMatchObject({
      fairValue: expect.closeTo(7.5, 10),
      accelerated: true,
      status: 'degraded',
    });
    expect(record.reasons.join()).toMatch(/jumped.*Acceleration/);
  });

  it('remembers an intraday low that has recovered, until the next close', () => {
    const desk = afterClose('CALL', { config }).send(moved(1.85));
    expect(desk.value('CALL').accelerated).toBe(true);
    const calm = { [APRIL]: 15, [MAY]: 16 };
    expect(desk.send(futures('2024-03-27 15:00', calm)).value('CALL')).toMatchObject({
      fairValue: 50,
      accelerated: true,
      status: 'degraded',
      reasons: [expect.stringContaining('earlier today')],
    });
    desk.send(settlements('2024-03-27', calm), futures('2024-03-28 10:00', calm));
    expect(desk.value('CALL').accelerated).toBe(false);
  });

  it('remembers an acceleration at a close that it carries through', () => {
    const spiked = { [APRIL]: 15 * 1.85, [MAY]: 16 * 1.85 };
    const desk = afterClose('CALL', { config }).send(
      settlements('2024-03-27', spiked),
      futures('2024-03-28 10:00', spiked),
    );
    expect(desk.value('CALL')).toMatchObject({
      accelerated: true,
      reasons: [expect.stringContaining('2024-03-27')],
    });
  });

  it('remembers an acceleration between two published closes', () => {
    const desk = afterClose('CALL', { config }).send(nav('CALL', '2024-03-25', 300), moved(1));
    expect(desk.value('CALL')).toMatchObject({ fairValue: 50, accelerated: true });
  });

  it('stops at zero', () => {
    const record = afterClose('SVIX')
      .send(moved(2.5), etp('SVIX', '2024-03-27 12:00', 3))
      .value('SVIX');
    expect(record).toMatchObject({
      fairValue: 0,
      premium: null,
      status: 'degraded',
      distance: { toZero: 0 },
    });
  });

  it('states the decay that a see-sawing index really causes', () => {
    const dates = ['19', '20', '21', '22', '25', '26', '27', '28'].map((day) => `2024-03-${day}`);
    dates.push(...['01', '02', '03', '04', '05'].map((day) => `2024-04-${day}`));
    const flat = (level: number) => ({ [APRIL]: level, [MAY]: level });
    const products = productTable(etpConfigSchema.parse({ products: { UVIX: { fee: 0 } } }));
    const desk = new Desk({ products }).send(
      nav('UVIX', dates[0], 100),
      futures('2024-04-08 10:00', flat(15)),
    );
    expect(desk.value('UVIX').decay?.volatilitySource).toBe('long-run');

    dates.forEach((date, day) => desk.send(settlements(date, flat(day % 2 ? 15.3 : 15))));
    const { decay, fairValue } = desk.value('UVIX');
    expect(decay).toMatchObject({
      volatilitySource: 'realised',
      volatility: expect.closeTo(Math.log(1.02) * Math.sqrt(252), 10),
    });
    expect(fairValue).toBeLessThan(99.6);
    expect(100 * (1 - decay!.daily) ** 12).toBeCloseTo(fairValue!, 3);
  });
});
