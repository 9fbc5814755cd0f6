import { fitSettingsSchema, SurfaceFitter } from '@vixd/local-vol';
import { standardCalendar as calendar, optionSpec, snapshotOf, type Quote } from '@vixd/market';
import type { Estimate } from '@vixd/numerics';
import type { MarketFit } from '@vixd/records';
import { SimulatedMarket, type Regime } from '@vixd/simulator';
import { expect } from 'vitest';
import type { CalibratedModel } from '../src/model.ts';
import { volOfTimeValue } from '../src/time-value.ts';
import { vixMarketOf, type Future, type VixMarket } from '../src/vix-market.ts';

export const START = Date.parse('2025-06-03T15:00:00Z');
export const MONEYNESS = [0.75, 0.85, 0.95, 1, 1.1, 1.25, 1.5, 2];

export function fitOf(quotes: Quote[]): MarketFit {
  const snapshot = snapshotOf(quotes)!;
  const settings = fitSettingsSchema.parse({});
  const fit = (symbol: 'VIX' | 'VXX') =>
    new SurfaceFitter({ spec: optionSpec(symbol), calendar, settings, now: () => 0 }).fit(snapshot);
  return { marketTime: snapshot.marketTime, VIX: fit('VIX'), VXX: fit('VXX') };
}

export function simulatedQuotes(regime: Regime = 'calm', start = START): Quote[] {
  return new SimulatedMarket({ seed: 1, regime, start, calendar }).opening();
}

/** Real dates and the exchange's roll, for a quarter of a year. */
export const MARKET = vixMarketOf({
  fit: fitOf(simulatedQuotes()).VIX,
  marketTime: START,
  calendar,
  horizon: 0.25,
})!;

/** A market on the first `count` monthly dates whose every price is the given model's. */
export function marketFrom(
  model: { future: (future: Future) => number; vixSmile: CalibratedModel['vixSmile'] },
  count = 4,
): VixMarket {
  const futures = MARKET.futures
    .slice(0, count)
    .map((future) => ({ ...future, forward: model.future(future) }));
  const smiles = futures.map((future) => {
    const quotes = model.vixSmile(future, MONEYNESS).map((timeValue, i) => ({
      moneyness: MONEYNESS[i],
      timeValue,
      tolerance: 0.001,
      fittedVol: volOfTimeValue(timeValue, MONEYNESS[i], future.t) ?? 0,
    }));
    return { ...future, quotes, atmVol: quotes[MONEYNESS.indexOf(1)].fittedVol };
  });
  return { ...MARKET, futures, smiles };
}

export function worstGap(values: readonly number[], expected: readonly number[]): number {
  expect(values.length).toBe(expected.length);
  return Math.max(...values.map((value, i) => Math.abs(value - expected[i])));
}

/** The worst error of a calibrated model: in a future's price, and in a time value. */
export function repricingErrors(model: CalibratedModel, { futures, smiles }: VixMarket) {
  return {
    future: worstGap(
      futures.map((future) => model.future(future)!),
      futures.map(({ forward }) => forward),
    ),
    timeValue: worstGap(
      smiles.flatMap((smile) => model.vixSmile(smile, MONEYNESS)),
      smiles.flatMap(({ quotes }) => quotes.map(({ timeValue }) => timeValue)),
    ),
  };
}

/** Each estimate lies within four standard errors, and a hundredth of a cent in a dollar. */
export function expectAgreement(estimates: Estimate[], expected: number[]) {
  expect(estimates.length).toBe(expected.length);
  estimates.forEach(({ mean, standardError }, i) => {
    expect(standardError).toBeLessThan(0.001);
    expect(Math.abs(mean - expected[i])).toBeLessThan(4 * standardError + 1e-4);
  });
}

/** The midpoint rule. */
export function integrate(f: (x: number) => number, from: number, to: number, steps = 4000) {
  let sum = 0;
  for (let step = 0.5; step < steps; step++) sum += f(from + ((to - from) * step) / steps);
  return (sum * (to - from)) / steps;
}
