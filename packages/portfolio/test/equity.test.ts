import { newYorkTime } from '@vixd/market';
import { riskSchema } from '@vixd/records';
import { describe, expect, it } from 'vitest';
import {
  deskOn,
  MARCH,
  pastDays,
  spxForward,
  spxPrice,
  spxQuotes,
  TUESDAY,
  vixQuotes,
} from './flat-markets.ts';
import { product } from './markets.ts';

const [WEEKLY, MORNING, EVENING] = [
  ['SPXW', '2026-03-06'],
  ['SPX', '2026-03-20'],
  ['SPXW', '2026-03-20'],
];
const options = [...vixQuotes(TUESDAY), ...spxQuotes(TUESDAY, [WEEKLY, MORNING, EVENING])];
const hedgesAt = (time, level) => [
  { kind: 'index', symbol: 'SPX', time, last: level },
  { kind: 'etp', symbol: 'SPY', time, last: level / 10 - 1 },
  { kind: 'future', symbol: 'ES', time, expiry: '2026-03-20', last: level + 15 },
];
const quotes = [...options, ...hedgesAt(TUESDAY, 5000)];
const assess = await deskOn(quotes);
const CALL = 'SPXW:2026-03-06:5100C';

function expectNear(actual, expected, share) {
  expect(Math.abs(actual / expected - 1)).toBeLessThan(share);
}

describe('symbols on the S&P 500', () => {
  it.each([
    ['ESZ6', 'ES:2026-12-18', 50],
    ['/MESH26', 'MES:2026-03-20', 5],
    ['esm6', 'ES:2026-06-18', 50],
    ['SPX   260320C05000000', 'SPX:2026-03-20:5000C', 100],
    ['SPXW260320C05000000', 'SPXW:2026-03-20:5000C', 100],
    ['SPX:2026-03-10:5000P', 'SPXW:2026-03-10:5000P', 100],
  ])('reads %s as %s', (text, id, multiplier) => {
    expect(product(text)).toMatchObject({ id, multiplier });
    expect(product(id)).toEqual(product(text));
  });
});

