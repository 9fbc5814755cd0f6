import { DAY_MS } from '@vixd/market';
import { blackGreeks } from '@vixd/numerics';
import { describe, expect, it } from 'vitest';
import { assessBook, riskConfigSchema, Valuer } from '../src/index.ts';
import { formulaPrice } from '../src/pricing/valuer.ts';
import { APRIL, bookOf, MARCH, marketOf, product, simulatedRecords, START } from './markets.ts';

const [first, records] = simulatedRecords(START + 600_000);
const market = marketOf(records);
const config = riskConfigSchema.parse({});
const assess = (rows) =>
  assessBook(bookOf(rows), {
    books: [],
    records,
    valuer: new Valuer(market),
    opening: new Valuer(marketOf(first)),
    config,
  });

const rows = [`VIX:${APRIL}`, 'VXX:2026-04-17', `VIX:${MARCH}`]
  .flatMap((expiry) =>
    ['100C', '9P', '20P', '0.5C', '20C', '31.3P', '100P', '20C:digital'].map(
      (option) => `${expiry}:${option}`,
    ),
  )
  .map((symbol, index) => ({ symbol, quantity: (index % 2 ? 7 : -3) * (index + 1) }));

describe('options that are valued an expiry at a time', () => {
  it('have the figures that each has in a book of its own', () => {
    const whole = assess(rows);
    const parts = rows.map((row) => assess([row]));
    expect(whole.unpriced).toBe(0);
    expect(whole.positions).toEqual(parts.map((part) => part.positions[0]));
    const sum = (figure) => parts.reduce((total, part) => total + figure(part), 0);
    for (const name of ['value', 'netDelta', 'blackNetDelta', 'gamma', 'vega', 'theta']) {
      expect(whole[name]).toBeCloseTo(
        sum((part) => part[name]),
        6,
      );
    }
    for (const name of ['total', 'futures', 'gamma', 'volatility', 'time', 'remainder']) {
      expect(whole.profit[name]).toBeCloseTo(
        sum((part) => part.profit[name]),
        6,
      );
    }
  });

  it('have the prices that scenarios start from', () => {
    for (const { symbol, price } of assess(rows).positions) {
      expect(price).toBeCloseTo(formulaPrice(product(symbol), market), 10);
    }
  });

  it("give every listed VXX option the next day's change in price, to 10 cents a contract", () => {
    const listed = records['smiles:VXX'].slices.flatMap(({ expiry, quotes }) =>
      quotes.map(({ strike, right }) => ({
        symbol: `VXX:${expiry}:${strike}${right}`,
        quantity: 1,
      })),
    );
    const tomorrow = market.shocked({ elapsedMs: DAY_MS });
    const misses = assess(listed).positions.map(({ symbol, price, theta }) =>
      Math.abs(theta - 100 * (formulaPrice(product(symbol), tomorrow) - price)),
    );
    expect(misses.length).toBeGreaterThan(500);
    expect(Math.max(...misses)).toBeLessThan(0.1);
  });

  it.each(['2C', '14P', '18C', '18P', '45C', '300P'])("give VIX's %s Black's figures", (option) => {
    const [row] = assess([{ symbol: `VIX:${APRIL}:${option}`, quantity: 1 }]).positions;
    const { forward, t, discount } = market.options({ symbol: 'VIX', expiry: APRIL });
    const terms = { strike: parseFloat(option), right: option.at(-1) };
    const black = blackGreeks({ ...terms, forward, t, discount, vol: row.vol });
    expect(row.blackDelta).toBeCloseTo(100 * black.delta, 10);
    expect(row.vega).toBeCloseTo(black.vega, 10);
  });
});
