import { standardCalendar as calendar, type Quote } from '@vixd/market';
import { modelsSchema } from '@vixd/records';
import { lacksRealData, paperDay, readEvents, realData } from '@vixd/testing';
import { describe, expect, it } from 'vitest';
import { calibrateModels, type ComparisonOptions } from '../src/index.ts';
import type { CalibratedModel, ComparisonModel } from '../src/model.ts';
import { estimateTimeValues } from '../src/etp-simulation.ts';
import { MODELS } from '../src/registry.ts';
import { smileMap } from '../src/smile-map/index.ts';
import { createRandom } from '@vixd/numerics';
import { fitOf, MARKET, simulatedQuotes, worstGap } from './markets.ts';

/** The models of SPX and VIX together have tests of their own. */
const OF_VIX = MODELS.slice(0, 8);
const compare = (quotes: Quote[], options: Partial<ComparisonOptions> = {}) =>
  calibrateModels({
    fit: fitOf(quotes),
    calendar,
    seed: 1,
    now: () => 0,
    paths: 2048,
    models: OF_VIX,
    ...options,
  });
const only = (...names: string[]) => MODELS.filter(({ name }) => names.includes(name));
const isOption = (quote: Quote, symbol: string) =>
  quote.kind === 'option' && quote.symbol === symbol;

