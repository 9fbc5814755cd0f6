import { productTable } from '@vixd/etp';
import { localVolAt, LocalVolSolver } from '@vixd/local-vol';
import {
  Calendar,
  calendarClock,
  clockOf,
  newYorkTime,
  standardCalendar,
  stockClose,
  yearsBetween,
} from '@vixd/market';
import { blackImpliedVol, blackPrice, createRandom } from '@vixd/numerics';
import { describe, expect, it } from 'vitest';
import { indexSmiles } from '../src/index.ts';

const NOW = newYorkTime('2025-06-10', 16);
const timeTo = (expiry, from = NOW) => yearsBetween(from, stockClose(expiry));
const withLeverage = (leverage, leverageChanges = []) => ({
  product: { ...productTable().get('VIXY')!, leverage, leverageChanges },
});

function surfaceOf(slabs, carry = 0.04) {
  return { spot: 20, slabs, forwards: [{ t: 1, forward: 20 * Math.exp(carry) }] };
}
const flat = (vol) => surfaceOf([{ to: 1, levels: [10, 40], vols: [vol, vol] }]);
const SKEWED = surfaceOf(
  [
    { to: timeTo('2025-06-20'), levels: [16, 20, 30], vols: [0.4, 0.5, 1.3] },
    { to: timeTo('2025-09-19'), levels: [12, 20, 45], vols: [0.45, 0.7, 1.5] },
  ],
  -0.3,
);

function smilesOf(localVol, products, expiries, more = {}) {
  const market = { fittedAt: NOW, calendar: standardCalendar, clock: calendarClock, ...more };
  return indexSmiles({ localVol, products, expiries, ...market });
}

function volOf(price, strike, t, forward = 1) {
  return blackImpliedVol({ price, forward, strike, t, right: 'C' }).vol!;
}

describe('under a constant volatility', () => {
  it.each([2, 1.5, -0.5, -1])(
    "leverage %d has Avellaneda and Zhang's lognormal law",
    (leverage) => {
      // Their reset is continuous. A daily one tilts these wings by up to 0.3% of the volatility.
      const [smiles] = smilesOf(flat(0.3), [withLeverage(leverage)], ['2025-12-19', '2026-12-18']);
      expect(smiles.size).toBe(2);
      for (const { smile } of smiles.values()) {
        for (const deviations of [-1.5, 0, 1.5]) {
          const vol = smile.volAt(Math.exp(deviations * smile.atmVol * Math.sqrt(smile.t)));
          expect(Math.abs(vol / (0.3 * Math.abs(leverage)) - 1)).toBeLessThan(
            deviations === 0 ? 0.004 : 0.007,
          );
        }
      }
    },
  );

  // With no reset before the expiry, the product is a straight line in the index.
  const lineVol = (leverage, strike, t) => {
    const right = leverage > 0 ? 'C' : 'P';
    const option = { forward: 1, strike: 1 + (strike - 1) / leverage, t, vol: 0.9, right } as const;
    return volOf(Math.abs(leverage) * blackPrice(option), strike, t);
  };

  it.each([2, -1])('over one weekend, leverage %d is a multiple of an index option', (leverage) => {
    const fittedAt = newYorkTime('2025-06-13', 16);
    const [smiles] = smilesOf(flat(0.9), [withLeverage(leverage)], ['2025-06-16'], { fittedAt });
    const { smile } = smiles.get('2025-06-16')!;
    for (const strike of [0.85, 1, 1.15]) {
      expect(smile.volAt(strike) / lineVol(leverage, strike, 3 / 365)).toBeCloseTo(1, 2);
    }
  });

  it("resets on the desk's trading days, and not on a day that it marks as closed", () => {
    const skewOn = (calendar) => {
      const [smiles] = smilesOf(flat(0.9), [withLeverage(2)], ['2025-06-12'], { calendar });
      const { smile } = smiles.get('2025-06-12')!;
      return smile.volAt(0.85) - smile.volAt(1.15);
    };
    const unreset = lineVol(2, 0.85, 2 / 365) - lineVol(2, 1.15, 2 / 365);
    expect(skewOn(new Calendar({ closures: ['2025-06-11'] })) / unreset).toBeCloseTo(1, 1);
    // The skewness of a sum of two days, in these units, is half that of one day twice as long.
    expect(skewOn(standardCalendar) / unreset).toBeCloseTo(0.5, 1);
  });

  it("uses today's effective leverage until the close", () => {
    const fittedAt = newYorkTime('2025-06-10', 12);
    const product = { ...withLeverage(2), effectiveLeverage: 1.7 };
    const [smiles] = smilesOf(flat(0.9), [product], ['2025-06-10'], { fittedAt });
    expect(smiles.get('2025-06-10')!.smile.atmVol / 0.9).toBeCloseTo(1.7, 2);
  });

  it("spreads a slab's variance by the clock, on which a weekend adds half a day", () => {
    const fittedAt = newYorkTime('2025-06-06', 16);
    const week = surfaceOf([{ to: 7 / 365, levels: [10, 40], vols: [0.5, 0.5] }]);
    const clock = clockOf(standardCalendar);
    const [smiles] = smilesOf(week, [withLeverage(-1)], ['2025-06-09'], { fittedAt, clock });
    const variance = (0.5 ** 2 * 7 * 1.5) / 5.5;
    expect(smiles.get('2025-06-09')!.smile.atmVol).toBeCloseTo(Math.sqrt(variance / 3), 2);
  });

  it('follows a change of leverage from its date', () => {
    const product = withLeverage(2, [{ date: '2025-07-11', leverage: 1 }]);
    const [smiles] = smilesOf(flat(0.3), [product], ['2025-09-19']);
    const [before, t] = [timeTo('2025-07-10'), timeTo('2025-09-19')];
    const expected = 0.3 * Math.sqrt((4 * before + (t - before)) / t);
    expect(smiles.get('2025-09-19')!.smile.atmVol / expected).toBeCloseTo(1, 2);
  });
});

