import { SurfaceFitter } from '@vixd/local-vol';
import { optionSpec, snapshotOf, YEAR_MS } from '@vixd/market';
import { blackPrice } from '@vixd/numerics';
import { FAMILIES, smileRecordsOf, verdictOf, verdictOfSlice } from '@vixd/records';
import { lacksRealData, readEvents, realData } from '@vixd/testing';
import { describe, expect, it } from 'vitest';
import { calibrateSnapshot, ChangedSmiles, SurfaceCalibrator } from '../src/index.ts';
import { at, calendar, setup } from './setup.ts';

const START = at('2025-06-10 10:00');
const [JUNE, JULY, AUGUST] = ['2025-06-18', '2025-07-16', '2025-08-20'];
const FORWARDS = { [JUNE]: 18, [JULY]: 19, [AUGUST]: 20 };
const STRIKES = [15, 16, 17, 18, 19, 20, 21, 22, 24, 26];

/** One future and its options, two cents wide round Black's prices at one volatility. */
function expiryAt(
  expiry,
  { vol = 0.8, time = START, forward = FORWARDS[expiry], half = 0.01 } = {},
) {
  const t = (at(`${expiry} 09:30`) - START) / YEAR_MS;
  const options = STRIKES.flatMap((strike) =>
    ['C', 'P'].map((right) => {
      const price = blackPrice({ forward, strike, t, vol, right });
      const [bid, ask] = [price > half ? price - half : undefined, price + half];
      return { kind: 'option', symbol: 'VIX', expiry, strike, right, time, bid, ask };
    }),
  );
  return [{ kind: 'future', symbol: 'VX', expiry, time, last: forward }, ...options];
}

const index = (time = START) => ({ kind: 'index', symbol: 'VIX', time, last: 17.7 });
const OPENING = [index(), ...[JUNE, JULY, AUGUST].flatMap((expiry) => expiryAt(expiry))];

function following() {
  const [surfaces, changed] = [new SurfaceCalibrator(setup), new ChangedSmiles()];
  const quotes = [...OPENING];
  const first = changed.ofAll(surfaces.calibrate(snapshotOf(quotes)).records, START);
  const refit = (more) => {
    quotes.push(...more);
    const snapshot = snapshotOf(quotes);
    return changed.of('VIX', surfaces.refit(snapshot, 'VIX'), snapshot.marketTime);
  };
  return { first, refit, changed };
}

const volAt = ({ strikes, modelVols }, strike) => modelVols[strikes.indexOf(strike)];

describe('smiles between whole fits', () => {
  it('gives every expiry at first, and then only the one whose options moved', () => {
    const { first, refit } = following();
    expect(Object.keys(first)).toEqual([JUNE, JULY, AUGUST].map((one) => `smile:VIX:${one}`));
    expect(first[`smile:VIX:${JULY}`].atmVol).toBeCloseTo(0.8, 2);

    const time = START + 1000;
    const moved = refit(expiryAt(JULY, { vol: 0.85, time }));
    expect(Object.keys(moved)).toEqual([`smile:VIX:${JULY}`]);
    const smile = FAMILIES.smile.schema.parse(moved[`smile:VIX:${JULY}`]);
    expect(smile.t).toBeCloseTo((at(`${JULY} 09:30`) - time) / YEAR_MS, 12);
    for (const strike of [17, 19, 22]) expect(volAt(smile, strike)).toBeCloseTo(0.85, 2);
    expect(refit(expiryAt(JULY, { vol: 0.85, time: time + 1000 }))).toEqual({});
  });

  it("follows a future's smallest tick", () => {
    const [future] = expiryAt(JULY, { forward: 19.001, time: START + 1 });
    const moved = following().refit([future]);
    expect(Object.entries(moved).map(([name, { forward }]) => [name, forward])).toEqual([
      [`smile:VIX:${JULY}`, 19.001],
    ]);
  });

  it('repeats a quiet expiry at its true time and the same prices, and all after a break', () => {
    const { first, refit, changed } = following();
    const again = refit([index(START + 30_000)]);
    const [before, after] = [first, again].map((smiles) => smiles[`smile:VIX:${JUNE}`]);
    expect((before.t - after.t) * YEAR_MS).toBeCloseTo(30_000, 2);
    expect(after.atmVol ** 2 * after.t).toBeCloseTo(before.atmVol ** 2 * before.t, 8);
    expect(after.atmVolError / after.atmVol).toBeCloseTo(before.atmVolError / before.atmVol, 7);
    changed.forget();
    expect(Object.keys(refit([]))).toHaveLength(3);
  });

  it('doubts the expiry that is too wide or has a wild future, and no other', () => {
    const wide = following().refit(expiryAt(AUGUST, { half: 0.6, time: START + 6000 }));
    expect(Object.values(wide).map(({ status }) => status)).toEqual(['ok', 'ok', 'degraded']);
    expect(wide[`smile:VIX:${AUGUST}`].reasons.join()).toContain('too wide');

    const [slip] = expiryAt(JULY, { forward: 29, time: START + 6000 });
    const slipped = following().refit([slip]);
    expect(Object.values(slipped).map(({ status }) => status)).toEqual(['ok', 'degraded', 'ok']);
  });

  it('calls an expiry stale when it alone has gone silent', () => {
    const time = START + 20 * 60_000;
    const [future] = expiryAt(JUNE, { time });
    const others = [JULY, AUGUST].flatMap((expiry) => expiryAt(expiry, { time }));
    const smiles = following().refit([index(time), future, ...others]);
    expect(Object.values(smiles).map(({ status }) => status)).toEqual(['stale', 'ok', 'ok']);
  });
});

