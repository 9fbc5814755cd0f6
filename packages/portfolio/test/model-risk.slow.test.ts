import { calibrateSnapshot } from '@vixd/calibration';
import { deskConfigSchema } from '@vixd/desk';
import { productTable } from '@vixd/etp';
import { snapshotOf, yearsBetween } from '@vixd/market';
import { normalCdf } from '@vixd/numerics';
import { paperDay, readEvents } from '@vixd/testing';
import { walkJoint } from '@vixd/slv';
import { describe, expect, it } from 'vitest';
import {
  assessOnce,
  marketStateOf,
  measureModelRisk,
  parseProduct,
  priceProduct,
} from '../src/index.ts';
import { JointVariants } from '../src/model-risk/joint-variants.ts';
import { rangeOf } from '../src/model-risk/range.ts';
import { productPaths } from '../src/pricing/product-paths.ts';
import { bookOf, calendar } from './markets.ts';

/** Only to catch a hang. */
const LONG_MS = 600_000;
const TODAY = '2019-11-07';
const SPREAD = 'VIX:2019-12-18/2020-01-22:1C';
const mean = (values) => values.reduce((sum, value) => sum + value) / values.length;
const product = (symbol) => parseProduct(symbol, { tradeDate: TODAY, calendar });

const paper = readEvents(paperDay(TODAY));
const { time } = paper.findLast(({ kind }) => kind === 'option');
const shares = Object.entries({ VXZ: 17, UVXY: 18, SVXY: 60 });
const snapshot = snapshotOf([
  ...paper,
  ...shares.map(([symbol, last]) => ({ kind: 'etp', symbol, time, last })),
]);

async function deskWith(joint = {}, fit = {}) {
  const seed = joint.seed ?? 1;
  const models = deskConfigSchema.parse({
    joint: { form: 'curve', paths: 4096, threads: 1, ...joint },
    fit,
    risk: { paths: 8192, seed, valueAtRisk: { simulatedDays: 100 } },
  });
  const records = await calibrateSnapshot(
    snapshot,
    { desk: models, calendar, now: () => 0 },
    { slv: true },
  );
  const inputs = { records, state: marketStateOf(records), config: models.risk, calendar };
  return { ...inputs, models, price: (symbol) => priceProduct(product(symbol), inputs) };
}
const desk = await deskWith();

