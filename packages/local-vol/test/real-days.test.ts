import { snapshotOf, type Quote } from '@vixd/market';
import { countInside, isInside } from '@vixd/records';
import { lacksRealData, paperDay, readEvents, realData } from '@vixd/testing';
import { describe, expect, it } from 'vitest';
import { fit, newFitter, outsideScore } from './fitting.ts';

/** Fits the quotes, and has the outside scorer, which shares no code with vixd, judge the records. */
async function expectGoodFit(
  quotes: Quote[],
  symbol: 'VIX' | 'VXX',
  share: number,
  fitter = newFitter(symbol),
) {
  const result = fitter.fit(snapshotOf(quotes)!);
  const score = await outsideScore(quotes, symbol, result);
  expect(score).toMatchObject({ butterflies: 0, inconsistent: 0, worstTimeErrorHours: 0 });
  expect(score.inside / score.quotes).toBeGreaterThanOrEqual(share);
  expect(score.meanRepriceGap).toBeLessThanOrEqual(0.2);
  expect(score.worstRepriceGap).toBeLessThanOrEqual(1);
  return result.smiles;
}

const quotesOf = (day: string) => readEvents(realData(`quotes/${day}.jsonl`));

describe.skipIf(lacksRealData())('real quotes', () => {
  it.each([
    ['vix-2021-04-26', 'VIX', 0.98, 'ok'],
    ['vix-2023-02-15', 'VIX', 0.98, 'ok'],
    ['vix-2023-10-27', 'VIX', 0.98, 'ok'],
    ['vix-2024-08-05', 'VIX', 0.88, 'degraded'],
    ['vix-2025-04-08', 'VIX', 0.98, 'degraded'],
    ['joint-2026-09-10', 'VIX', 0.98, 'ok'],
    ['joint-2026-09-10', 'VXX', 0.98, 'ok'],
    ['vxx-2026-07-14', 'VXX', 0.92, 'degraded'],
  ] as const)(
    'of %s fit for %s, with %d inside bid and ask',
    async (day, symbol, share, status) => {
      expect((await expectGoodFit(quotesOf(day), symbol, share)).status).toBe(status);
    },
  );

  it.each(['2011-07-05', '2012-09-06', '2019-11-07'] as const)(
    'of the paper day %s all fit',
    async (day) => {
      await expectGoodFit(readEvents(paperDay(day)), 'VIX', 1);
    },
  );

  it('fit, warm, at each of 14 times of one day', async () => {
    const quotes = quotesOf('intraday-2021-04-26').sort((a, b) => a.time - b.time);
    const times = [...new Set(quotes.map(({ time }) => time))];
    expect(times).toHaveLength(14);
    const fitter = newFitter();
    for (const now of times) {
      const smiles = await expectGoodFit(
        quotes.filter(({ time }) => time <= now),
        'VIX',
        0.98,
        fitter,
      );
      expect(smiles.status).toBe('ok');
    }
  });

  it('of 2025-05-02 sit on their futures, whatever the calls with asks of 50 say', async () => {
    const quotes = quotesOf('vix-2025-05-02');
    const result = fit(quotes);
    const { slices, status } = result.smiles;
    expect(slices.map(({ forward }) => forward)).toEqual([22.4818, 22.4001, 22.3277]);
    const tight = slices.flatMap((slice) => slice.quotes).filter(({ bid, ask }) => ask - bid < 1);
    expect(tight.filter(isInside)).toHaveLength(51);
    const { inside, quotes: of } = await outsideScore(quotes, 'VIX', result);
    expect(countInside(slices)).toEqual({ inside, of });
    expect(status).toBe('degraded');
  });

  it('of a crisis give the same smiles whatever was fitted before', () => {
    const [fitter, snapshot] = [newFitter(), snapshotOf(quotesOf('vix-2024-08-05'))!];
    const first = fitter.fit(snapshot).smiles;
    expect(fitter.fit(snapshot).smiles).toEqual(first);
  });

  it('of 2024-08-05 are said to be wide, and of another moment than the futures', () => {
    const { reasons } = fit(quotesOf('vix-2024-08-05')).smiles;
    expect(reasons).toContainEqual(expect.stringContaining('too wide'));
    expect(reasons).toContainEqual(expect.stringContaining('not of the same moment'));
  });
});
