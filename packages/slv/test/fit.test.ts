import { pathToFileURL } from 'node:url';
import { lacksRealData, readEvents, realData } from '@vixd/testing';
import { describe, expect, it } from 'vitest';
import {
  calibrate,
  countInside,
  fitMarkets,
  paperQuotes,
  simulatedQuotes,
  withVolsTimes,
} from './markets.ts';

const SEEDS = Array.from({ length: 20 }, (_, index) => index + 1);

/** Only to catch a hang. */
const TWENTY_FITS_MS = 600_000;

describe('the default form', () => {
  it(
    "puts all 21 of the paper's quotes inside bid-ask on at least 19 of 20 seeds",
    async () => {
      const fit = fitMarkets(paperQuotes());
      let perfect = 0;
      for (const seed of SEEDS) {
        const { VIX, VXX } = await calibrate(fit, { seed });
        if (countInside(VIX.slices).inside === 12 && countInside(VXX.slices).inside === 9)
          perfect++;
      }
      expect(perfect).toBeGreaterThanOrEqual(19);
    },
    TWENTY_FITS_MS,
  );

  it.each([
    ['in the middle of the roll', '2026-03-04T16:00Z'],
    ['on the eve of an expiry', '2026-03-17T19:00Z'],
    ['an hour before a settlement', '2026-03-18T12:30Z'],
    ['just after a settlement', '2026-03-18T13:31Z'],
    ['a minute before VXX options expire', '2026-05-22T19:59Z'],
  ])('fits a stressed, inverted market %s', async (_, time) => {
    const slv = await calibrate(fitMarkets(simulatedQuotes('stressed', time)));
    const [front, , third] = slv.model!.futures;
    expect(front.forward).toBeGreaterThan(third.forward);
    expect(countInside(slv.VIX.slices).share).toBeGreaterThanOrEqual(0.95);
    expect(countInside(slv.VXX.slices).share).toBeGreaterThanOrEqual(0.95);
    expect(slv).toMatchObject({ status: 'ok', conflicts: [] });
    expect(slv.checks!.martingale).toBeLessThan(4);
    expect(slv.checks!.halvedStep!.typical).toBeLessThan(2);
  });

  it('names the VIX expiries that look cheap when VXX options are far too dear', async () => {
    const quotes = withVolsTimes(simulatedQuotes('calm', '2026-03-04T16:00Z'), 'VXX', 1.6);
    const slv = await calibrate(fitMarkets(quotes), { horizon: 0.25, paths: 8192 });
    const april = slv.conflicts.find(
      ({ symbol, expiry }) => symbol === 'VIX' && expiry === '2026-04-15',
    );
    expect(april?.volPoints).toBeGreaterThan(1);
    expect(april?.against).toContain('2026-03-20');
    expect(slv.status).toBe('degraded');
    expect(slv.reasons.join()).toContain('VIX 2026-04-15 options look cheap against VXX options');
  });
});

describe("the paper's form", () => {
  const form = 'local-correlation';

  it("fits the paper's quotes with the paper's parameters, and reports its correlations", async () => {
    const slv = await calibrate(fitMarkets(paperQuotes()), { form });
    expect(slv.parameters).toMatchObject({ form, meanReversion: 7.5, volOfVol: 1.1 });
    expect(countInside([...slv.VIX.slices, ...slv.VXX.slices]).inside).toBe(21);
    expect(slv.couplings.map(({ scale }) => scale)).toEqual([1, 1, 1]);
    const correlations = slv.model!.slabs.flatMap((slab) => slab.correlations ?? []);
    expect(correlations.length).toBeGreaterThan(0);
    expect(correlations.every((rho) => Math.abs(rho) <= 1)).toBe(true);
  });

  it('is clipped at one on most paths when VXX needs more than any correlation gives', async () => {
    const fit = fitMarkets(withVolsTimes(paperQuotes(), 'VXX', 2));
    const slv = await calibrate(fit, { form, paths: 4096 });
    expect(Math.min(...slv.couplings.map(({ clipped }) => clipped))).toBeGreaterThan(0.5);
    expect(Math.min(...slv.couplings.map(({ correlation }) => correlation))).toBeGreaterThan(0.5);
    const below = slv.conflicts.filter(
      ({ symbol, volPoints }) => symbol === 'VXX' && volPoints < 0,
    );
    expect(below).toHaveLength(3);
    expect(slv.notes.join()).toContain('a bound of its local correlation or scale for 3 of 3');
  });

  it('finds by search a slower mean reversion for dearer VXX options, and fits more of them', async () => {
    const fit = fitMarkets(withVolsTimes(paperQuotes(), 'VXX', 1.08));
    const settings = { form, volOfVol: 1.1, paths: 16_384 } as const;
    const [fixed, searched] = [
      await calibrate(fit, settings),
      await calibrate(fit, { ...settings, search: true }),
    ];
    expect(searched.model!.meanReversion).toBeLessThan(7.5);
    expect(searched.model!.variance.volOfVol).toBe(1.1);
    expect(countInside(searched.VXX.slices).inside).toBeGreaterThan(
      countInside(fixed.VXX.slices).inside,
    );
  });
});

describe.skipIf(lacksRealData())('on real full chains', () => {
  it(
    'has 97% of each market inside bid-ask on at least 19 of 20 seeds, free of arbitrage',
    async () => {
      const { checkFit, readBook } = await import(
        pathToFileURL(realData('../tools/check-fit.mjs')).href
      );
      const path = realData('quotes/joint-2026-09-10.jsonl');
      const [fit, quotesFile] = [fitMarkets(readEvents(path)), readBook(path)];
      let good = 0;
      for (const seed of SEEDS) {
        const slv = await calibrate(fit, { seed });
        const { 'slv:VIX': vix, 'slv:VXX': vxx } = checkFit(quotesFile, { slv });
        for (const score of [vix, vxx])
          expect(score).toMatchObject({ butterflies: 0, inconsistent: 0 });
        if (vix.share >= 0.97 && vxx.share >= 0.97 && slv.status === 'ok') good++;
      }
      expect(good).toBeGreaterThanOrEqual(19);
    },
    TWENTY_FITS_MS,
  );
});
