import { slvSchema } from '@vixd/records';
import { eventually } from '@vixd/testing';
import { describe, expect, it } from 'vitest';
import { Team } from '../src/engine/team.ts';
import { jointSettingsSchema, stillFits } from '../src/index.ts';
import { checkSteps } from '../src/verdict/checks.ts';
import { withoutArbitrage } from '../src/verdict/slices.ts';
import {
  calibrate,
  countInside,
  fitMarkets,
  paperQuotes,
  simulatedQuotes,
  withVolsTimes,
} from './markets.ts';

const paper = fitMarkets(paperQuotes());
const QUICK = { paths: 4096 };
const throughJson = (record: unknown) => slvSchema.parse(JSON.parse(JSON.stringify(record)));

describe('a joint calibration', () => {
  it('gives the same record on any number of threads', async () => {
    const alone = await calibrate(paper, QUICK);
    for (const threads of [2, 3]) {
      const team = Team.withThreads(threads);
      // A thread takes a moment to start, and until then the caller does all the work.
      const shared = await eventually('a run that the threads shared', async () => {
        const before = team.sharedBlocks;
        const record = await calibrate(paper, { ...QUICK, threads });
        return team.sharedBlocks > before && record;
      });
      expect(shared).toEqual(alone);
    }
  });

  it('gives other prices with another seed, within their standard errors', async () => {
    const [one, other] = [await calibrate(paper, { seed: 1 }), await calibrate(paper, { seed: 2 })];
    const [quotes, others] = [one, other].map(({ VIX }) =>
      VIX.slices.flatMap((slice) => slice.quotes),
    );
    quotes.forEach(({ model, standardError }, index) => {
      expect(others[index].model).not.toBe(model);
      expect(Math.abs(others[index].model - model)).toBeLessThan(8 * standardError);
    });
  });

  it('is unavailable, with the reason, when there are no VIX options', async () => {
    const fit = fitMarkets(
      paperQuotes().filter(({ kind, symbol }) => kind !== 'option' || symbol !== 'VIX'),
    );
    const slv = await calibrate(fit);
    expect(slv).toMatchObject({
      status: 'unavailable',
      model: null,
      reasons: [expect.stringContaining('No monthly VIX')],
    });
    expect(stillFits(slv, fit)).toBe(false);
  });

  it('fits VIX alone when there are no VXX options, and says so', async () => {
    const slv = await calibrate(
      fitMarkets(paperQuotes().filter(({ symbol }) => symbol !== 'VXX')),
      QUICK,
    );
    expect(countInside(slv.VIX.slices).inside).toBe(12);
    expect(slv).toMatchObject({
      status: 'ok',
      couplings: [],
      notes: [expect.stringContaining('No VXX options')],
    });
  });

  it('marks the VXX expiries whose basket holds a future with no options', async () => {
    const quotes = paperQuotes().filter(
      (quote) => !('expiry' in quote) || quote.expiry !== '2020-02-19',
    );
    const slv = await calibrate(fitMarkets(quotes));
    expect(slv.VXX.slices.map(({ extrapolated }) => extrapolated)).toEqual([false, true, true]);
    expect(countInside(slv.VXX.slices).inside).toBe(9);
  });

  it.each([
    { correlation: -1, varianceCorrelation: 1 },
    { correlation: 1, volOfVol: 0, meanReversion: 0 },
    { meanReversion: 20, volOfVol: 3, varianceSpeed: 0.1, varianceLevel: 0.1 },
    { form: 'local-correlation', meanReversion: 20, volOfVol: 3, horizon: 0.04 },
  ] as const)('keeps a valid record at the ends of its settings: %j', async (settings) => {
    const slv = await calibrate(paper, { paths: 1024, ...settings });
    expect(throughJson(slv).model).toEqual(JSON.parse(JSON.stringify(slv.model)));
  });

  it('is degraded when many quotes are missed and no conflict explains it', async () => {
    // One quote of each VIX expiry is moved clear of its own smile.
    const fit = structuredClone(paper);
    for (const quote of fit.VIX.smiles.slices.map(({ quotes }) => quotes[1])) {
      quote.bid += 1;
      quote.ask += 1;
    }
    const { status, reasons } = await calibrate(fit);
    expect(status).toBe('degraded');
    expect(reasons).toEqual([expect.stringContaining('only 8 of 12 VIX quotes')]);
  });

  it('is degraded when its variance would be cut off at zero', async () => {
    const variance = { ...QUICK, varianceSpeed: 1, varianceLevel: 0.25 };
    const reasonsAt = async (volOfVol) =>
      (await calibrate(paper, { ...variance, volOfVol })).reasons.join();
    expect(await reasonsAt(1)).not.toContain('vol-of-vol');
    expect(await reasonsAt(1.5)).toContain('A vol-of-vol of 1.5 is over 1.00');
  });

  it('refuses a setting that it does not know', () => {
    expect(jointSettingsSchema.safeParse({ particles: 1000 }).success).toBe(false);
  });
});

