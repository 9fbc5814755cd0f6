import { snapshotOf, type Quote } from '@vixd/market';
import { blackPrice } from '@vixd/numerics';
import { countInside, isInside } from '@vixd/records';
import { paperDay, readEvents } from '@vixd/testing';
import { describe, expect, it } from 'vitest';
import { LocalVolSolver } from '../src/index.ts';
import { fit, newFitter } from './fitting.ts';

const expiry = '2025-05-21';
const [MONTH_BEFORE, DAY_BEFORE] = ['2025-04-21T13:30:00Z', '2025-05-20T20:00:00Z'].map(Date.parse);
const FORWARD = 20;

/** Calls as strike, bid and ask, on a future of 20. */
function market(calls: number[][], time = MONTH_BEFORE): Quote[] {
  const call = { kind: 'option', symbol: 'VIX', time, expiry, right: 'C' } as const;
  return [
    { kind: 'index', symbol: 'VIX', time, last: FORWARD },
    { kind: 'future', symbol: 'VX', time, expiry, last: FORWARD },
    ...calls.map(([strike, bid, ask]) => ({ ...call, strike, bid, ask })),
  ];
}

function tight(strikes: number[], vol = 0.7, days = 30) {
  return strikes.map((strike) => {
    const price = blackPrice({ forward: FORWARD, strike, t: days / 365, vol, right: 'C' });
    return [strike, price - 0.04, price + 0.04];
  });
}

describe('wide bids that are stale', () => {
  const stale = [12, 13, 14, 15, 16].map((strike) => [strike, FORWARD + 0.3 - strike, 50]);
  const { smiles, localVol } = fit(market([...stale, ...tight([18, 19, 20, 22, 24, 26])]));

  it('cost no tight quote, and price no crash', () => {
    expect(smiles.slices[0].quotes.filter(({ ask }) => ask < 50).every(isInside)).toBe(true);
    expect(Math.max(...localVol.slabs[0].vols)).toBeLessThan(5);
  });

  it('count in the headline, as do excluded quotes', () => {
    const [slice] = fit(market([[15, 8, 50], [16, 7, 50], ...tight([18, 20, 22])])).smiles.slices;
    expect(slice.excluded).toHaveLength(2);
    expect(countInside([slice])).toEqual({ inside: 3, of: 5 });
    expect(countInside(smiles.slices).of).toBe(11);
  });
});

it('meets penny bids far out of the money on the eve of expiry', () => {
  const pennies = [26, 28, 30, 32, 35, 40].map((strike) => [strike, 0.01, 0.07]);
  const { slices } = fit(market([[19, 0.9, 1.3], [20, 0.25, 0.5], ...pennies], DAY_BEFORE)).smiles;
  expect(countInside(slices)).toEqual({ inside: 8, of: 8 });
});

describe('the published surface', () => {
  /** Puts whose price hardly falls with the strike, which only a very steep wing gives. */
  const puts = [11, 12, 13, 14].map((strike): Quote => {
    const [bid, ask] = [0.05 * strike - 0.22, 0.05 * strike - 0.18];
    return {
      kind: 'option',
      symbol: 'VIX',
      time: MONTH_BEFORE,
      expiry,
      strike,
      right: 'P',
      bid,
      ask,
    };
  });

  it('is fitted on a finer grid while a steep wing needs one, and no longer', () => {
    const fitter = newFitter();
    const steep = fitter.fit(snapshotOf([...puts, ...market(tight([20, 22, 24, 26], 0.9))])!);
    expect(steep.localVol.slabs[0].gridScale).toBe(2);
    expect(steep.localVol.repriceGap).toBeLessThan(0.005);

    const { t, quotes } = steep.smiles.slices[0];
    const repeat = new LocalVolSolver(steep.localVol, { resolution: 'fit' });
    for (const quote of quotes) expect(repeat.price({ ...quote, t })).toBeCloseTo(quote.model, 9);

    const calm = snapshotOf(market(tight([18, 20, 22, 24, 26])))!;
    fitter.fit(calm);
    expect(fitter.fit(calm).localVol.slabs[0].gridScale).toBeUndefined();
  });

  it('degrades both records where it does not give its smiles', () => {
    // An outside solution of this surface is 2.1 vol points from its smiles.
    const quotes = readEvents(paperDay('2012-09-06'));
    const { smiles, localVol } = fit(quotes, 'VIX', { method: 'drimus-farkas-1' });
    expect(localVol.repriceGap).toBeGreaterThan(0.015);
    for (const { status, reasons } of [smiles, localVol]) {
      expect(status).toBe('degraded');
      expect(reasons).toContainEqual(expect.stringContaining('does not reprice its own smiles'));
    }
  });
});
