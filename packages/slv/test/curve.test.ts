import { standardCalendar as calendar, type Settlement } from '@vixd/market';
import { createRandom } from '@vixd/numerics';
import { slvCurveSchema } from '@vixd/records';
import { eventually } from '@vixd/testing';
import { describe, expect, it } from 'vitest';
import { BUILT_IN_HISTORY } from '../src/curve/parameters.ts';
import { Team } from '../src/engine/team.ts';
import { estimateCurveHistory, stillFits } from '../src/index.ts';
import {
  calibrate,
  countInside,
  fitCurve,
  fitMarkets,
  paperQuotes,
  simulatedQuotes,
  withVolsTimes,
} from './markets.ts';

const paper = fitMarkets(paperQuotes());
const QUICK = { paths: 4096 };
const throughJson = (record: unknown) => slvCurveSchema.parse(JSON.parse(JSON.stringify(record)));

describe('the whole-curve form', () => {
  it("fits the paper's quotes, and marks the futures that are not quoted", () => {
    const record = throughJson(fitCurve(paper, { paths: 16_384 }));
    expect(countInside([...record.VIX.slices, ...record.VXX.slices]).inside).toBe(21);
    expect(record.model!.version).toBe(2);
    expect(record.dynamics!.expiries.slice(3, 5)).toEqual(['2020-02-19', '2020-03-18']);
    expect(record.dynamics!.quoted).toEqual([true, true, true, true, false, false, false]);
    expect(record.dynamics!.legCorrelations).toHaveLength(4);
  });

  it('gives the same record on any number of threads', async () => {
    const team = Team.withThreads(2);
    const shared = await eventually('a run that the threads shared', () => {
      const before = team.sharedBlocks;
      const record = fitCurve(paper, { ...QUICK, threads: 2 });
      return team.sharedBlocks > before && record;
    });
    expect(shared).toEqual(fitCurve(paper, QUICK));
  });

  it('moves its futures as its settings say', () => {
    const { dynamics, model } = fitCurve(paper, { ...QUICK, curveCorrelation: 0.8, volDecay: 0.3 });
    const days = model!.futures.map(({ t }) => 365 * t - 0.5);
    expect(dynamics!.correlations[0][1]).toBeCloseTo(0.8, 1);
    const ratio = dynamics!.vols[5] / dynamics!.vols[1];
    expect(ratio).toBeCloseTo(((days[1] + 45) / (days[5] + 45)) ** 0.3, 1);
  });

  it.each([
    { curveCorrelation: 0.999, volDecay: 0, volOfVol: 0 },
    { curveCorrelation: 0.5, volDecay: 2, volOfVol: 3, horizon: 0.04 },
  ])('keeps a valid record at the ends of its settings: %j', (settings) => {
    const record = fitCurve(paper, { paths: 1024, ...settings });
    expect(throughJson(record).dynamics).toEqual(record.dynamics);
  });

  it('leaves out a quoted future that lies beyond the room in its kernel', () => {
    const quotes = paperQuotes();
    const future = quotes.find(({ kind }) => kind === 'future')!;
    const far = { ...future, expiry: calendar.monthlyExpiry(2023, 12), last: 19 };
    const { model, dynamics } = fitCurve(fitMarkets([...quotes, far]), { paths: 1024 });
    expect(model!.futures).toHaveLength(38);
    expect(dynamics!.correlations[0][1]).toBeCloseTo(0.97, 1);
  });

  it('fits VIX alone, and is unavailable without it', () => {
    const without = (symbol: string) =>
      fitCurve(
        fitMarkets(
          paperQuotes().filter((quote) => quote.kind !== 'option' || quote.symbol !== symbol),
        ),
        QUICK,
      );
    expect(countInside(without('VXX').VIX.slices).inside).toBe(12);
    expect(without('VIX')).toMatchObject({ status: 'unavailable', model: null, dynamics: null });
  });

  it('leaves slv a model of version 1, whatever the settings', async () => {
    const slv = await calibrate(paper, { ...QUICK, form: 'curve', variance: 'wishart' });
    expect(slv.model).toEqual((await calibrate(paper, QUICK)).model);
    expect(slv.notes.join()).toContain('has the CIR variance');
  });

  it('follows a moved market from a warm start, in one or two passes', () => {
    const settings = { horizon: 0.15, paths: 16_384 };
    const quotes = simulatedQuotes('calm', '2026-03-04T16:00Z');
    const previous = throughJson(fitCurve(fitMarkets(quotes), settings));
    const moved = fitMarkets(withVolsTimes(withVolsTimes(quotes, 'VIX', 1.05), 'VXX', 1.05));
    expect([fitMarkets(quotes), moved].map((fit) => stillFits(previous, fit))).toEqual([
      true,
      false,
    ]);
    const warm = fitCurve(moved, settings, { previous });
    expect(warm.passes).toBeLessThanOrEqual(2);
    expect(countInside([...warm.VIX.slices, ...warm.VXX.slices]).share).toBeGreaterThan(0.97);
    expect(fitCurve(paper, QUICK, { previous })).toEqual(fitCurve(paper, QUICK));
  });
});