describe("a product's paths", () => {
  /** The paper's day, with every future lognormal at one volatility and moving as one. */
  const VOL = 0.6;
  const { model: fitted } = desk.records.slv;
  const ones = fitted.levels.map(() => 1);
  const together = fitted.correlations.map((row, i) => row.map((_, j) => (i === j ? 1 : 0.99999)));
  const model = {
    ...fitted,
    volDecay: 0,
    correlations: together,
    firstCorrelations: together,
    variance: { speed: 1, level: 1, volOfVol: 0, correlation: 0 },
    futures: fitted.futures.map((future) => ({ ...future, skew: ones, frontSkew: ones })),
    slabs: fitted.slabs.map((slab) => ({ ...slab, vol: VOL, scales: ones })),
  };
  const closeOf = (date) => yearsBetween(Date.parse(model.marketTime), calendar.closeTime(date));
  const sampling = { paths: 128, seed: 4 };
  const pathsOf = (symbol, times, from = model) =>
    productPaths({
      model: from,
      calendar,
      product: productTable().get(symbol),
      times,
      ...sampling,
    });

  it.each([
    ['UVXY', 1.5],
    ['SVXY', -0.5],
  ])("reset %s's leverage at each close, and not in between", (symbol, leverage) => {
    // The futures then closed at 16:15, a quarter of an hour after these quotes.
    const closes = [TODAY, '2019-11-08', '2019-11-11'].map(closeOf);
    const times = closes.toSpliced(2, 0, closes[2] - 1e-3);
    const [index, levels] = [pathsOf('VXX', times), pathsOf(symbol, times)];
    levels[3].forEach((level, path) => {
      const [thursday, friday, , monday] = index.map((atTime) => atTime[path]);
      const days = [thursday, friday / thursday, monday / friday];
      expect(level).toBeCloseTo(
        days.reduce((all, day) => all * (1 + leverage * (day - 1)), 1),
        9,
      );
    });
  });

  it('hold the fourth to seventh futures for a mid-term product', () => {
    // At the close of 6 November, 9 of the roll's 25 business days remained.
    const t = closeOf(TODAY);
    const worths = [9 / 25, 1, 1, 16 / 25].map(
      (weight, leg) => weight * fitted.futures[3 + leg].forward,
    );
    const [stop] = walkJoint({ model: fitted, stops: [t], ...sampling });
    const legs = [3, 4, 5, 6].map((future) => stop.future(future));
    pathsOf('VXZ', [t], fitted)[0].forEach((level, path) => {
      expect(level).toBeCloseTo(
        mean(worths.map((worth, leg) => worth * legs[leg][path])) / mean(worths),
        9,
      );
    });
  });

  it("give a barrier on a product with no options Merton's price, and say what it rests on", () => {
    const records = { ...desk.records, slv: { ...desk.records.slv, model } };
    const config = { ...desk.config, paths: 65_536 };
    const inputs = { records, state: desk.state, config };
    const priced = priceProduct(product('VXZ:2019-12-20:17C:down-out:15'), inputs);
    // A down-and-out call with its barrier under its strike, by reflection.
    const { discount, t } = records['smiles:VXX'].slices[1];
    const carry = -Math.log(discount) / t - 0.0089;
    const call = (spot) => {
      const [forward, deviation] = [spot * Math.exp(carry * t), VOL * Math.sqrt(t)];
      const d = Math.log(forward / 17) / deviation + deviation / 2;
      return discount * (forward * normalCdf(d) - 17 * normalCdf(d - deviation));
    };
    const exact = call(17) - (15 / 17) ** ((2 * carry) / VOL ** 2 - 1) * call(15 ** 2 / 17);
    expect(Math.abs(priced.price - exact)).toBeLessThan(3 * priced.standardError + 0.005);
    expect(priced.standardError).toBeLessThan(0.01);
    expect(priced).toMatchObject({ model: 'joint', status: 'degraded' });
    expect(priced.reasons.join()).toContain('no quoted options');
    expect(priced.vega).toBeGreaterThan(0);
  });

  it.each(['UVXY:2019-12-20:18C:up-out:30', 'SVXY:2019-12-20:60P:down-out:48'])(
    'split the plain option of %s between its knock-in and its knock-out',
    (symbol) => {
      const [out, knockIn] = [symbol, symbol.replace('out', 'in')].map(desk.price);
      expect(out.price + knockIn.price).toBeCloseTo(out.plainPrice, 9);
      expect(Math.min(out.price, knockIn.price)).toBeGreaterThan(0.1 * out.plainPrice);
    },
  );

  it('are refused for a mid-term product on two factors', async () => {
    const { price } = await deskWith({ form: 'scaled' });
    expect(price('VXZ:2019-12-20:17C:down-out:15').reason).toContain('only the whole-curve form');
  });
});

