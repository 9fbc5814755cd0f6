import { optionSpec, settlementTime, yearsBetween, type Quote } from '@vixd/market';
import { blackPrice } from '@vixd/numerics';
import { describe, expect, it } from 'vitest';
import { buildChains } from '../src/index.ts';
import { marketOf, calendar, future, NOW, option, treePrice } from './markets.ts';

const EXPIRIES = ['2025-04-25', '2025-05-16', '2025-06-20', '2025-09-19'];
const [SPOT, RATE, VOL] = [20, 0.05, 0.8];

const etp = (last: number): Quote => ({ kind: 'etp', symbol: 'VXX', time: NOW, last });
const build = (symbol: string, quotes: Quote[], rate = 0) =>
  buildChains({ snapshot: marketOf(quotes, rate), spec: optionSpec(symbol), calendar });

function americanChains(borrow: number) {
  return EXPIRIES.flatMap((expiry) => {
    const t = yearsBetween(NOW, settlementTime('VXX', expiry));
    const terms = {
      spot: SPOT,
      t,
      vol: VOL,
      forward: SPOT * Math.exp((RATE - borrow) * t),
      discount: Math.exp(-RATE * t),
    };
    return [14, 16, 17, 18, 19, 20, 21, 22, 24, 26, 28].flatMap((strike) =>
      (['C', 'P'] as const).map((right) =>
        option('VXX', expiry, strike, right, treePrice({ ...terms, strike, right }, 200)),
      ),
    );
  });
}

describe('VXX chains', () => {
  it.each([0.0089, 0.35])(
    'find the forwards and European prices behind American quotes, borrowing at %d',
    (borrow) => {
      const { chains, spot } = build('VXX', [etp(SPOT), ...americanChains(borrow)], RATE);
      expect(spot).toBe(SPOT);
      expect(chains).toHaveLength(EXPIRIES.length);
      for (const { t, forward, bands, excluded } of chains) {
        const trueForward = SPOT * Math.exp((RATE - borrow) * t);
        expect(Math.abs(forward - trueForward)).toBeLessThan(0.015);
        expect(excluded).toEqual([]);
        for (const { strike, low, high } of bands) {
          const call = blackPrice({ forward, strike, t, vol: VOL, right: 'C' });
          expect(call).toBeGreaterThan(low);
          expect(call).toBeLessThan(high);
        }
      }
    },
  );

  it("follow the options when the ETP's price lags them", () => {
    const { chains, spot } = build('VXX', [etp(20.4), ...americanChains(0)], RATE);
    expect(Math.abs(spot! - SPOT)).toBeLessThan(0.1);
    expect(chains[0].forward).toBeCloseTo(SPOT * Math.exp(RATE * chains[0].t), 1);
  });

  it('sit near 17.8 when the ETP is at 21.8 and the put is 4.2 over the call at 22', () => {
    const pair = [
      option('VXX', EXPIRIES[2], 22, 'C', 1.2),
      option('VXX', EXPIRIES[2], 22, 'P', 5.4),
    ];
    const { chains } = build('VXX', [etp(21.8), ...pair]);
    expect(Math.abs(chains[0].forward - 17.8)).toBeLessThan(0.15);
  });

  it('take the forward of an expiry with calls alone from its neighbours', () => {
    const quotes = americanChains(0.1).filter(
      (quote) => quote.kind === 'option' && (quote.expiry !== EXPIRIES[2] || quote.right === 'C'),
    );
    const { t, forward } = build('VXX', quotes, RATE).chains[2];
    expect(forward).toBeCloseTo(SPOT * Math.exp((RATE - 0.1) * t), 1);
  });

  it.each([
    ['C', 20.3],
    ['P', 19.7],
  ])('of %s alone correct a price of %d that they could be exercised against', (right, price) => {
    const quotes = americanChains(0).filter(
      (quote) => quote.kind === 'option' && quote.right === right,
    );
    const { chains, spot } = build('VXX', [etp(price), ...quotes], RATE);
    expect(spot).toBeCloseTo(SPOT, 1);
    expect(chains.flatMap(({ excluded }) => excluded)).toEqual([]);
  });

  it("of calls alone keep to the ETP's price when a deep call is stale", () => {
    const calls = americanChains(0).filter(
      (quote) => quote.kind === 'option' && quote.right === 'C',
    );
    const stale = option('VXX', EXPIRIES[3], 5, 'C', 19, 2);
    const { t, forward } = build('VXX', [etp(SPOT), stale, ...calls], RATE).chains[3];
    expect(forward).toBeCloseTo(SPOT * Math.exp(RATE * t), 2);
  });

  it('are not moved by a front expiry that is quoted on another price', () => {
    const quotes = americanChains(0);
    const stray = quotes.map((quote) =>
      quote.kind === 'option' && quote.expiry === EXPIRIES[0]
        ? { ...quote, strike: quote.strike + 5 }
        : quote,
    );
    const [sound, disturbed] = [quotes, stray].map((options) =>
      build('VXX', [etp(SPOT), ...options], RATE),
    );
    expect(disturbed.spot).toBe(SPOT);
    expect(disturbed.chains.at(-3)!.forward).toBeCloseTo(sound.chains[1].forward, 2);
  });

  it('leave out adjusted contracts', () => {
    const standard = americanChains(0);
    const adjusted = standard.map((quote) => ({ ...quote, root: 'VXX1', bid: 9, ask: 9.1 }));
    expect(build('VXX', [...standard, ...adjusted], RATE)).toEqual(build('VXX', standard, RATE));
  });

  it('name an expiry that has no forward', () => {
    const { chains, skipped } = build('VXX', [option('VXX', EXPIRIES[1], 22, 'C', 1)]);
    expect(chains).toEqual([]);
    expect(skipped).toMatchObject([
      { name: EXPIRIES[1], reason: expect.stringContaining('no forward') },
    ]);
  });
});

