import { fitSettingsSchema, SurfaceFitter } from '@vixd/local-vol';
import { standardCalendar as calendar, MINUTE_MS, optionSpec, snapshotOf } from '@vixd/market';
import { lacksRealData, readEvents, realData } from '@vixd/testing';
import { beforeAll, describe, expect, it } from 'vitest';
import { calibrateModels } from '../src/index.ts';
import { fitOf } from './markets.ts';

describe.skipIf(lacksRealData())('the gaps of a real day', () => {
  let quotes, fit, spx, whole;
  const fitSpx = (kept) => {
    const settings = fitSettingsSchema.parse({});
    const fitter = new SurfaceFitter({ spec: optionSpec('SPX'), calendar, settings, now: () => 0 });
    return fitter.fit(snapshotOf(kept));
  };
  const withSlices = (surface, slices) => ({ ...surface, smiles: { ...surface.smiles, slices } });
  const compare = (surface, VIX = fit.VIX) => {
    const SPX = { ...surface, marketTime: fit.marketTime };
    return calibrateModels({
      fit: { ...fit, VIX, SPX },
      calendar,
      seed: 1,
      now: () => 0,
      models: [],
    });
  };
  const wholeAt = (expiry) => whole.find((one) => one.expiry === expiry);

  beforeAll(() => {
    quotes = readEvents(realData('quotes/spx-vix-2023-02-15.jsonl'));
    [fit, spx] = [fitOf(quotes), fitSpx(quotes)];
    whole = compare(spx).SPX.gaps;
  }, 60_000);

  it("are not given across a hole in SPX's expiries", () => {
    const slices = spx.smiles.slices.filter(({ t }) => t < 0.03 || t > 0.3);
    const { SPX, notes } = compare(withSlices(spx, slices));
    expect(whole.length).toBeGreaterThanOrEqual(10);
    expect(SPX.gaps.length).toBeGreaterThan(0);
    for (const { expiry, gap } of SPX.gaps) expect(gap, expiry).toBeCloseTo(wholeAt(expiry).gap, 1);
    expect(notes.join()).toMatch(/no gap for 2023-02-22.*2023-05-17/);
  });

  it("allow for all that a hole in SPX's strikes moves them by", () => {
    const isKept = ({ symbol, expiry, strike }) =>
      symbol !== 'SPX' || !strike || (expiry < '2023-04-10' && (strike <= 3300 || strike >= 4100));
    const { gaps } = compare(fitSpx(quotes.filter(isKept))).SPX;
    expect(gaps.length).toBeGreaterThan(1);
    for (const { expiry, gap, unquoted } of gaps) {
      expect(Math.abs(gap - wholeAt(expiry).gap), expiry).toBeLessThan(unquoted);
      expect(wholeAt(expiry).unquoted, expiry).toBeLessThan(0.15);
    }
  });

  it.each([
    ['SPX', '2023-02-21'],
    ['VIX', '2023-02-22'],
  ])('are not given where one expiry of %s rests on old quotes', (market, old) => {
    const dated = (surface, name) =>
      withSlices(
        surface,
        surface.smiles.slices.map((slice) => {
          const age = name === market && slice.expiry === old ? 30 * MINUTE_MS : 0;
          return { ...slice, quotedAt: new Date(fit.marketTime - age).toISOString() };
        }),
      );
    const { SPX, notes } = compare(dated(spx, 'SPX'), dated(fit.VIX, 'VIX'));
    expect(SPX.gaps).toEqual(whole.filter(({ expiry }) => expiry !== '2023-02-22'));
    expect(notes.join()).toMatch(/no gap for 2023-02-22: .* apart/);
  });
});
