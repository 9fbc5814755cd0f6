import { fitSettingsSchema, SurfaceFitter } from '@vixd/local-vol';
import { standardCalendar as calendar, optionSpec, snapshotOf } from '@vixd/market';
import { lacksRealData, readEvents, realData } from '@vixd/testing';
import { expect, it } from 'vitest';
import { calibrateModels } from '../src/index.ts';
import { fitOf } from './markets.ts';

it.skipIf(lacksRealData())("gives no gap across a hole in SPX's expiries", () => {
  const quotes = readEvents(realData('quotes/spx-vix-2023-02-15.jsonl'));
  const settings = fitSettingsSchema.parse({});
  const fitter = new SurfaceFitter({ spec: optionSpec('SPX'), calendar, settings, now: () => 0 });
  const [fit, spx] = [fitOf(quotes), fitter.fit(snapshotOf(quotes))];
  const compare = (slices) => {
    const SPX = { ...spx, smiles: { ...spx.smiles, slices }, marketTime: fit.marketTime };
    return calibrateModels({ fit: { ...fit, SPX }, calendar, seed: 1, now: () => 0, models: [] });
  };
  const whole = compare(spx.smiles.slices).SPX.gaps;
  const { SPX, notes } = compare(spx.smiles.slices.filter(({ t }) => t < 0.03 || t > 0.3));

  expect(whole.length).toBeGreaterThanOrEqual(10);
  expect(SPX.gaps.length).toBeGreaterThan(0);
  for (const { expiry, gap } of SPX.gaps) {
    expect(gap, expiry).toBeCloseTo(whole.find((one) => one.expiry === expiry).gap, 1);
  }
  expect(notes.join()).toMatch(/no gap for 2023-02-22.*2023-05-17/);
});