describe('under a skewed local volatility', () => {
  it("leverage 1 gives back VXX's own smile, within twice the stated error", () => {
    const expiries = ['2025-06-11', '2025-06-20', '2025-07-18', '2025-12-19'];
    const [smiles] = smilesOf(SKEWED, [withLeverage(1)], expiries);
    const solver = new LocalVolSolver(SKEWED);
    for (const expiry of expiries) {
      const { smile, volError } = smiles.get(expiry)!;
      const forward = solver.forwardAt(smile.t);
      expect(volError).toBeLessThan(0.005);
      for (const deviations of [-1.5, 0, 1.5]) {
        const moneyness = Math.exp(deviations * smile.atmVol * Math.sqrt(smile.t));
        const [call] = solver.calls(smile.t, [moneyness * forward]);
        const expected = volOf(call / forward, moneyness, smile.t);
        expect(Math.abs(smile.volAt(moneyness) - expected)).toBeLessThan(2 * volError + 2e-4);
      }
    }
  });

  it('agrees with a plain simulation of the products, day by day', () => {
    const [expiry, leverages, paths, steps] = ['2025-08-15', [2, -1], 40_000, 4];
    const random = createRandom(1);
    const logs = new Float64Array(paths);
    const values = leverages.map(() => new Float64Array(paths).fill(1));
    const calendar = standardCalendar;
    for (let day = '2025-06-10'; day < expiry; day = calendar.nextTradingDay(day)) {
      const [from, to] = [timeTo(day), timeTo(calendar.nextTradingDay(day))];
      const slab = SKEWED.slabs.find((one) => one.to > from);
      const forward = 20 * Math.exp((-0.3 * (from + to)) / 2);
      for (let path = 0; path < paths; path++) {
        const start = logs[path];
        for (let step = 0; step < steps; step++) {
          const deviation =
            localVolAt(slab, forward * Math.exp(logs[path])) * Math.sqrt((to - from) / steps);
          logs[path] += deviation * (random.normal() - deviation / 2);
        }
        const move = Math.expm1(logs[path] - start);
        for (const i of [0, 1]) values[i][path] *= Math.max(1 + leverages[i] * move, 0);
      }
    }

    const smiles = smilesOf(
      SKEWED,
      leverages.map((one) => withLeverage(one)),
      [expiry],
    );
    values.forEach((ends, i) => {
      for (const strike of [0.6, 1, 1.3]) {
        const puts = ends.map((end) => Math.max(strike - end, 0));
        const mean = puts.reduce((sum, put) => sum + put) / paths;
        const error = Math.sqrt(puts.reduce((sum, put) => sum + (put - mean) ** 2, 0)) / paths;
        const price = smiles[i].get(expiry)!.smile.priceAt(strike, 'P');
        expect(Math.abs(price - mean)).toBeLessThan(3.5 * error);
      }
    });
  });

  it('gives no smile to an expiry that has settled', () => {
    const [smiles] = smilesOf(SKEWED, [withLeverage(2)], ['2025-06-10', '2025-06-20']);
    expect([...smiles.keys()]).toEqual(['2025-06-20']);
  });
});
