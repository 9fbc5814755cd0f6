import { describe, expect, it } from 'vitest';
import { Market } from '../src/index.ts';
import { sampleDays } from '../src/stress/day-sample.ts';
import { deskOn, pastDays, productQuotes, TUESDAY, vixQuotes } from './flat-markets.ts';

const EXPIRY = '2026-03-06';
const MARKETS = {
  VXX: { spot: 30, vol: 0.7 },
  UVXY: { spot: 40, vol: 1.05, borrow: 0.12 },
  SVXY: { spot: 50, vol: 0.35 },
  VXZ: { spot: 50, vol: 0.33, borrow: 0.02 },
};
const quotes = [
  ...vixQuotes(TUESDAY),
  ...Object.entries(MARKETS).flatMap(([symbol, market]) =>
    productQuotes(TUESDAY, symbol, EXPIRY, market),
  ),
];
const assess = await deskOn(quotes);

describe("each product's options", () => {
  // QuantLib 1.44's QdFp American engine at high precision, with the borrow cost as a dividend.
  it.each([
    ['UVXY', '32C', 9.29252, 0.80539, 1.5, ['2026-02-18', '2026-03-18']],
    ['SVXY', '55P', 5.39402, -0.81342, -0.5, ['2026-02-18', '2026-03-18']],
    ['VXZ', '52P', 3.0624, -0.63606, 1, ['2026-05-19', '2026-06-17', '2026-07-22', '2026-08-19']],
  ])(
    "give %s %s QuantLib's price, and its delta in the futures behind it",
    (symbol, strike, price, delta, leverage, expiries) => {
      const risk = assess({ [`${symbol}:${EXPIRY}:${strike}`]: 1 });
      expect(Math.abs(risk.positions[0].price - price)).toBeLessThan(0.015);
      const dollars = (100 * delta * MARKETS[symbol].spot * leverage) / 20;
      expect(risk.netDelta / dollars).toBeCloseTo(1, 1.7);
      expect(
        risk.delta.filter((rung) => rung.dollarsPerPoint !== 0).map(({ expiry }) => expiry),
      ).toEqual(expiries);
    },
  );

  it('move with their futures when the shares have no quote', async () => {
    const held = { [`UVXY:${EXPIRY}:40C`]: 1 };
    const bare = (await deskOn(quotes.filter(({ kind }) => kind !== 'etp')))(held);
    expect(bare.netDelta / assess(held).netDelta).toBeCloseTo(1, 1);
    expect(bare.scenarios.named[0].profit / assess(held).scenarios.named[0].profit).toBeCloseTo(
      1,
      1,
    );
  });

  it("say so when their smile is derived from VXX's surface", async () => {
    const unquoted = await deskOn([
      ...quotes,
      { kind: 'etp', symbol: 'UVIX', time: TUESDAY, last: 60 },
    ]);
    const [row] = unquoted({ [`UVIX:${EXPIRY}:60C`]: 1 }).positions;
    expect(row.reason).toMatch(/derived from VXX's surface/);
    // Twice the index, reset daily, has twice its flat volatility.
    expect(row.vol).toBeCloseTo(1.4, 1);
  });

  it("have vegas that add up on VXX's scale", () => {
    // At the money, vega goes with the price: 3 UVXY at 40 and 1.5 times match 6 VXX at 30.
    const risk = assess({ [`UVXY:${EXPIRY}:40C`]: 300, [`VXX:${EXPIRY}:30C`]: -600 });
    const [uvxy, vxx] = risk.vegaByUnderlying;
    expect([uvxy.scale, vxx.scale]).toEqual([1.5, 1]);
    expect(risk.vega / vxx.dollarsPerVolPoint).toBeCloseTo(1 / 3, 1);
    expect(Math.abs(risk.weightedVega / vxx.dollarsPerVolPoint)).toBeLessThan(0.03);
    expect(risk.notes.join()).toMatch(/weightedVega puts them on one scale/);
  });

  it("raise an inverse product's volatility with the futures too", () => {
    const market = new Market(assess.state, { smileDynamics: 'sticky-strike', volResponse: 0.5 });
    const risen = market.shocked({ forward: ({ forward }) => 1.02 * forward });
    for (const [symbol, { spot }] of Object.entries(MARKETS).slice(0, 3)) {
      const [before, after] = [market, risen].map(
        (one) => one.options({ symbol, expiry: EXPIRY }).volAt(spot).vol,
      );
      expect(after / before).toBeCloseTo(1.01, 3);
    }
  });

  it('take one day of the sample, each at the strike that matches', () => {
    const market = new Market(assess.state, assess.config);
    const { shocks } = sampleDays({ market, config: assess.config });
    const movesOf = (symbol, beta) =>
      shocks.map(({ smile }) =>
        Math.log(smile({ symbol, t: 0.1, forward: 1, beta }).scaleAt(1.3 ** beta)),
      );
    const dot = (a, b) => a.reduce((sum, one, i) => sum + one * b[i], 0);
    const vxx = movesOf('VXX', 1);
    for (const other of [movesOf('UVXY', 1.5), movesOf('SVXY', -0.5)]) {
      const correlation = dot(vxx, other) / Math.sqrt(dot(vxx, vxx) * dot(other, other));
      expect(correlation).toBeGreaterThan(0.9);
      expect(correlation).toBeLessThan(0.99);
    }
  });
});

it("measures a configured product's premium against its own terms", async () => {
  const history = pastDays(
    150,
    () => 0,
    (day) => [{ kind: 'etp', symbol: 'MINE', last: 10 * 1.02 ** (day % 2) }],
  );
  const etp = { products: { MINE: { index: 'short-term', leverage: 3, fee: 0 } } };
  const mine = await deskOn(
    [...vixQuotes(TUESDAY), { kind: 'etp', symbol: 'MINE', time: TUESDAY, last: 10 }],
    { history, etp },
  );
  expect(mine({ MINE: 1000 }).valueAtRisk.loss).toBeCloseTo(10_000 * (1 - 1 / 1.02), 6);
});
