import type { Quote } from '@vixd/market';
import type { Arbitrage } from '@vixd/records';
import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { APRIL, blackQuotes, curveOf, MAY, measure, NOW, option, range, rate } from './chains.ts';

const VXX = { symbol: 'VXX', expiry: '2024-04-19' };
const future = (bid: number, ask: number): Quote => ({
  kind: 'future',
  symbol: 'VX',
  time: NOW,
  expiry: APRIL,
  bid,
  ask,
});
const note = (bid: number, ask: number): Quote => ({
  kind: 'etp',
  symbol: 'VXX',
  time: NOW,
  bid,
  ask,
});
const found = (...quotes: Quote[]) => measure([rate(0), ...quotes]).arbitrages;
const legsOf = ({ legs }: Arbitrage) =>
  legs.map(
    ({ quantity, strike, right, instrument }) =>
      `${quantity} ${strike ?? instrument}${right ?? ''}`,
  );

/** The profit at expiry at a zero rate, with the underlying at `level`. */
function payoff({ legs }: Arbitrage, level: number) {
  return legs.reduce((sum, { strike, right, quantity, price }) => {
    const value =
      strike === null ? level : Math.max(0, right === 'C' ? level - strike : strike - level);
    return sum + quantity * (value - price);
  }, 0);
}

describe('static arbitrage within an expiry', () => {
  it('reports calls of 3.0, 2.6 and 1.8 as a butterfly when their spreads are tight', () => {
    const calls = (half: number) =>
      [3, 2.6, 1.8].map((mid, step) => option(`${18 + 2 * step}C`, mid - half, mid + half));
    const [butterfly, ...others] = found(...calls(0.01));
    expect(butterfly).toMatchObject({
      kind: 'butterfly',
      profit: expect.closeTo(0.36, 10),
      meanReversion: null,
    });
    expect(legsOf(butterfly)).toEqual(['1 18C', '-2 20C', '1 22C']);
    expect(others).toEqual([]);
    expect(found(...calls(0.15))).toEqual([]);
  });

  it('finds a butterfly whose wings are uneven and not adjacent', () => {
    const [butterfly] = found(
      option('10P', 0.1, 0.2),
      option('12P', 0.1, 3),
      option('13P', 1.9, 2),
      option('14P', 2.1, 2.2),
    );
    expect(legsOf(butterfly)).toEqual(['0.5 10P', '-2 13P', '1.5 14P']);
  });

  it('finds a spread that is bought for a credit, or sold for more than its width', () => {
    expect(found(option('18C', undefined, 1), option('20C', 1.2, 1.3))).toMatchObject([
      { kind: 'spread', profit: expect.closeTo(0.2, 10) },
    ]);
    expect(found(option('18P', 0.9, 1), option('20P', 3.5, 3.6))).toMatchObject([
      { kind: 'spread', profit: expect.closeTo(0.5, 10) },
    ]);
  });

  it('finds a conversion or a reversal against the future', () => {
    const pair = [option('16C', 1.5, 1.6), option('16P', 1, 1.1)];
    expect(found(...pair, future(16.45, 16.5))).toEqual([]);
    expect(found(...pair, future(15.95, 16)).map(legsOf)).toEqual([
      ['1 future', '-1 16C', '1 16P'],
    ]);
    expect(found(...pair, future(17, 17.05)).map(legsOf)).toEqual([
      ['1 16C', '-1 16P', '-1 future'],
    ]);
  });

  it('claims no VXX trade that needs a short sale, or that early exercise could break', () => {
    const pair = [option('22C', 0.9, 1, VXX), option('22P', 5.1, 5.2, VXX)];
    expect(found(...pair, note(21.79, 21.81))).toEqual([]);
    expect(found(...pair, note(16.9, 17)).map(legsOf)).toEqual([['1 etp', '-1 22C', '1 22P']]);

    const richBox = (contract = {}) => [
      option('10C', 6, 6.1, contract),
      option('10P', 0.1, 0.2, contract),
      option('20C', 0.1, 0.2, contract),
      option('20P', 4.6, 4.7, contract),
    ];
    expect(found(...richBox())).toMatchObject([
      { kind: 'parity', profit: expect.closeTo(0.2, 10) },
    ]);
    expect(found(...richBox(VXX))).toEqual([]);
  });

  it('keeps adjusted contracts apart', () => {
    expect(
      found(option('18C', 0.9, 1, { ...VXX, root: 'VXX1' }), option('20C', 2, 2.1, VXX)),
    ).toEqual([]);
  });

  it('finds none in a fair market, even when its rate is not known', () => {
    const quotes = blackQuotes({
      expiry: MAY,
      forward: 16,
      vol: 1,
      strikes: range(10, 200, 5),
      rate: 0.05,
      halfSpread: 0.005,
    });
    expect(measure([rate(0.05), ...quotes]).arbitrages).toEqual([]);
    expect(measure(quotes).arbitrages).toEqual([]);
  });

  it('reports one wrong quote once for each kind of trade', () => {
    const quotes = blackQuotes({
      expiry: APRIL,
      forward: 16,
      vol: 1,
      strikes: range(10, 30, 1),
      halfSpread: 0.02,
    });
    const kinds = found(...quotes, option('15C', 0.05, 0.1)).map(({ kind }) => kind);
    expect(kinds.sort()).toEqual(['butterfly', 'parity', 'spread']);
  });

  it('reports only trades that earn their profit wherever VIX settles', () => {
    const quote = fc.record({
      bid: fc.integer({ min: 1, max: 600 }),
      width: fc.integer({ min: 0, max: 60 }),
    });
    let checked = 0;
    const property = fc.property(fc.array(quote, { minLength: 12, maxLength: 12 }), (prices) => {
      const quotes = prices.map(({ bid, width }, index) =>
        option(
          `${[10, 11, 13, 16, 20, 25][index >> 1]}${'CP'[index % 2]}`,
          bid / 100,
          (bid + width) / 100,
        ),
      );
      for (const arbitrage of found(...quotes, future(15, 15.05))) {
        const worst = Math.min(
          ...[...range(0, 30, 1), 1000].map((level) => payoff(arbitrage, level)),
        );
        expect(worst).toBeGreaterThanOrEqual(arbitrage.profit - 1e-9);
        checked += 1;
      }
    });
    fc.assert(property, { seed: 4, numRuns: 100 });
    expect(checked).toBeGreaterThan(300);
  });
});

