import { optionSpec, type Quote, type Right } from '@vixd/market';
import { blackPrice } from '@vixd/numerics';
import { describe, expect, it } from 'vitest';
import { buildChains } from '../src/index.ts';
import { calendar, future, marketOf, NOW, option } from './markets.ts';

const EXPIRY = '2025-05-21';
const FORWARD = 22;

const build = (symbol: string, quotes: Quote[]) =>
  buildChains({ snapshot: marketOf(quotes), spec: optionSpec(symbol), calendar });

function tight(
  strikes: number[],
  right: Right,
  forward = FORWARD,
  symbol = 'VIX',
  halfSpread = 0.05,
) {
  return strikes.map((strike) => {
    const price = blackPrice({ forward, strike, t: 30 / 365, vol: 0.8, right });
    return option(symbol, EXPIRY, strike, right, price, halfSpread);
  });
}

/** Calls that are bid at what they would pay on `forward`, and offered at 50. */
function wide(strikes: number[], forward: number, symbol = 'VIX', expiry = EXPIRY): Quote[] {
  const terms = { kind: 'option', symbol, time: NOW, expiry, right: 'C', ask: 50 } as const;
  return strikes.map((strike) => ({ ...terms, strike, bid: Math.max(forward - strike, 0.05) }));
}

const DEEP = [10, 11, 12, 13, 14, 15];
const NEAR = [20, 21, 22, 24, 26, 30];

describe('wide quotes', () => {
  it.each([21, 24])('that are bid for a forward of %d leave a future standing', (bidFor) => {
    const quotes = [future(EXPIRY, FORWARD), ...wide(DEEP, bidFor), ...tight(NEAR, 'C')];
    const [{ forward, bands }] = build('VIX', quotes).chains;
    expect(forward).toBe(FORWARD);
    expect(bands.filter(({ isWide }) => !isWide).map(({ strike }) => strike)).toEqual(NEAR);
  });

  it('leave a future standing when they are all that there is', () => {
    expect(build('VIX', [future(EXPIRY, FORWARD), ...wide(DEEP, 24)]).forwards[0].forward).toBe(22);
  });

  it('do not outvote one tight pair, however many they are', () => {
    const quotes = [...wide(DEEP, 24), ...tight([22], 'C'), ...tight([22], 'P')];
    expect(build('VIX', quotes).chains[0].forward).toBeCloseTo(FORWARD, 6);
  });

  it('give a forward within what tight calls allow, where nothing else gives one', () => {
    const [parity] = build('VIX', [...wide(DEEP, 21.5), ...tight(NEAR, 'C')]).parity;
    expect(parity.strikes).toBe(0);
    expect(parity.bid).toBeLessThan(FORWARD);
    expect(parity.ask).toBeGreaterThan(FORWARD);
    expect(Math.abs(parity.forward / FORWARD - 1)).toBeLessThan(0.03);
  });

  it('are the ones to go in an arbitrage with a single tight quote', () => {
    const dear = wide([24, 26, 28], 0).map((quote) => ({ ...quote, bid: 3 }));
    const [chain] = build('VIX', [future(EXPIRY, FORWARD), ...tight([22], 'C'), ...dear]).chains;
    expect(chain.excluded.map(({ strike }) => strike).sort()).toEqual([24, 26, 28]);
  });

  it("on an ETP move neither its price nor its other expiries' forwards", () => {
    const price: Quote = { kind: 'etp', symbol: 'VXX', time: NOW, last: FORWARD };
    const loose = ['2025-04-25', '2025-05-02', '2025-06-20'].flatMap((expiry) => [
      ...wide(DEEP, 21.5, 'VXX', expiry),
      ...DEEP.map((strike) => option('VXX', expiry, strike, 'P', 0.1, 0.05)),
    ]);
    const firm = [...tight(NEAR, 'C', FORWARD, 'VXX'), ...tight(NEAR, 'P', FORWARD, 'VXX')];
    for (const others of [[], firm]) {
      const { spot, chains } = build('VXX', [price, ...loose, ...others]);
      expect(spot).toBeCloseTo(FORWARD, 6);
      expect(chains.length).toBeGreaterThanOrEqual(3);
      for (const { forward } of chains) expect(forward).toBeCloseTo(FORWARD, 1);
    }
  });
});

describe('tight calls in the money', () => {
  it('overrule a future that they all contradict', () => {
    const quotes = [future(EXPIRY, 23), ...tight([...DEEP, ...NEAR], 'C')];
    expect(build('VIX', quotes).chains[0].forward).toBeCloseTo(FORWARD, 1);
  });

  it('that a move has left behind do not outvote the future and those that followed it', () => {
    const behind = tight([10, 11, 12, 13], 'C', 24, 'VIX', 0.25);
    const quotes = [future(EXPIRY, FORWARD), ...behind, ...tight([18, 19, ...NEAR], 'C')];
    expect(build('VIX', quotes).chains[0].forward).toBe(FORWARD);
  });
});
