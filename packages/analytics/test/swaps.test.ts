import { Smile } from '@vixd/local-vol';
import { blackPrice, gaussHermite } from '@vixd/numerics';
import { describe, expect, it } from 'vitest';
import { measureSwaps } from '../src/swaps.ts';

const forward = 100;

function swapsOf(t, call) {
  const strikes = [70, 100, 130];
  const calls = (some) => some.map(call);
  const shape = Smile.sample({ t, forward }, calls);
  const vols = strikes.map((strike) => shape.volAt(strike));
  return measureSwaps(Smile.sample({ t, forward }, calls, { strikes, vols }));
}

const black = (t, vol, strike, level = forward) =>
  blackPrice({ forward: level, strike, t, vol, right: 'C' });

describe('the variance and volatility swaps', () => {
  it.each([
    [1 / 365, 0.1],
    [0.25, 0.2],
    [1.5, 1.2],
  ])("are both Black's volatility over %d years at %d", (t, vol) => {
    const { varianceSwap, volatilitySwap } = swapsOf(t, (strike) => black(t, vol, strike));
    expect(varianceSwap / vol).toBeCloseTo(1, 3);
    expect(volatilitySwap / vol).toBeCloseTo(1, 3);
  });

  it('are the root mean square and the mean of a volatility that is 10% or 30%', () => {
    const swaps = swapsOf(1, (strike) => (black(1, 0.1, strike) + black(1, 0.3, strike)) / 2);
    expect(swaps.varianceSwap).toBeCloseTo(Math.sqrt(0.05), 3);
    expect(swaps.volatilitySwap).toBeCloseTo(0.2, 3);
    expect(swaps.extrapolated).toBeGreaterThan(0.05);
  });

  it('withstand a skew', () => {
    // A first half year at 20% decides the second's volatility: the more the price fell, the higher.
    const { nodes, weights } = gaussHermite(40);
    const mean = (of) =>
      nodes.reduce((sum, z, i) => sum + weights[i] * of(z, 0.2 * Math.exp(-0.4 * z)), 0);
    const early = 0.2 * Math.sqrt(0.5);
    const call = (strike) =>
      mean((z, vol) => black(0.5, vol, strike, forward * Math.exp(early * z - early ** 2 / 2)));
    const swaps = swapsOf(1, call);
    const variance = (_, vol) => (0.04 + vol ** 2) / 2;
    expect(swaps.varianceSwap).toBeCloseTo(Math.sqrt(mean(variance)), 3);
    const truth = mean((z, vol) => Math.sqrt(variance(z, vol)));
    expect(Math.abs(swaps.volatilitySwap - truth)).toBeLessThan(0.3 * (swaps.varianceSwap - truth));
  });
});