describe('a model range', () => {
  it(
    'reaches the prices that its settings give, and names the widest',
    async () => {
      const { price, range, modelRange, standardError } = priceProduct(product(SPREAD), desk);
      const [apart, close] = await Promise.all(
        [0.93, 0.987].map((curveCorrelation) => deskWith({ curveCorrelation })),
      );
      const row = modelRange.parameters.find(({ flag }) => flag === '--curve-correlation');
      expect([row.low, row.high]).toEqual(
        [close, apart].map((one) => expect.closeTo(one.price(SPREAD).price, 6)),
      );
      expect(modelRange.parameters.map(({ flag }) => flag)).toEqual(
        expect.arrayContaining(['--variance-speed', '--variance-level', '--variance-correlation']),
      );
      expect(range.low).toBeLessThan(price);
      expect(range.high).toBeGreaterThanOrEqual(row.high);
      const widths = modelRange.parameters.map(({ low, high }) => high - low);
      expect(modelRange.parameters[widths.indexOf(Math.max(...widths))].parameter).toBe(
        modelRange.parameter,
      );
      expect(standardError).toBeGreaterThan(desk.price(SPREAD).standardError);
    },
    LONG_MS,
  );

  it(
    'has a standard error that covers the scatter of whole runs, calibration and all',
    async () => {
      const runs = [];
      for (let seed = 1; seed <= 16; seed++) runs.push((await deskWith({ seed })).price(SPREAD));
      const centre = mean(runs.map(({ price }) => price));
      const scatter = Math.sqrt((16 / 15) * mean(runs.map(({ price }) => (price - centre) ** 2)));
      const noise = measureModelRisk([product(SPREAD)], desk).noise.get(SPREAD);
      const stated = mean(runs.map(({ standardError }) => Math.hypot(standardError, noise)));
      expect(scatter / stated).toBeLessThan(1.5);
      expect(scatter / stated).toBeGreaterThan(0.5);
    },
    LONG_MS,
  );

  it(
    'counts no calibration that misses the quotes',
    () => {
      // No correlation makes VXX options this much dearer.
      const smiles = structuredClone(desk.records['smiles:VXX']);
      for (const quote of smiles.slices.flatMap(({ quotes }) => quotes)) {
        for (const price of ['bid', 'ask', 'model']) quote[price] += 0.6;
      }
      const records = { ...desk.records, 'smiles:VXX': smiles };
      const others = new JointVariants(records.slv, {
        records,
        calendar,
        settings: desk.models.joint,
      });
      const [, , local] = others.variants();
      expect(local).toMatchObject({ parameter: 'joint.form', model: undefined });
    },
    LONG_MS,
  );

  it(
    'goes halfway to an end that gives no sound model',
    () => {
      // At this speed and level, no vol-of-vol over 2 can be simulated.
      const settings = { ...desk.models.joint, paths: 2048, varianceSpeed: 1, varianceLevel: 1 };
      const others = new JointVariants(desk.records.slv, {
        records: desk.records,
        calendar,
        settings,
      });
      const tried = [];
      for (const { flag, model } of others.variants()) {
        if (flag === '--variance-speed') break;
        if (flag === '--vol-of-vol') tried.push(model?.parameters.volOfVol);
      }
      expect(tried).toEqual([0, undefined, expect.closeTo(1.65)]);
    },
    LONG_MS,
  );

  it('covers a VIX barrier, and a VIX option before the first quoted expiry, which says so', async () => {
    const [slow, fast] = await Promise.all(
      [4, 16].map((meanReversion) => deskWith({ paths: 1024 }, { meanReversion })),
    );
    for (const symbol of ['VIX:2019-12-18:16C:up-out:25', 'VIX:2019-11-13:14C']) {
      const { range, modelRange } = priceProduct(product(symbol), desk);
      const ends = [slow, fast].map((one) => one.price(symbol).price).sort();
      expect([range.low, range.high]).toEqual(ends.map((end) => expect.closeTo(end, 2)));
      expect(modelRange.parameter).toBe('fit.meanReversion');
    }
    expect(desk.price('VIX:2019-11-13:14C').notes.join()).toContain('mean reversion alone decides');
    expect(priceProduct(product('VIX:2019-12-18:16C'), desk)).toMatchObject({
      range: null,
      notes: [],
    });
  });

  it("is a book's as a whole, so that a hedge narrows it", () => {
    const barrier = 'VIX:2019-12-18:16C:up-out:25';
    const assess = (held) => assessOnce([bookOf(held, TODAY)], desk)[0];
    const { range } = priceProduct(product(barrier), desk);
    const short = assess({ [barrier]: -10, 'VX:2019-12-18': 1 });
    expect(short.modelRange.high - short.modelRange.low).toBeCloseTo(
      1000 * (range.high - range.low),
      6,
    );
    const hedged = assess({ [barrier]: -10, [barrier.replace('out', 'in')]: -10 });
    expect(hedged.modelRange.high - hedged.modelRange.low).toBeLessThan(
      0.1 * (short.modelRange.high - short.modelRange.low),
    );
    expect(assess({ 'VX:2019-12-18': 1 }).modelRange).toBeUndefined();
  });

  it('lets a holding that one form cannot price lie wherever the others put it', () => {
    const held = ['spread', 'mid-term'].map((id) => ({ instrument: { id }, size: 10 }));
    const variants = [
      { spread: 3 },
      { spread: -1, 'mid-term': 2 },
      { spread: 0, 'mid-term': -0.5 },
    ].map((shifts) => ({ model: 'joint', parameter: '', shifts: new Map(Object.entries(shifts)) }));
    expect(rangeOf(100, held, { time, variants })).toMatchObject({ low: 95, high: 150 });
  });

  it("adds up the two models' extremes, and is unknown if a holding has none", () => {
    const held = ['a', 'b'].map((id) => ({ instrument: { id }, size: 10 }));
    const variant = (model, id, shift) => ({
      model,
      parameter: model,
      flag: '',
      shifts: new Map([[id, shift]]),
    });
    const joint = [variant('joint', 'a', -1), variant('joint', 'a', 2), { model: 'joint' }];
    const surface = [variant('surface', 'b', 0.5)];
    expect(rangeOf(100, held, { time, variants: [...joint, ...surface] })).toMatchObject({
      ...{ low: 90, high: 125, parameter: 'joint' },
      ...{ calibrations: 3, rejected: 1 },
    });
    expect(rangeOf(100, held, { time, variants: joint })).toBeNull();
  });
});
