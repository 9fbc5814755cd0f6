import { MINUTE_MS, VIX_OPTIONS, type Quote } from '@vixd/market';
import { blackPrice } from '@vixd/numerics';
import { describe, expect, it } from 'vitest';
import { buildChains, forwardCurve } from '../src/index.ts';
import { marketOf, calendar, future, NOW, option } from './markets.ts';

const parityForwards = (snapshot) => buildChains({ snapshot, spec: VIX_OPTIONS, calendar }).parity;

const [MONTHLY, WEEKLY] = ['2025-05-21', '2025-04-30'];
const DAYS = { [MONTHLY]: 30, [WEEKLY]: 9 };

function vixChain(expiry: string, forward: number, rate = 0) {
  const t = DAYS[expiry] / 365;
  const discount = Math.exp(-rate * t);
  return [10, 14, 16, 17, 18, 19, 20, 22, 25, 30].flatMap((strike) =>
    (['C', 'P'] as const).map((right) =>
      option(
        'VIX',
        expiry,
        strike,
        right,
        blackPrice({ forward, strike, t, vol: 0.9, right, discount }),
      ),
    ),
  );
}

function curveOf(quotes: Quote[]) {
  const ticks = marketOf(quotes);
  return forwardCurve({ ticks, parity: parityForwards(ticks), calendar });
}

describe('the parity forward', () => {
  it('is the forward that priced the options, discounted at the rate', () => {
    const [parity] = parityForwards(marketOf(vixChain(MONTHLY, 18.37, 0.05), 0.05));
    expect(parity.forward).toBeCloseTo(18.37, 2);
    expect(parity.bid).toBeLessThan(18.37);
    expect(parity.ask).toBeGreaterThan(18.37);
  });

  it('ignores a wild quote, however tight', () => {
    const wild = [option('VIX', MONTHLY, 18, 'C', 4, 0), option('VIX', MONTHLY, 18, 'P', 1, 0)];
    const [parity] = parityForwards(marketOf([...vixChain(MONTHLY, 18.37), ...wild]));
    expect(parity.forward).toBeCloseTo(18.37, 2);
  });

  it('comes from calls deep in the money when there are no puts', () => {
    const calls = vixChain(MONTHLY, 18.37).filter(
      (quote) => quote.kind === 'option' && quote.right === 'C',
    );
    expect(parityForwards(marketOf(calls))[0].forward).toBeCloseTo(18.37, 1);
    expect(parityForwards(marketOf(calls.slice(3)))).toEqual([]);
  });
});

describe('the forward curve', () => {
  it('follows a fresh monthly future ahead of its options, while the fit stays with the options', () => {
    const quotes = [...vixChain(MONTHLY, 18), future(MONTHLY, 18.3)];
    expect(curveOf(quotes)).toMatchObject([
      { forward: 18.3, source: 'future', monthly: true, t: 30 / 365 },
    ]);
    const { chains } = buildChains({ snapshot: marketOf(quotes), spec: VIX_OPTIONS, calendar });
    expect(chains[0].forward).toBeCloseTo(18, 2);
  });

  it('gives the fit the future when the options agree with it', () => {
    const snapshot = marketOf([...vixChain(MONTHLY, 18), future(MONTHLY, 18.01)]);
    expect(buildChains({ snapshot, spec: VIX_OPTIONS, calendar }).chains[0].forward).toBe(18.01);
  });

  it('does not let one strike overrule a future', () => {
    const snapshot = marketOf([...vixChain(MONTHLY, 18).slice(8, 10), future(MONTHLY, 19)]);
    expect(buildChains({ snapshot, spec: VIX_OPTIONS, calendar }).forwards[0].forward).toBe(19);
  });

  it('turns to parity when the future has gone quiet', () => {
    const quiet = future(MONTHLY, 18.3, NOW - 30 * MINUTE_MS);
    expect(curveOf([...vixChain(MONTHLY, 18), quiet])).toMatchObject([{ source: 'parity' }]);
  });

  it("prefers a weekly's options to a future that they contradict", () => {
    const [point] = curveOf([...vixChain(WEEKLY, 17), future(WEEKLY, 18.3)]);
    expect(point).toMatchObject({ source: 'parity', monthly: false });
    expect(point.forward).toBeCloseTo(17, 2);
  });

  it("leaves out a weekly future that only repeats a monthly's price", () => {
    expect(curveOf([future(WEEKLY, 18.3), future(MONTHLY, 18.3)])).toMatchObject([
      { expiry: MONTHLY },
    ]);
    expect(curveOf([future(WEEKLY, 17.2), future(MONTHLY, 18.3)])).toHaveLength(2);
  });

  it('drops a parity forward once its expiry has settled', () => {
    const parity = parityForwards(marketOf(vixChain(WEEKLY, 17)));
    const ticks = marketOf([future(MONTHLY, 18, Date.parse('2025-04-30T13:30:00Z'))]);
    expect(forwardCurve({ ticks, parity, calendar })).toMatchObject([{ expiry: MONTHLY }]);
  });
});
