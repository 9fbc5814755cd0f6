import { fitSettingsSchema, SurfaceFitter } from '@vixd/local-vol';
import {
  standardCalendar as calendar,
  optionSpec,
  snapshotOf,
  weekday,
  type Quote,
} from '@vixd/market';
import { modelsSchema, type MarketFit } from '@vixd/records';
import { SimulatedMarket } from '@vixd/simulator';
import { lacksRealData, paperDay, readEvents, realData } from '@vixd/testing';
import { describe, expect, it } from 'vitest';
import { calibrateModels } from '../src/index.ts';
import { varianceGaps } from '../src/model-free/variance-gaps.ts';
import { MODELS } from '../src/registry.ts';
import { spxMarketOf } from '../src/spx-market.ts';
import { fitOf, simulatedQuotes, START } from './markets.ts';

function fitWithSpx(quotes: Quote[]): Required<MarketFit> {
  const snapshot = snapshotOf(quotes)!;
  const settings = fitSettingsSchema.parse({});
  const fitter = new SurfaceFitter({ spec: optionSpec('SPX'), calendar, settings, now: () => 0 });
  return { ...fitOf(quotes), SPX: { ...fitter.fit(snapshot), marketTime: snapshot.marketTime } };
}

const compare = (fit: MarketFit, ...names: string[]) => {
  const models = MODELS.filter(({ name }) => names.length === 0 || names.includes(name));
  return calibrateModels({ fit, calendar, seed: 1, now: () => 0, paths: 512, models });
};

const underlyings = ['VIX', 'VXX', 'SPX'];
const FIT = fitWithSpx(
  new SimulatedMarket({ seed: 1, regime: 'calm', start: START, calendar, underlyings }).opening(),
);
const OF_VIX = ['bergomi-futures', 'smile-map'];

describe('the comparison with SPX', () => {
  const record = compare(FIT);

  it('scores every joint model on both markets, and no other on SPX', () => {
    expect(modelsSchema.safeParse(record).error).toBeUndefined();
    expect(record.status).toBe('ok');
    expect(record.models.map(({ SPX }) => SPX !== undefined)).toEqual(MODELS.map((_, i) => i >= 8));
    for (const { name, SPX } of record.models.slice(8)) {
      expect(SPX!.meanVolError, name).toBeLessThan(0.02);
    }
  });

  it('scores SPX from a week to three months, within three standard deviations', () => {
    const counted = FIT.SPX.smiles.slices
      .filter(({ t }) => t > 6.5 / 365 && t < 92 / 365)
      .flatMap(({ t, forward, atmVol, quotes }) =>
        quotes.filter(
          ({ strike, fitted }) =>
            fitted && Math.abs(Math.log(strike / forward)) <= 3 * atmVol! * Math.sqrt(t),
        ),
      );
    expect(record.models.at(-1)!.SPX!.quotes).toBe(counted.length);
  });

  it('leaves the models of VIX alone as they are without SPX', () => {
    const alone = compare({ ...FIT, SPX: undefined }, ...OF_VIX);
    expect(alone.SPX).toBeUndefined();
    expect(record.models.filter(({ name }) => OF_VIX.includes(name))).toEqual(alone.models);
  });

  it('keeps a model that does not predict VXX out of the range', () => {
    const index = record.models.findIndex(({ name }) => name === 'rough-heston');
    expect(record.models[index]).toMatchObject({ VXX: null, noteVols: [], inRange: false });
    expect(record.VXX.slices[0].quotes[0].prices[index]).toBeNull();
    expect(record.models[index].remarks.join()).toMatch(/not predict VXX.*whole past/);
    expect(record.models.filter(({ VXX }) => !VXX)).toHaveLength(1);
  });

  it("finds no trade in a market whose SPX was made from its VIX, and gives each model's level", () => {
    const first = record.models.findIndex(({ name }) => name === 'bergomi-spx');
    // The other VIX expiries have an end a week or more from any of SPX's.
    const spanned = ['2025-06-11', '2025-06-18', '2025-07-16', '2025-08-20'];
    expect(record.SPX!.gaps.map(({ expiry }) => expiry)).toEqual(spanned);
    for (const { signal, gap, spxLevel, levels } of record.SPX!.gaps) {
      expect(signal).toBe('within');
      expect(Math.abs(gap)).toBeLessThan(1);
      expect(levels[0]).toBeNull();
      expect(levels[first]).toBe(spxLevel);
    }
  });
});