describe('the comparison of a full market', () => {
  const quotes = simulatedQuotes();
  const record = compare(quotes);
  const named = (name: string) => record.models.find((model) => model.name === name)!;

  it('is a valid record with every model', () => {
    expect(modelsSchema.safeParse(record).error).toBeUndefined();
    expect(record.status).toBe('ok');
    expect(record.models.map(({ name }) => name)).toEqual(OF_VIX.map(({ name }) => name));
    expect(record.models.filter(({ quality }) => quality === 'failed')).toEqual([]);
  });

  it('says that a flat smile fits badly, and keeps it out of the range', () => {
    expect(named('bergomi')).toMatchObject({ quality: 'good', inRange: true, remarks: [] });
    expect(named('rough-bergomi')).toMatchObject({ quality: 'poor', inRange: false });
    expect(named('rough-bergomi').remarks[0]).toMatch(/misses VIX options' bid-ask by [\d.]+ vol/);
  });

  it('gives each VXX option the range of the models that fit', () => {
    const options = record.VXX.slices.flatMap((slice) => slice.quotes);
    const twoSided = quotes.filter((quote) => isOption(quote, 'VXX') && 'bid' in quote);
    expect(options.length).toBe(twoSided.length);
    for (const { prices, range } of options) {
      const counted = prices.filter((_, i) => record.models[i].inRange) as number[];
      expect([range!.low, range!.high]).toEqual([Math.min(...counted), Math.max(...counted)]);
    }
  });

  it('counts as inside exactly the prices that are', () => {
    const scored = record.VIX.slices.flatMap((slice) => slice.quotes);
    record.models.forEach(({ VIX }, i) => {
      const inside = scored.filter(
        ({ bid, ask, prices }) => bid <= prices[i]! && prices[i]! <= ask,
      );
      expect(VIX!.quotes).toBe(scored.length);
      expect(Math.abs(VIX!.inside - inside.length)).toBeLessThanOrEqual(1);
    });
  });

  it("predicts the same VXX volatilities whatever VXX's options cost", () => {
    const etpOptionQuotes = simulatedQuotes('stressed').filter((quote) => quote.symbol === 'VXX');
    const others = quotes.filter((quote) => quote.symbol !== 'VXX');
    const changed = compare([...others, ...etpOptionQuotes], {
      models: only('bergomi', 'affine-1'),
    });
    expect(changed.VXX.slices[3].atmVol).toBeGreaterThan(record.VXX.slices[3].atmVol! + 0.1);
    expect(changed.models.map(({ noteVols }) => noteVols)).toEqual(
      ['bergomi', 'affine-1'].map((name) => named(name).noteVols),
    );
  });

  it('moves only the simulated prices with the seed', () => {
    const other = compare(quotes, { seed: 2, models: only('bergomi') }).models[0];
    expect(other.curves).toEqual(named('bergomi').curves);
    expect(other.noteVols).not.toEqual(named('bergomi').noteVols);
  });
});

describe('a partial market', () => {
  const quotes = simulatedQuotes();
  const models = only('bergomi-futures', 'smile-map', 'rough-bergomi');

  it('is unavailable without VIX options', () => {
    const record = compare(quotes.filter((quote) => !isOption(quote, 'VIX')));
    expect(record).toMatchObject({ status: 'unavailable', models: [] });
    expect(record.reasons[0]).toContain('monthly VIX future');
  });

  it('still predicts VXX at three dates without VXX options', () => {
    const record = compare(
      quotes.filter((quote) => !isOption(quote, 'VXX')),
      { models },
    );
    expect(record).toMatchObject({ status: 'ok', VXX: { slices: [] } });
    expect(record.models[0].noteVols.map(({ t }) => Math.round(365 * t))).toEqual([30, 60, 90]);
    expect(record.models[0].VXX).toBeNull();
  });

  it('marks the expiries whose basket has no options, and a model that needs more', () => {
    const front = MARKET.smiles[0].expiry;
    const kept = quotes.filter(
      (quote) => !isOption(quote, 'VIX') || ('expiry' in quote && quote.expiry === front),
    );
    const record = compare(kept, { models });
    expect(record.VXX.slices.every(({ extrapolated }) => extrapolated)).toBe(true);
    expect(record.notes[0]).toContain('no quoted options');
    expect(record.models[2]).toMatchObject({ quality: 'failed', inRange: false, VIX: null });
    expect(record.VXX.slices[0].quotes[0].prices[2]).toBeNull();
  });

  it('is degraded when fewer than two models fit, and survives one that gives no numbers', () => {
    const broken: ComparisonModel = {
      name: 'broken',
      title: 'Broken',
      calibrate: (market): CalibratedModel => ({ ...smileMap(market), future: () => NaN }),
    };
    const record = compare(quotes, { models: [broken, ...only('smile-map', 'rough-bergomi')] });
    expect(modelsSchema.safeParse(record).error).toBeUndefined();
    expect(record.status).toBe('degraded');
    expect(record.models.map(({ inRange }) => inRange)).toEqual([false, true, true]);
  });
});

describe('a fault beside the models', () => {
  const models = only('bergomi-futures', 'smile-map');

  it('costs only the model that throws, and degrades the record', () => {
    const calibrate = () => {
      throw new Error('no such root');
    };
    const broken = { name: 'broken', title: 'Broken', calibrate };
    const record = compare(simulatedQuotes(), { models: [broken, ...models] });
    expect(modelsSchema.safeParse(record).error).toBeUndefined();
    expect(record.models.map(({ quality }) => quality)).toEqual(['failed', 'good', 'good']);
    expect(record.status).toBe('degraded');
    expect(record.reasons).toEqual([expect.stringMatching(/broken.*no such root/)]);
  });

  it("degrades the record when VXX's quotes have stopped and VIX's have not", () => {
    const fit = fitOf(simulatedQuotes());
    const VXX = { ...fit.VXX, smiles: { ...fit.VXX.smiles, status: 'stale' } };
    const record = compare(simulatedQuotes(), { models, fit: { ...fit, VXX } });
    expect(record).toMatchObject({ status: 'degraded', reasons: [expect.stringContaining('VXX')] });
  });
});

describe('the map of order zero', () => {
  it('gives VXX the smile of a VIX expiry on the same date, in strike over forward', () => {
    const { t, quotes } = MARKET.smiles[1];
    const moneyness = quotes.map((quote) => quote.moneyness);
    const [smile] = smileMap(MARKET).etpSmiles({ smiles: [{ t, moneyness }], paths: 1, seed: 1 });
    const misses = smile.map(({ mean }, i) => (mean - quotes[i].timeValue) / quotes[i].tolerance);
    expect(
      worstGap(
        misses,
        misses.map(() => 0),
      ),
    ).toBeLessThan(1);
  });
});

describe('a simulated time value', () => {
  it('scatters by its standard error', () => {
    const estimates = Array.from({ length: 400 }, (_, seed) => {
      const { normal } = createRandom(seed);
      const levels = new Float64Array(2000).map(() => Math.exp(0.3 * normal() - 0.045));
      return estimateTimeValues(levels, [1.1])[0];
    });
    const mean = estimates.reduce((sum, one) => sum + one.mean, 0) / 400;
    const scatter = Math.sqrt(
      estimates.reduce((sum, one) => sum + (one.mean - mean) ** 2, 0) / 399,
    );
    expect(Math.abs(scatter / estimates[0].standardError - 1)).toBeLessThan(0.15);
  });
});

describe('other days', () => {
  const expectSound = (quotes: Quote[]) => {
    const record = compare(quotes, { paths: 512 });
    expect(modelsSchema.safeParse(record).error).toBeUndefined();
    expect(record.models.filter(({ quality }) => quality === 'failed')).toEqual([]);
    expect(record.models[0].quality).toBe('good');
  };

  it.each(['2011-07-05', '2012-09-06', '2019-11-07'] as const)('fits the paper day %s', (date) => {
    expectSound(readEvents(paperDay(date)));
  });

  it.each([
    ['a stressed market', 'stressed', '2025-06-03T15:00:00Z'],
    ["the last minutes of a month's options", 'calm', '2025-06-17T19:55:00Z'],
    ['the night before a settlement', 'stressed', '2025-06-18T03:00:00Z'],
  ] as const)('fits %s', (_, regime, time) => {
    expectSound(simulatedQuotes(regime, Date.parse(time)));
  });

  it.skipIf(lacksRealData()).each(['joint-2026-09-10', 'vix-2023-02-15', 'vix-2025-04-08'])(
    'fits the real quotes of %s',
    (day) => expectSound(readEvents(realData(`quotes/${day}.jsonl`))),
  );
});