describe('a warm start', async () => {
  const settings = { horizon: 0.25 };
  const quotes = simulatedQuotes('calm', '2026-03-04T16:00Z');
  const fit = fitMarkets(quotes);
  const cold = await calibrate(fit, settings);
  const previous = throughJson(cold);
  const moved = fitMarkets(withVolsTimes(withVolsTimes(quotes, 'VIX', 1.05), 'VXX', 1.05));

  it('follows a moved market in one or two passes', async () => {
    const warm = await calibrate(moved, settings, previous);
    expect(warm.passes).toBeLessThanOrEqual(2);
    expect(warm.model!.meanReversion).toBe(cold.model!.meanReversion);
    expect(countInside([...warm.VIX.slices, ...warm.VXX.slices]).share).toBeGreaterThan(0.97);
  });

  it('recovers from a result that was fitted to markets in conflict', async () => {
    const pinned = { ...settings, meanReversion: 5, paths: 8192 };
    const broken = await calibrate(fitMarkets(withVolsTimes(quotes, 'VXX', 2)), pinned);
    expect(broken.status).toBe('degraded');
    expect(await calibrate(fit, pinned, broken)).toMatchObject({ status: 'ok' });
  });

  it("ignores another day's result", async () => {
    expect(await calibrate(paper, QUICK, previous)).toEqual(await calibrate(paper, QUICK));
  });

  it('is not needed until the volatilities, the forwards or the expiries change', () => {
    const changed = (slices: typeof fit.VIX.smiles.slices) => ({
      ...fit,
      VIX: { ...fit.VIX, smiles: { fitMs: 0, slices } },
    });
    const { slices } = fit.VIX.smiles;
    expect(stillFits(previous, fit)).toBe(true);
    expect(stillFits(previous, fitMarkets(withVolsTimes(quotes, 'VXX', 1.001)))).toBe(true);
    expect(stillFits(previous, moved)).toBe(false);
    expect(
      stillFits(
        previous,
        changed(slices.map((slice) => ({ ...slice, forward: 1.01 * slice.forward }))),
      ),
    ).toBe(false);
    expect(
      stillFits(previous, changed(slices.filter(({ expiry }) => expiry !== '2026-03-18'))),
    ).toBe(false);
  });
});

describe('the check with halved steps', () => {
  const sliceAt = (model, standardError) => [
    { quotes: [{ fitted: true, bid: 0.99, ask: 1.01, model, standardError }] },
  ];
  const checked = (bias) => {
    const shares = [];
    const { unexplained } = checkSteps(sliceAt(1, 0.01), (share) => {
      shares.push(share);
      return sliceAt(1 + bias, 0.01 / Math.sqrt(share));
    });
    return { shares, unexplained };
  };

  it('takes half the paths when they show nothing', () => {
    expect(checked(0.02)).toEqual({ shares: [0.5], unexplained: 0 });
  });

  it('takes them all for a bias that half would let through', () => {
    const unexplained = expect.closeTo((0.08 - 0.05 * Math.SQRT2) / 0.02, 2);
    expect(checked(0.08)).toEqual({ shares: [0.5, 1], unexplained });
  });
});

describe('cleaning noisy call prices', () => {
  it('leaves convex prices alone', () => {
    const calls = withoutArbitrage([0.8, 1, 1.5], [0.25, 0.125, 0.0625]);
    expect(calls).toEqual([0.25, 0.125, 0.0625]);
  });

  it('removes butterflies, rising prices and prices below intrinsic value', () => {
    const calls = withoutArbitrage(
      [0.5, 1, 1.25, 1.5, 2, 3],
      [0.499, 0.1, 0.08, 0.02, -0.001, 0.001],
    );
    [0.5, 0.1, 0.06, 0.02, 0, 0].forEach((call, index) =>
      expect(calls[index]).toBeCloseTo(call, 12),
    );
  });
});