describe('the gap between the markets', () => {
  const spx = spxMarketOf(FIT, calendar)!;
  const withSpread = (slice, spread: number) => ({
    ...slice,
    quotes: slice.quotes.map((quote) => ({ ...quote, bid: 1, ask: 1 + spread })),
  });
  const gapsWith = ({ vixSpread = 0, spxSpread = 0, factor = 1 }) => {
    const slices = FIT.VIX.smiles.slices.map((slice) => withSpread(slice, vixSpread));
    const swaps = spx.swaps.map((swap) => ({ ...swap, slice: withSpread(swap.slice, spxSpread) }));
    const vix = { ...FIT.VIX, smiles: { ...FIT.VIX.smiles, slices } };
    return varianceGaps(vix, { ...spx, swaps, curve: spx.curve.scaled([0], [factor]) });
  };
  const [free] = gapsWith({});
  const rangeOf = ({ quotes }) =>
    [quotes.find(({ fitted }) => fitted), quotes.findLast(({ fitted }) => fitted)].map(
      ({ strike }) => strike,
    );

  it("costs half the future's spread, and half of each option's over the strikes", () => {
    const { bid, ask } = FIT.VIX.localVol.points!.find(({ expiry }) => expiry === free.expiry)!;
    expect(free.vixCost).toBeCloseTo((((ask! - bid!) / 2) * free.forward) / free.vixLevel, 10);
    const slice = FIT.VIX.smiles.slices.find(({ expiry }) => expiry === free.expiry)!;
    const [lowest, highest] = rangeOf(slice);
    const strip = (2 * 0.05 * (highest - lowest)) / slice.discount;
    const [wide] = gapsWith({ vixSpread: 0.1 });
    expect(wide.vixCost - free.vixCost).toBeCloseTo(strip / (2 * free.vixLevel), 10);
  });

  it("costs half the spreads of two of SPX's log strips", () => {
    const strips = spx.swaps
      .filter(({ slice }) => slice.t < free.t + 0.15)
      .map(({ slice }) => rangeOf(slice))
      .map(([lowest, highest]) => 2 * 0.5 * (1 / lowest - 1 / highest));
    const inPoints = (strip: number) => (1e4 * 2 * strip * 365) / 30 / (2 * free.spxLevel);
    const [{ spxCost }] = gapsWith({ spxSpread: 1 });
    expect(free.spxCost).toBe(0);
    expect(spxCost).toBeGreaterThan(inPoints(Math.min(...strips)));
    expect(spxCost).toBeLessThan(1.2 * inPoints(Math.max(...strips)));
  });

  it('shares a week between two Fridays by trading time', () => {
    const slices = FIT.SPX.smiles.slices.filter(({ expiry }) => weekday(expiry) === 5);
    const { curve } = spxMarketOf(
      { ...FIT, SPX: { ...FIT.SPX, smiles: { ...FIT.SPX.smiles, slices } } },
      calendar,
    )!;
    const [from, to] = ['2025-06-06', '2025-06-13'].map(
      (day) => slices.find(({ expiry }) => expiry === day)!.t,
    );
    const share =
      (curve.mean(from, free.t) * (free.t - from)) / (curve.mean(from, to) * (to - from));
    // To Wednesday's open: two days, a night of 0.3, and two closed days of 0.05 each.
    expect(free.expiry).toBe('2025-06-11');
    expect(share).toBeCloseTo(2.4 / 5.1, 4);
  });

  it('is a signal only beyond those costs', () => {
    expect(gapsWith({ factor: 0.7 })[0].signal).toBe('vix-rich');
    expect(gapsWith({ factor: 1.4 })[0].signal).toBe('vix-cheap');
    expect(gapsWith({ factor: 1.4, vixSpread: 10 })[0].signal).toBe('within');
  });
});