describe('static arbitrage', () => {
  const EXPIRY = '2025-05-21';
  const screen = (calls: Record<number, number>, halfSpread = 0.02) => {
    const quotes = Object.entries(calls).map(([strike, price]) =>
      option('VIX', EXPIRY, Number(strike), 'C', price, halfSpread),
    );
    return build('VIX', [future(EXPIRY, 19), ...quotes]).chains[0];
  };

  it('is reported as a butterfly for calls of 3.0, 2.6 and 1.8', () => {
    const { excluded, bands } = screen({ 18: 3, 20: 2.6, 22: 1.8 });
    expect(excluded).toEqual([
      { strike: 20, right: 'C', reason: expect.stringContaining('butterfly') },
    ]);
    expect(bands).toHaveLength(2);
  });

  it('is none while the spreads leave room for a convex curve', () => {
    expect(screen({ 18: 3, 20: 2.6, 22: 1.8 }, 0.15).excluded).toEqual([]);
  });

  it('is blamed on one cheap quote, not on the many that it undercuts', () => {
    const { excluded } = screen({ 20: 2, 22: 1.4, 24: 0.2, 26: 0.75, 28: 0.6, 30: 0.5 });
    expect(excluded).toMatchObject([{ strike: 24 }]);
  });

  it('includes a call that is dearer than one of a lower strike', () => {
    const { excluded } = screen({ 20: 2, 22: 1.4, 24: 1, 26: 1.5 });
    expect(excluded).toEqual([
      { strike: 26, right: 'C', reason: expect.stringContaining('vertical spread') },
    ]);
  });

  it('includes prices at or below intrinsic value, and above the forward', () => {
    const { excluded, bands } = screen({ 15: 3.98, 18: 2.5, 20: 1.6, 22: 25 });
    expect(excluded).toMatchObject([
      { strike: 15, reason: expect.stringContaining('intrinsic') },
      { strike: 22, reason: expect.stringContaining('most') },
    ]);
    expect(bands).toHaveLength(2);
  });
});

describe('a held VIX chain', () => {
  const [spec, expiry] = [optionSpec('VIX'), '2025-05-21'];
  const t = yearsBetween(NOW, settlementTime('VIX', expiry));
  const optionsOn = (forward: number, strikes: number[]) =>
    strikes.flatMap((strike) =>
      (['C', 'P'] as const).map((right) =>
        option('VIX', expiry, strike, right, blackPrice({ forward, strike, t, vol: VOL, right })),
      ),
    );
  const after = (before: Quote[], now: Quote[]) => {
    const held = build('VIX', before).chains;
    return buildChains({ snapshot: marketOf(now, 0), spec, calendar, held }).parity[0];
  };

  it('takes the time of quotes that repeat their prices', () => {
    const quotes = optionsOn(20, [19, 20, 21]);
    const repeated = quotes.map((quote) => ({ ...quote, time: NOW + 1000 }));
    expect(after(quotes, repeated).time).toBe(NOW + 1000);
  });

  it('lets a new price of its future settle a dispute between strikes that stand', () => {
    const quotes = [...optionsOn(20, [18, 19]), ...optionsOn(21, [22, 23])];
    const parity = after([...quotes, future(expiry, 20)], [...quotes, future(expiry, 21)]);
    expect(parity.forward).toBeCloseTo(21, 1);
  });
});