describe('legs from different moments', () => {
  const earlier = (quotes: Quote[], ms = 180_000) =>
    quotes.map((quote) => ({ ...quote, time: NOW - ms }));
  const pair = [option('16C', 1.5, 1.6), option('16P', 1, 1.1)];
  const cheap = future(15.95, 16);

  it('are no trade when an expiry or the futures were last heard from minutes ago', () => {
    expect(found(...earlier(pair), cheap)).toEqual([]);
    expect(found(...pair, ...earlier([cheap]))).toEqual([]);
    expect(found(...earlier(pair, 1000), cheap)).toHaveLength(1);
    const later = option('20P', 1.7, 1.8, { ...VXX, expiry: '2024-05-17' });
    expect(found(...earlier([option('20P', 2, 2.1, VXX)]), later)).toEqual([]);
  });

  it('are a trade when a quote has only rested while its neighbours moved', () => {
    expect(found(...earlier(pair), option('30C', 0.1, 0.2), cheap)).toHaveLength(1);
    expect(found(...pair, ...earlier([cheap]), { ...cheap, expiry: MAY })).toHaveLength(1);
    const farStrike = earlier([option('60C', 1.2, 1.3)]);
    expect(found(option('18C', 0.9, 1), ...farStrike)).toMatchObject([{ kind: 'spread' }]);
  });

  it('do not hide a lesser trade among the same options', () => {
    const box = earlier([...pair, option('18C', 0.1, 0.2), option('18P', 1.2, 1.3)]);
    expect(found(...box, future(10, 10.05)).map(legsOf)).toEqual([
      ['1 16C', '-1 16P', '-1 18C', '1 18P'],
    ]);
  });
});

describe('calendar arbitrage', () => {
  const chain = (expiry: string, vol: number) =>
    blackQuotes({ expiry, forward: 16, vol, strikes: range(10, 40, 1), halfSpread: 0.01 });
  const calendars = (laterVol: number, meanReversion: number) => {
    const curve = { ...curveOf({ [APRIL]: 16, [MAY]: 16 }), meanReversion };
    return measure([rate(0), ...chain(APRIL, 1.5), ...chain(MAY, laterVol)], { curve }).arbitrages;
  };

  it('allows total variance to fall as far as the mean reversion explains', () => {
    expect(calendars(0.7, 8)).toEqual([]);
    expect(calendars(0.7, 1)[0]).toMatchObject({ kind: 'calendar', expiry: MAY, meanReversion: 1 });
  });

  it("prices Drimus and Farkas's condition at the bid and ask", () => {
    const curve = curveOf({ [APRIL]: 16, [MAY]: 17 });
    const quotes = [
      option('22C', 1.4, 1.5),
      option('23C', 1.2, 1.3),
      option('20C', 0.3, 0.4, { expiry: MAY }),
    ];
    // The later 20 call maps to an earlier strike of 16 + 3 exp(8 × 35/365) = 22.46.
    const quantity = Math.exp((-8 * 35) / 365);
    expect(measure([rate(0), ...quotes], { curve }).arbitrages).toMatchObject([
      {
        profit: expect.closeTo(1.2 * quantity - 0.4, 10),
        meanReversion: 8,
        legs: [
          { strike: 20, quantity: 1 },
          { strike: 23, quantity: expect.closeTo(-quantity, 10) },
        ],
      },
    ]);
  });

  it('needs no model for American options', () => {
    const quotes = [
      option('20P', 2, 2.1, VXX),
      option('20P', 1.7, 1.8, { ...VXX, expiry: '2024-05-17' }),
    ];
    expect(found(...quotes)).toMatchObject([
      { symbol: 'VXX', kind: 'calendar', profit: expect.closeTo(0.2, 10), meanReversion: null },
    ]);
  });
});