describe('two markets that are not of one moment', () => {
  const withSpx = (changes: object, marketTime = FIT.marketTime) => {
    const SPX = { ...FIT.SPX, marketTime, smiles: { ...FIT.SPX.smiles, ...changes } };
    const slices = FIT.VIX.smiles.slices.map((slice) => ({ ...slice, quotedAt: iso(0) }));
    const VIX = { ...FIT.VIX, smiles: { ...FIT.VIX.smiles, slices } };
    return compare({ ...FIT, VIX, SPX }, ...OF_VIX);
  };
  const iso = (secondsAgo: number) => new Date(FIT.marketTime - 1000 * secondsAgo).toISOString();
  const quotedAgo = (seconds: number) => ({
    slices: FIT.SPX.smiles.slices.map((slice) => ({ ...slice, quotedAt: iso(seconds) })),
  });

  it("is ok when SPX's fit follows by seconds", () => {
    const record = withSpx(quotedAgo(5), FIT.marketTime - 4000);
    expect(record).toMatchObject({ status: 'ok', SPX: { asOf: iso(4) } });
  });

  it.each([
    ['fits are', {}, 60_000],
    ['newest quotes are', quotedAgo(900), 0],
    ['delays are', { delaySeconds: 900 }, 0],
    ['degraded. A reason.', { status: 'degraded', reasons: ['A reason.'] }, 0],
  ])('is degraded, and says: %s', (reason, changes, ms) => {
    const record = withSpx(changes, FIT.marketTime - ms);
    expect(record).toMatchObject({ status: 'degraded', SPX: { gaps: expect.any(Array) } });
    expect(record.reasons.join()).toContain(reason);
  });

  it.each([
    ['stale', { status: 'stale' }, 0],
    ["from VIX's", {}, 600_000],
  ])('gives no joint figure when SPX is %s', (reason, changes, ms) => {
    const record = withSpx(changes, FIT.marketTime - ms);
    expect(record.status).toBe('degraded');
    expect(record.reasons.join()).toContain(reason);
    expect(record.SPX).toBeUndefined();
  });

  it('says so when SPX has no expiry to score', () => {
    const record = withSpx({ slices: FIT.SPX.smiles.slices.filter(({ t }) => t > 0.3) });
    expect(record.SPX).toBeUndefined();
    expect(record.notes.join()).toContain('from a week to three months');
  });
});

describe('the joint models without SPX', () => {
  const names = MODELS.slice(8).map(({ name }) => name);

  it.each([
    ["a paper's twelve quotes", () => readEvents(paperDay('2019-11-07'))],
    [
      'the night before a settlement',
      () => simulatedQuotes('stressed', Date.parse('2025-06-18T03:00Z')),
    ],
    [
      "the last minutes of a month's options",
      () => simulatedQuotes('calm', Date.parse('2025-06-17T19:55Z')),
    ],
  ])('fit VIX alone on %s', (_, quotes) => {
    const { models } = compare(fitOf(quotes()), ...names);
    expect(models.map(({ name }) => name)).toEqual(names.filter((name) => !/bergomi/.test(name)));
    for (const { name, quality, SPX, parameters } of models) {
      expect(quality, name).not.toBe('failed');
      expect(SPX).toBeUndefined();
      expect(Object.keys(parameters).filter((key) => /rho/.test(key))).toEqual([]);
    }
  });
});

describe.skipIf(lacksRealData())('real days', () => {
  it.each(['2019-12-20', '2023-02-15', '2023-10-27'])('have a model of both on %s', (day) => {
    const fit = fitWithSpx(readEvents(realData(`quotes/spx-vix-${day}.jsonl`)));
    const record = compare(fit, 'bergomi-joint');
    const [{ SPX, VIX, quality }] = record.models;
    // One day has stale calls deep in the money, which are no part of a strip.
    expect(record.SPX!.gaps[0].spxCost).toBeLessThan(1);
    expect(quality).toBe('good');
    expect(SPX!.meanVolError).toBeLessThan(0.007);
    expect(VIX!.meanVolError).toBeLessThan(0.04);
  });
});
