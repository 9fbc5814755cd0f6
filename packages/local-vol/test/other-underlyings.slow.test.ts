import { snapshotOf } from '@vixd/market';
import { lacksRealData, readEvents, realData } from '@vixd/testing';
import { describe, expect, it } from 'vitest';
import { newFitter, outsideScore } from './fitting.ts';

const ETPS = 'etp-options-2026-07-14';

describe.skipIf(lacksRealData())('real chains, by the outside scorer', () => {
  it.each([
    ['spx-vix-2019-12-20', 'SPX', 0.99],
    ['spx-vix-2023-02-15', 'SPX', 0.99],
    ['spx-vix-2023-10-27', 'SPX', 0.98],
    [ETPS, 'UVXY', 0.9],
    [ETPS, 'SVXY', 0.9],
    [ETPS, 'SVIX', 0.9],
    [ETPS, 'VXX', 0.9],
    [ETPS, 'VIXY', 0.88],
    [ETPS, 'VIXM', 0.88],
    [ETPS, 'VXZ', 0.75],
    [ETPS, 'UVIX', 0.75],
    ['uvxy-options-2026-06-01', 'UVXY', 0.99],
  ])(
    'of %s fit for %s, with %d inside, and name each quote that is not',
    async (day, symbol, share) => {
      const quotes = readEvents(realData(`quotes/${day}.jsonl`));
      const result = newFitter(symbol).fit(snapshotOf(quotes));
      const own = quotes.filter((quote) => quote.kind !== 'option' || quote.symbol === symbol);
      const score = await outsideScore(own, symbol, result);
      expect(score.butterflies).toBe(0);
      expect(score.inside / score.quotes).toBeGreaterThanOrEqual(share);
      const named = result.smiles.slices.flatMap(({ expiry, excluded, missed = [] }) =>
        [...excluded, ...missed].map(({ strike, right }) => `${expiry} ${strike}${right}`),
      );
      expect(named).toEqual(expect.arrayContaining(score.missed));
    },
  );

  it.each(['SVIX', 'VXZ'])("keep %s's far forwards where holding and borrowing allow", (symbol) => {
    const snapshot = snapshotOf(readEvents(realData(`quotes/${ETPS}.jsonl`)));
    const { t, forward, discount } = newFitter(symbol)
      .fit(snapshot)
      .smiles.slices.findLast(
        ({ expiry }) => expiry.endsWith('-12-18') || expiry.endsWith('-12-15'),
      );
    const borrowCost = -Math.log((discount * forward) / snapshot.etps[symbol].last) / t;
    expect(borrowCost).toBeGreaterThan(-0.05);
    expect(borrowCost).toBeLessThan(0.1);
  });
});