describe('positions in the S&P 500', () => {
  // QuantLib 1.44's analytic European engine: 5000, 4%, dividends of 1.5%, 20%, 31 days.
  it.each([
    [CALL, 77.9459, 0.391475, 0.00131674, 5.59162],
    ['SPXW:2026-03-06:4800P', 38.2165, -0.221572, 0.0010196, 4.32979],
  ])(
    "give %s QuantLib's price and sensitivities, in fields of their own",
    (symbol, price, delta, gamma, vega) => {
      const risk = assess({ [symbol]: 2 });
      const [row] = riskSchema.parse(risk).positions;
      expect(Math.abs(row.price - price)).toBeLessThan(0.06);
      expectNear(row.equityDelta, 200 * delta, 0.003);
      expectNear(row.equityGamma, 200 * gamma, 0.003);
      expectNear(row.equityVega, 200 * vega, 0.003);
      expect([row.delta, row.gamma, row.vega].map(Math.abs)).toEqual([0, 0, 0]);
      expect(risk).toMatchObject({
        status: 'ok',
        netDelta: 0,
        gamma: 0,
        vega: 0,
        vegaByExpiry: [],
        unknown: [],
      });
      expect(risk.equity.delta).toBeCloseTo(row.equityDelta, 8);
      expect(risk.equity.vega).toBeCloseTo(row.equityVega, 8);
    },
  );

  it('tell the morning settlement from the evening one of the same date', () => {
    const { positions } = assess({ 'SPX:2026-03-20:5015C': 1, 'SPXW:2026-03-20:5015C': 1 });
    const [morning, evening] = [MORNING, EVENING].map((one) => spxPrice(TUESDAY, one, 5015, 'C'));
    expect(evening - morning).toBeGreaterThan(0.4);
    expect(Math.abs(positions[0].price - morning)).toBeLessThan(0.06);
    expect(Math.abs(positions[1].price - evening)).toBeLessThan(0.06);
  });

  it('count ES, MES and SPY by their dollars', () => {
    const { equity, value, status } = assess({ ESH6: 2, MESH6: -5, SPY: 300 });
    const dollars = 75 * 5015 + 300 * 499;
    expect([status, value]).toEqual(['ok', dollars]);
    expect(equity.dollars).toBeCloseTo(dollars, 6);
    expectNear(equity.delta, dollars / 5000, 1e-4);
  });

  it("take SPX's forwards without their own quotes, and say so", async () => {
    const { positions, notes } = (await deskOn(options))({ ESH6: 1, SPY: 1 });
    expect(positions[0].price).toBeCloseTo(spxForward(TUESDAY, '2026-03-20').forward, 1);
    expect(positions[0].note).toMatch(/forward of SPX/);
    expect(notes.join()).toMatch(/forward of SPX/);
    expectNear(positions[1].price, 500, 0.001);
    expect(positions[1].reason).toMatch(/a tenth of SPX/);
  });

  it('are doubted with their own quote, and not with another', async () => {
    const slipped = quotes.map((one) => (one.symbol === 'SPY' ? { ...one, last: 549 } : one));
    const doubted = await deskOn(slipped);
    expect(doubted({ SPY: 1 }).reasons.join()).toMatch(/SPY's price is doubtful/);
    expect(doubted({ ESH6: 1, [CALL]: 1 }).status).toBe('ok');
  });

  it('have limits, which do not pass while a position is unpriced', async () => {
    const limits = [
      { figure: 'equityDelta', within: 60 },
      { figure: 'equityVega', within: 100 },
      { figure: 'delta', within: 1 },
    ];
    const limited = await deskOn(quotes, { risk: { limits } });
    expect(limited({ ESH6: 2 }).limits.map(({ breached }) => breached)).toEqual([
      true,
      false,
      false,
    ]);
    expect(limited({ 'SPX:2031-12-19:5000C': 1 }).limits[0]).toMatchObject({
      value: null,
      unknown: expect.any(String),
    });
  });
});

describe("the day's profit", () => {
  const noon = newYorkTime('2026-02-04', 12);
  const TODAY = ['SPXW', '2026-02-04'];
  const marketAt = (time, spot, series = [TODAY, WEEKLY]) => [
    ...vixQuotes(time),
    ...spxQuotes(time, series, { spot }),
    ...hedgesAt(time, spot),
  ];

  it('runs from the previous close', async () => {
    const { profit } = (await deskOn([...marketAt(TUESDAY, 5000), ...marketAt(noon, 5020)]))({
      [CALL]: 1,
      ESH6: -1,
      SPY: 100,
    });
    const option =
      100 *
      (spxPrice(noon, WEEKLY, 5100, 'C', { spot: 5020 }) - spxPrice(TUESDAY, WEEKLY, 5100, 'C'));
    expect(profit.fromClose).toBe(true);
    expect(Math.abs(profit.total - (option - 50 * 20 + 100 * 2))).toBeLessThan(10);
    expect(profit.equity).toBe(profit.total);
    expect(Math.abs(profit.remainder)).toBeLessThan(0.05 * option);
  });

  it("takes the other prices' closes from the one that the history has", async () => {
    const history = [{ kind: 'index', symbol: 'SPX', time: TUESDAY, last: 5000 }];
    const { profit, notes } = (await deskOn(marketAt(noon, 5050), { history }))({ SPY: 100 });
    expect(profit.total).toBeCloseTo(100 * 504 * (1 - 5000 / 5050), 0);
    expect(notes.join()).toMatch(/previous close of SPY is estimated/);
  });

  it("starts a same-day option at its first sight, without the night's decay", async () => {
    const ten = newYorkTime('2026-02-04', 10);
    const held = (
      await deskOn([...vixQuotes(TUESDAY), ...marketAt(ten, 5000), ...marketAt(noon, 5000)])
    )({ 'SPXW:2026-02-04:5000C': 1 });
    expect(held.profit).toMatchObject({ fromClose: false, since: new Date(ten).toISOString() });
    expect(Math.abs(held.positions[0].start - spxPrice(ten, TODAY, 5000, 'C'))).toBeLessThan(0.06);
    expect(held.thetaToClose).toBeCloseTo(-held.value, 6);
  });

  it('settles an evening option in cash at the close', async () => {
    const close = newYorkTime('2026-02-04', 16);
    const after = await deskOn([...marketAt(TUESDAY, 5000), ...marketAt(close, 5030, [WEEKLY])]);
    const { positions, equity } = after({ 'SPXW:2026-02-04:5000C': 1 });
    expect(positions[0]).toMatchObject({
      price: 30,
      expired: true,
      reason: expect.stringMatching(/stands in/),
    });
    expect(equity.delta).toBe(0);
  });

  it("settles a morning option at the opening's level, and has no price if it missed that", async () => {
    const [open, later] = [newYorkTime('2026-02-20', 9, 31), newYorkTime('2026-02-20', 14)];
    const held = { 'SPX:2026-02-20:5000C': 1, 'SPXW:2026-02-20:5000C': 1 };
    const series = [['SPXW', '2026-02-20'], WEEKLY];
    const afternoon = marketAt(later, 5060, series);
    const [morning, evening] = (await deskOn([...marketAt(open, 5010, series), ...afternoon]))(
      held,
    ).positions;
    expect(morning.price).toBeCloseTo(10, 1);
    expect(evening.price).toBeGreaterThan(59.9);
    expect((await deskOn(afternoon))(held).positions[0].price).toBeNull();
  });

  it('moves the last smile with the futures overnight', async () => {
    const night = newYorkTime('2026-02-04', 4);
    const future = {
      kind: 'future',
      symbol: 'ES',
      time: night,
      expiry: '2026-03-20',
      last: 5015 * 0.98,
    };
    const { positions, equity } = (
      await deskOn([...marketAt(TUESDAY, 5000), ...vixQuotes(night), future])
    )({ [CALL]: 1 });
    expectNear(equity.level, 4900, 1e-4);
    expectNear(positions[0].price, spxPrice(night, WEEKLY, 5100, 'C', { spot: 4900 }), 0.02);
    expect(positions[0].reason).toMatch(/not being quoted/);
  });
});

describe('the S&P 500 under stress', () => {
  it("makes the crises' real moves", () => {
    const closes = [
      [2762.13, 2648.94],
      [2711.02, 2386.13],
      [5346.56, 5186.33],
    ];
    assess({ SPY: 1000 }).scenarios.named.forEach(({ profit }, crisis) => {
      const [before, after] = closes[crisis];
      expectNear(profit, 499_000 * (after / before - 1), 0.002);
    });
  });

  it("moves SPX's 30-day volatility as VIX moved", () => {
    const [crisis] = assess({ 'SPXW:2026-03-06:4800P': 1 }).scenarios.named;
    const after = spxPrice(TUESDAY, WEEKLY, 4800, 'P', { spot: 5000 * 0.959, vol: 0.2 * 2.16 });
    expectNear(crisis.profit, 100 * (after - 38.2165), 0.01);
  });

  it("takes a scenario's own move of the index", async () => {
    const own = await deskOn(quotes, { risk: { scenarios: [{ name: 'Dip', equity: -0.05 }] } });
    expect(own({ SPY: 100 }).scenarios.named.at(-1).profit).toBeCloseTo(-0.05 * 49_900, 6);
  });

  it('is hedged by VIX calls, but never wholly', () => {
    const alone = assess({ SPY: 2000 });
    expect(alone.equity.link.source).toBe('default');
    expect(alone.valueAtRisk.description).toMatch(/link to VIX from the built-in estimate/);
    // A normal day at 20% would give 2.33 deviations, and the real left tail is heavier.
    const deviation = (998_000 * 0.2) / Math.sqrt(280);
    expect(alone.valueAtRisk.loss / deviation).toBeGreaterThan(2.3);
    expect(alone.valueAtRisk.loss / deviation).toBeLessThan(3.3);
    const losses = [100, 200, 300].map(
      (calls) => assess({ SPY: 2000, [`VIX:${MARCH}:20C`]: calls }).valueAtRisk.loss,
    );
    expect(Math.min(...losses)).toBeLessThan(0.8 * alone.valueAtRisk.loss);
    expect(Math.min(...losses)).toBeGreaterThan(0.35 * alone.valueAtRisk.loss);
  });

  it.each([
    ['index', 'SPX'],
    ['etp', 'SPY'],
  ])('takes its link from closes of %s %s', async (kind, symbol) => {
    // The futures swing by 4%, and the index by a tenth of that and, every other pair of days, 0.3%.
    const swing = (day) => (day % 2 === 0 ? 0.02 : -0.02);
    const own = (day) => 0.003 * [0, 1, 2, 1][day % 4];
    const history = pastDays(
      201,
      (day) => (day === 0 ? 1 : 2) * swing(day),
      (day) => [{ kind, symbol, last: 500 * Math.exp(-0.1 * swing(day) + own(day)) }],
    );
    const { equity, reasons } = (await deskOn(quotes, { history }))({ SPY: 100 });
    expect(equity.link).toMatchObject({
      source: 'history',
      description: expect.stringMatching(/^200 days/),
    });
    expectNear(equity.link.slope, -0.1, 0.05);
    expectNear(equity.link.residual, 0.003, 0.05);
    expect(reasons).toEqual([]);
  });

  it('says that a history of futures alone cannot show its own moves', async () => {
    const history = pastDays(150, (day) => (day % 2 === 0 ? 0.04 : -0.04));
    expect((await deskOn(quotes, { history }))({ SPY: 100 }).reasons.join()).toMatch(
      /too few closes of SPX or SPY/,
    );
  });

  it("has a value at risk from SPX's options alone", async () => {
    const alone = await deskOn(quotes.filter(({ symbol }) => !['VIX', 'VX'].includes(symbol)));
    expectNear(alone({ ESH6: 1 }).valueAtRisk.loss, assess({ ESH6: 1 }).valueAtRisk.loss, 0.15);
  });
});
