import { DAY_MS } from '@vixd/market';
import { blackGreeks } from '@vixd/numerics';
import { markStale, riskSchema } from '@vixd/records';
import { lacksRealData, paperDay, readEvents, realData } from '@vixd/testing';
import { describe, expect, it } from 'vitest';
import { measureSensitivities, Valuer } from '../src/index.ts';
import { formulaPrice } from '../src/pricing/valuer.ts';
import {
  APRIL,
  assess,
  bookOf,
  futuresQuotes,
  MARCH,
  marketOf,
  MAY,
  product,
  recordsOf,
  simulatedRecords,
} from './markets.ts';

const [records] = simulatedRecords();
const rung = (risk, expiry) => risk.delta.find((one) => one.expiry === expiry);

describe.each([
  ['sticky-moneyness', 0.7],
  ['sticky-strike', 0],
  ['sticky-strike', 0.4],
])('under %s with a response of %d, bump and revalue gives', (rule, response) => {
  const market = marketOf(records, rule, response);
  it.each([
    `VIX:${APRIL}:20C`,
    `VIX:${MARCH}:15P`,
    `VIX:${MAY}:45C`,
    'VIX:2026-04-28:21.3C',
    'VIX:2026-03-09:16.3P',
    `VIX:${APRIL}:22C:digital`,
    'VXX:2026-04-17:33C',
    'VXX:2026-06-18:40P',
    'VXX:2026-05-05:27.7P:digital',
    'UVXY',
    'SVXY',
    `VXM:${MAY}`,
  ])('the sensitivities of %s', (symbol) => {
    const risk = measureSensitivities(bookOf({ [symbol]: 10 }).positions, {
      valuer: new Valuer(market),
    });
    const instrument = product(symbol);
    const value = (shock) =>
      10 * instrument.multiplier * formulaPrice(instrument, market.shocked(shock));
    const moved = (step, only) =>
      value({ forward: ({ expiry, forward }) => forward + (!only || expiry === only ? step : 0) });
    const agrees = (figure, bumped, share) =>
      expect(Math.abs(figure - bumped)).toBeLessThan(share * Math.abs(bumped) + 0.02);

    agrees(risk.value, value({}), 1e-9);
    for (const { expiry, dollarsPerPoint } of risk.delta) {
      agrees(dollarsPerPoint, (moved(0.001, expiry) - moved(-0.001, expiry)) / 0.002, 0.002);
    }
    agrees(risk.gamma, (moved(0.01) - 2 * moved(0) + moved(-0.01)) / 1e-4, 0.02);
    agrees(risk.vega, (value({ volShift: 1e-4 }) - value({ volShift: -1e-4 })) / 0.02, 0.002);
    agrees(risk.theta, value({ elapsedMs: DAY_MS }) - value({}), 0.005);
  });
});

describe('sensitivities', () => {
  it("gives Black's delta by default, and adds vega times volatility's response if asked", () => {
    const held = { [`VIX:${APRIL}:20C`]: 1 };
    const [plain, risk] = [assess(records, held), assess(records, held, { volResponse: 0.5 })];
    expect(plain.netDelta).toBe(plain.blackNetDelta);
    const volPoints = (0.5 * 100 * risk.positions[0].vol) / rung(risk, APRIL).forward;
    expect(risk.netDelta).toBeCloseTo(plain.netDelta + risk.vega * volPoints, 2);
    expect(risk.volResponse).toBe(0.5);
  });

  it('weights vega by one over the root of time, from 30 days', () => {
    const risk = assess(records, { [`VIX:${MARCH}:20C`]: 1, [`VIX:${MAY}:20C`]: -1 });
    const [near, far] = risk.vegaByExpiry.map(({ dollarsPerVolPoint }) => dollarsPerVolPoint);
    expect(risk.weightedVega).toBeCloseTo(
      near * Math.sqrt(30 / 12.9) + far * Math.sqrt(30 / 74.9),
      2,
    );
  });

  it("gives Black's figures beside the smile's, whose call delta is lower on a rising skew", () => {
    const risk = assess(
      records,
      { [`VIX:${APRIL}:20C`]: 1 },
      { smileDynamics: 'sticky-moneyness' },
    );
    const { t, discount, quotes } = records['smiles:VIX'].slices.find((s) => s.expiry === APRIL);
    const vol = quotes.find(({ strike }) => strike === 20).modelVol;
    const { forward } = rung(risk, APRIL);
    const black = blackGreeks({ forward, strike: 20, t, vol, right: 'C', discount });
    expect(risk.blackNetDelta).toBeCloseTo(100 * black.delta, 1);
    expect(risk.blackGamma).toBeCloseTo(100 * black.gamma, 1);
    expect(risk.vega).toBeCloseTo(black.vega, 2);
    expect(risk.netDelta).toBeLessThan(0.95 * risk.blackNetDelta);
  });

  it('shows no risk in a long call, a short put and a short future', () => {
    // Options are discounted and futures are not, so at any other rate a little delta is left.
    const paper = recordsOf(
      readEvents(paperDay('2011-07-05')).filter(({ kind }) => kind !== 'rate'),
    );
    const held = { VIX110817C00020000: 10, VIX110817P00020000: -10, VXQ11: -1 };
    const risk = assess(paper, held);
    const { grid, named } = risk.scenarios;
    const figures = [
      ...risk.delta.flatMap((one) => [one.dollarsPerPoint, one.blackDollarsPerPoint, one.gamma]),
      ...[risk.vega, risk.theta, risk.rollCarry, risk.valueAtRisk.expectedShortfall],
      ...grid.profits.flat(),
      ...named.map(({ profit }) => profit),
    ];
    expect(Math.max(...figures.map(Math.abs))).toBeLessThan(1e-6);
    expect(risk).toMatchObject({ hedges: [], unpriced: 0, value: expect.closeTo(-20_000, 6) });
  });

  it.each(['VXX', 'UVXY', 'SVXY', 'SVIX'])('looks %s through to the futures it holds', (symbol) => {
    const risk = assess(records, { [symbol]: 1000 });
    const { holdings, premium } = records[`etp:${symbol}`];
    expect(risk.delta.filter((one) => one.dollarsPerPoint !== 0)).toHaveLength(holdings.length);
    for (const { expiry, delta } of holdings) {
      expect(rung(risk, expiry).dollarsPerPoint / (1000 * delta * (1 + premium))).toBeCloseTo(1, 3);
    }
  });

  it('counts weights as contracts, not as shares of value', () => {
    const prices = { '2024-04-17': 15, '2024-05-22': 16 };
    const etp = [{ kind: 'etp', symbol: 'VXX', last: 50 }];
    const risk = assess(recordsOf(futuresQuotes('2024-03-27T15:00Z', prices, etp)), { VXX: 1 });
    const basket = (14 * 15 + 5 * 16) / 19;
    expect(risk.delta.map((one) => one.dollarsPerPoint)).toEqual([
      expect.closeTo((50 * 14) / 19 / basket, 9),
      expect.closeTo((50 * 5) / 19 / basket, 9),
    ]);
  });

  it('is left with under half a mini in each month once its hedges are traded', () => {
    const held = { [`VIX:${APRIL}:20C`]: 430, VXX: -7000, 'VXX:2026-04-17:28P': 90 };
    const trades = assess(records, held).hedges.flatMap(({ expiry, contracts, minis }) => [
      [`VX:${expiry}`, contracts],
      [`VXM:${expiry}`, minis],
    ]);
    const hedged = assess(records, { ...held, ...Object.fromEntries(trades) });
    expect(trades).toHaveLength(4);
    expect(Math.max(...hedged.delta.map((one) => Math.abs(one.dollarsPerPoint)))).toBeLessThan(50);
  });

  it('earns a short future the slope of the curve each day', () => {
    const prices = { [MARCH]: 16, [APRIL]: 18.8 };
    const risk = assess(recordsOf(futuresQuotes('2026-03-05T15:00Z', prices)), { VXJ6: -1 });
    expect(risk.rollCarry).toBeCloseTo((1000 * 2.8) / 28, 6);
  });
});