describe('a fit', () => {
  it('says when it rests on a bound, or on scales far from 1', async () => {
    const quotes = simulatedQuotes('calm', '2026-03-04T16:00Z');
    const settings = { ...QUICK, horizon: 0.15 };
    const notesOf = async (factor: number, more = {}) =>
      (
        await calibrate(fitMarkets(withVolsTimes(quotes, 'VXX', factor)), { ...settings, ...more })
      ).notes.join();
    expect(await notesOf(1)).not.toContain('rests on');
    expect(await notesOf(0.5)).toMatch(/scales far from 1.*upper bound of joint.meanReversion, 10/);
    expect(await notesOf(0.5, { meanReversion: 10 })).not.toContain('bound');
  });

  it("says when history's volatility decay lies on its bound", () => {
    const history = { ...BUILT_IN_HISTORY, volDecay: 0 };
    const notesWith = (more) =>
      fitCurve(fitMarkets(paperQuotes()), { paths: 1024, ...more }, { history }).notes.join();
    expect(notesWith({})).toContain('lower bound of joint.volDecay');
    expect(notesWith({ volDecay: 0 })).not.toContain('bound of joint.volDecay');
  });
});

describe("a history's estimate", () => {
  /** One common shock and one of each future's own, with volatility falling as a known power. */
  function settlementsOf(days: number, correlation: number, volDecay: number): Settlement[] {
    const [random, prices] = [createRandom(5), new Map<string, number>()];
    let date = '2012-01-03';
    return Array.from({ length: days }, () => {
      date = calendar.nextTradingDay(date);
      const common = Math.sqrt(correlation) * random.normal();
      return calendar.monthlyExpiriesAfter(date, 8).map((expiry) => {
        const toRun = (Date.parse(expiry) - Date.parse(date)) / 86_400_000;
        const shock = common + Math.sqrt(1 - correlation) * random.normal();
        const last =
          (prices.get(expiry) ?? 20) * Math.exp(0.04 * (75 / (toRun + 45)) ** volDecay * shock);
        prices.set(expiry, last);
        return {
          kind: 'settlement',
          symbol: 'VX',
          expiry,
          date,
          last,
          time: calendar.closeTime(date),
        } as const;
      });
    }).flat();
  }
  const settlements = settlementsOf(1500, 0.85, 0.5);
  const knownAt = (time: string) =>
    estimateCurveHistory(settlements, { calendar, marketTime: Date.parse(time) });

  it('recovers the correlation and the decay that made it, and the model then has them', () => {
    const history = knownAt('2019-11-07');
    const { parameters, dynamics } = fitCurve(paper, QUICK, { history });
    expect(parameters).toMatchObject({ chosenBy: 'history', historyDays: 1499 });
    expect(Math.abs(Number(parameters.volDecay) - 0.5)).toBeLessThan(0.05);
    for (const rank of [1, 2, 5])
      expect(Math.abs(dynamics!.correlations[0][rank] - 0.85)).toBeLessThan(0.03);
  });

  it('uses nothing after market time, and says when that leaves too little', () => {
    // 4 January to 29 February 2012 has 39 trading days.
    const history = knownAt('2012-03-01T12:00Z');
    expect(history).toEqual({ days: 38 });
    const record = fitCurve(paper, QUICK, { history });
    expect(record.parameters).toMatchObject({ chosenBy: 'rule', volDecay: 0.8 });
    expect(record.notes.join()).toContain('The history has 38 daily moves');
  });
});
