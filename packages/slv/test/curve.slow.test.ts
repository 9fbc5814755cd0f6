import { execFileSync } from 'node:child_process';
import { fileURLToPath, pathToFileURL } from 'node:url';
import type { SlvCurve } from '@vixd/records';
import { lacksRealData, readEvents, realData } from '@vixd/testing';
import { describe, expect, it } from 'vitest';
import { countInside, fitCurve, fitMarkets, simulatedQuotes } from './markets.ts';

const SCRIPT = fileURLToPath(new URL('../examples/simulate-curve.mjs', import.meta.url));

/** Of the first future's daily log returns with the second's, third's and sixth's, 2013 to 2026. */
const HISTORY = { 1: 0.969, 2: 0.943, 5: 0.883 };

/** Only to catch a hang. */
const LONG_MS = 600_000;

function expectRealMoves({ dynamics, model }: SlvCurve) {
  const { vols, correlations, legCorrelations } = dynamics!;
  for (const [rank, correlation] of Object.entries(HISTORY)) {
    expect(Math.abs(correlations[0][Number(rank)] - correlation)).toBeLessThan(0.03);
  }
  const volNear = (days: number) => {
    const gaps = vols.map((_, index) => Math.abs(365 * model!.futures[index].t - days));
    return vols[gaps.indexOf(Math.min(...gaps))];
  };
  expect(volNear(130) / volNear(40)).toBeGreaterThan(0.35);
  expect(volNear(130) / volNear(40)).toBeLessThan(0.7);
  expect(legCorrelations.reduce((sum, one) => sum + one) / legCorrelations.length).toBeGreaterThan(
    0.88,
  );
}

describe('the whole-curve form', () => {
  it.each([
    ['in the middle of the roll', '2026-03-04T16:00Z'],
    ['on the eve of an expiry', '2026-03-17T19:00Z'],
    ['an hour before a settlement', '2026-03-18T12:30Z'],
    ['just after a settlement', '2026-03-18T13:31Z'],
    ['a minute before VXX options expire', '2026-05-22T19:59Z'],
  ])(
    'fits a stressed market %s, with futures that move like real ones',
    (_, time) => {
      const record = fitCurve(fitMarkets(simulatedQuotes('stressed', time)));
      expect(countInside(record.VIX.slices).share).toBeGreaterThanOrEqual(0.95);
      expect(countInside(record.VXX.slices).share).toBeGreaterThanOrEqual(0.95);
      expect(record).toMatchObject({ status: 'ok', conflicts: [] });
      expectRealMoves(record);
    },
    LONG_MS,
  );

  it(
    'is repriced from its stored model by a script with none of our code',
    () => {
      // Two days before a settlement, so that both matrices of correlations are used, and they differ.
      const slv = fitCurve(fitMarkets(simulatedQuotes('stressed', '2026-03-16T16:00Z')), {
        horizon: 0.18,
      });
      expect(slv.model!.firstCorrelations).not.toEqual(slv.model!.correlations);
      const input = JSON.stringify({ slv });
      const priced = JSON.parse(
        execFileSync(process.execPath, [SCRIPT, '20000'], { input, encoding: 'utf8' }),
      );
      const slices = { VIX: slv.VIX.slices, VXX: slv.VXX.slices };
      expect(priced).toHaveLength(
        [...slices.VIX, ...slices.VXX].flatMap(({ quotes }) => quotes).length,
      );
      for (const { symbol, expiry, strike, right, price, error } of priced) {
        const { quotes } = slices[symbol as 'VIX' | 'VXX'].find(
          (slice) => slice.expiry === expiry,
        )!;
        const quote = quotes.find((other) => other.strike === strike && other.right === right)!;
        expect(Math.abs(price + quote.earlyExercise - quote.model)).toBeLessThan(
          4 * Math.hypot(error, quote.standardError) + 0.002,
        );
      }
    },
    LONG_MS,
  );
});

describe.skipIf(lacksRealData())('the whole-curve form on real full chains', () => {
  it(
    'has 97% of each market inside bid-ask on at least 19 of 20 seeds, and real moves',
    async () => {
      const { checkFit, readBook } = await import(
        pathToFileURL(realData('../tools/check-fit.mjs')).href
      );
      const path = realData('quotes/joint-2026-09-10.jsonl');
      const [fit, book] = [fitMarkets(readEvents(path)), readBook(path)];
      let good = 0;
      for (let seed = 1; seed <= 20; seed++) {
        const slv = fitCurve(fit, { seed });
        const { 'slv:VIX': vix, 'slv:VXX': vxx } = checkFit(book, { slv });
        for (const score of [vix, vxx])
          expect(score).toMatchObject({ butterflies: 0, inconsistent: 0 });
        if (vix.share >= 0.97 && vxx.share >= 0.97 && slv.status === 'ok') good++;
        expectRealMoves(slv);
      }
      expect(good).toBeGreaterThanOrEqual(19);
    },
    LONG_MS,
  );
});