describe('a position that cannot be priced', () => {
  it.each([
    ['NOT A SYMBOL', /is not a symbol/],
    ['SPY', /no quote and no fair value/],
    ['VXG26', /settled on 2026-02-18/],
    ['VXZ29', /has no quote/],
    ['VIX260218C00020000', /expired/],
    ['VIX:2031-01-15:20C', /over a year after/],
    [`VIX:${APRIL}/${MAY}:1C`, /joint model has no fit/],
  ])('is listed with its reason, and degrades the record: %s', (symbol, reason) => {
    const risk = assess(records, { [symbol]: 5, VXJ6: 1 });
    expect(riskSchema.parse(risk).positions[0]).toMatchObject({ symbol, price: null, value: null });
    expect(risk).toMatchObject({ status: 'degraded', unpriced: 1, netDelta: 1000 });
    expect(risk.reasons).toEqual([expect.stringMatching(reason)]);
  });

  it('says so when a product has a price but its futures have none', () => {
    const alone = recordsOf(
      futuresQuotes('2026-03-05T15:00Z', {}, [{ kind: 'etp', symbol: 'VXX', last: 30 }]),
    );
    const risk = assess(alone, { VXX: 100 });
    expect(risk).toMatchObject({ status: 'degraded', value: 3000, delta: [] });
    expect(risk.products).toEqual([
      { symbol: 'VXX', shares: 100, dollars: 3000, lookedThrough: false },
    ]);
    expect(risk.scenarios.named[0].profit).toBeGreaterThan(2500);
  });
});

describe('the verdict', () => {
  const stale = { ...records, 'smiles:VXX': markStale(records['smiles:VXX'], 'No VXX quotes.') };

  it('is stale when a record that the book needs is', () => {
    const risk = assess(stale, { 'VXX:2026-04-17:30P': 1 });
    expect(risk).toMatchObject({ status: 'stale', reasons: ['No VXX quotes.'] });
  });

  it('ignores records that the book does not need', () => {
    expect(assess(stale, { [`VIX:${APRIL}:20C`]: 1, VXX: 1 }).status).toBe('ok');
  });
});

describe.skipIf(lacksRealData())('on real chains', () => {
  it.each(['joint-2026-09-10', 'vix-2021-04-26', 'vxx-2026-07-14', 'vix-2023-10-27'])(
    'values every option of %s at its published model price',
    (day) => {
      const real = recordsOf(readEvents(realData(`quotes/${day}.jsonl`)));
      const market = marketOf(real);
      const gaps = ['VIX', 'VXX'].flatMap((symbol) =>
        real[`smiles:${symbol}`].slices.flatMap(({ expiry, quotes }) =>
          quotes.map(({ strike, right, model }) => {
            const option = product(`${symbol}:${expiry}:${strike}${right}`);
            return Math.abs(formulaPrice(option, market) - model);
          }),
        ),
      );
      expect(gaps.length).toBeGreaterThan(50);
      expect(Math.max(...gaps)).toBeLessThan(1e-4);
    },
  );
});