describe("a smile from VXX's surface", () => {
  it("takes a doubt about the product's own expiry, to which it is scaled", () => {
    const reason = 'The 2025-07-18 smile lies outside bid and ask on 9 of 20 quotes.';
    const record = { ...verdictOf([reason]), doubts: [{ expiries: ['2025-07-18'], reason }] };
    const statusOf = (source) =>
      verdictOfSlice('VIXY', record, { expiry: '2025-08-15', source }).status;
    expect([statusOf('index'), statusOf(undefined)]).toEqual(['degraded', 'ok']);
  });
});

describe('a refit', () => {
  const fitterOf = (symbol) =>
    new SurfaceFitter({
      spec: optionSpec(symbol),
      calendar,
      settings: setup.desk.fit,
      now: () => 0,
    });

  it('leaves the other expiries alone, unless the new smile overtakes the next', () => {
    const fitter = fitterOf('VIX');
    const start = fitter.fit(snapshotOf(OPENING)).smiles.slices;
    const keptAt = (vol) => {
      const quotes = [...OPENING, ...expiryAt(JULY, { vol, time: START + 1 })];
      return fitter.refit(snapshotOf(quotes)).smiles.slices.map((slice, i) => slice === start[i]);
    };
    expect(keptAt(0.82)).toEqual([true, false, true]);
    // With k = 8, 46% of July's spread remains in August: 0.46 × 19 × 2.8 × √36 > 20 × 0.8 × √71.
    expect(keptAt(2.8)[1]).toBe(false);
    const { slices } = fitter.refit(snapshotOf(OPENING)).smiles;
    for (const { atmVol } of slices) expect(atmVol).toBeCloseTo(0.8, 2);
  });

  it.skipIf(lacksRealData()).each([
    ['vix-2021-04-26', 'VIX'],
    ['joint-2026-09-10', 'VXX'],
    ['spx-vix-2023-02-15', 'SPX'],
  ])('of %s, one %s expiry at a time, meets the quotes as a whole fit does', (day, symbol) => {
    let quotes = readEvents(realData(`quotes/${day}.jsonl`));
    const fitter = fitterOf(symbol);
    let { slices } = fitter.fit(snapshotOf(quotes)).smiles;
    for (const { expiry } of slices.slice(0, 8)) {
      const isMoved = (one) => one.symbol === symbol && one.expiry === expiry && one.bid > 0.2;
      quotes = quotes.map((one) =>
        isMoved(one) ? { ...one, bid: one.bid + 0.02, ask: one.ask + 0.02 } : one,
      );
      slices = fitter.refit(snapshotOf(quotes)).smiles.slices;
    }
    const whole = fitterOf(symbol).fit(snapshotOf(quotes)).smiles.slices;
    const missed = (all) => all.flatMap((slice) => slice.missed ?? []).length;
    expect(missed(slices)).toBeLessThanOrEqual(missed(whole) + 2);
    for (const [i, { atmVol, atmVolError, forward }] of whole.entries()) {
      expect(Math.abs(slices[i].atmVol - atmVol)).toBeLessThan(atmVolError / 2);
      expect(slices[i].forward / forward).toBeCloseTo(1, 4);
    }
  });
});

describe.skipIf(lacksRealData())('a smile record', () => {
  it.each(['vix-2021-04-26', 'etp-options-2026-07-14', 'spx-vix-2019-12-20'])(
    'of %s is under a third of the size of its slice',
    async (day) => {
      const quotes = readEvents(realData(`quotes/${day}.jsonl`));
      const records = await calibrateSnapshot(snapshotOf(quotes), setup);
      const slices = Object.entries(records).flatMap(([name, { slices }]) =>
        name.startsWith('smiles:') ? slices : [],
      );
      const shares = Object.values(smileRecordsOf(records))
        .map((smile, i) => JSON.stringify(smile).length / JSON.stringify(slices[i]).length)
        .filter((_, i) => slices[i].quotes.length >= 20);
      expect(shares.length).toBeGreaterThan(8);
      expect(Math.max(...shares)).toBeLessThan(1 / 3);
    },
  );
});
