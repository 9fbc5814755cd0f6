import { readFileSync } from 'node:fs';
import { readSettlements } from '@vixd/formats/files';
import { lacksRealData, realData } from '@vixd/testing';
import { beforeAll, describe, expect, it } from 'vitest';
import { historyOf, riskConfigSchema } from '../src/index.ts';
import { CRISES } from '../src/stress/crises.ts';
import { maturityBeta, moveAt } from '../src/stress/curve-moves.ts';
import { simulateDays } from '../src/stress/simulated-days.ts';
import { tailOf } from '../src/stress/value-at-risk.ts';
import {
  APRIL,
  assess,
  calendar,
  futuresQuotes,
  MARCH,
  marketOf,
  MAY,
  recordsOf,
  simulatedRecords,
} from './markets.ts';

const [records] = simulatedRecords();
const named = (risk, name) => risk.scenarios.named.find((one) => one.name === name).profit;

describe('scenarios', () => {
  it('move near futures more than far ones, and the 30-day one as stated', () => {
    const curve = recordsOf(
      futuresQuotes('2026-03-16T13:30Z', { [MARCH]: 20, [APRIL]: 20, [MAY]: 20 }),
    );
    const grid = { curveMoves: [0.5], volMoves: [0] };
    const [near, thirtyDay, far] = ['VXH6', 'VXJ6', 'VXK6'].map(
      (symbol) => assess(curve, { [symbol]: 1 }, { grid }).scenarios.grid.profits[0][0],
    );
    expect(thirtyDay).toBeCloseTo(10_000, 6);
    expect(near).toBeGreaterThan(1.3 * thirtyDay);
    expect(far).toBeLessThan(0.8 * thirtyDay);
  });

  it('revalue in full: a short call loses faster as futures rise, and more as volatility does', () => {
    const grid = { curveMoves: [0, 0.25, 0.5], volMoves: [0, 0.5] };
    const [flat, up, further] = assess(records, { [`VIX:${APRIL}:25C`]: -10 }, { grid }).scenarios
      .grid.profits;
    expect(flat[0]).toBeCloseTo(0, 9);
    expect(flat[1]).toBeLessThan(0);
    expect(further[0]).toBeLessThan(2.5 * up[0]);
  });

  it("move the money's volatility in a crisis as VVIX moved, whatever the view of the smile", () => {
    const [held, sliding] = ['sticky-strike', 'sticky-moneyness'].map((smileDynamics) =>
      named(assess(records, { [`VIX:${APRIL}:30C`]: -10 }, { smileDynamics }), '2024-08-05'),
    );
    expect(held).toBeCloseTo(sliding, 6);
  });

  it.each([
    { smileDynamics: 'sticky-strike' },
    { smileDynamics: 'sticky-moneyness' },
    { smileDynamics: 'sticky-strike', volResponse: 0.6 },
  ])('find no first-order risk in a call that is hedged at its delta, under %o', (view) => {
    const call = { [`VIX:${APRIL}:24C`]: 100 };
    const config = { ...view, grid: { curveMoves: [1e-4], volMoves: [0] } };
    const alone = assess(records, call, config);
    const hedged = assess(records, { ...call, VXJ6: -alone.netDelta / 1000 }, config);
    const [[[whole]], [[left]]] = [alone, hedged].map(({ scenarios }) => scenarios.grid.profits);
    expect(Math.abs(left)).toBeLessThan(0.002 * whole);
  });

  it('stop an inverse product at zero', () => {
    const risk = assess(
      records,
      { SVIX: 100 },
      { scenarios: [{ name: 'triple', curve: { 0: 2 } }] },
    );
    expect(named(risk, 'triple')).toBe(-risk.value);
    expect(risk.scenarios.worst.profit).toBe(-risk.value);
  });

  it('reset leverage at each close of a move that takes days', () => {
    const risk = assess(
      records,
      { UVXY: 100 },
      { scenarios: [{ name: 'week', curve: { 0: 0.5 }, days: 7 }] },
    );
    expect(named(risk, 'week') / risk.value).toBeCloseTo((1 + 1.5 * (1.5 ** 0.2 - 1)) ** 5 - 1, 9);
  });

  it('pay an option that expires within them its intrinsic value', () => {
    const scenarios = [{ name: 'month', curve: { 0: 0.5 }, days: 30 }];
    const risk = assess(records, { [`VIX:${MARCH}:20C`]: 1 }, { scenarios });
    const { forward } = risk.delta.find(({ expiry }) => expiry === MARCH);
    expect(named(risk, 'month')).toBeCloseTo(100 * (1.5 * forward - 20) - risk.value, 9);
  });

  it('value a put on an ETP that is wiped out at its strike', () => {
    const scenarios = [{ name: 'gone', curve: { 0: -0.999999 } }];
    const risk = assess(records, { 'VXX:2026-04-17:30P': 1 }, { scenarios });
    expect(named(risk, 'gone') + risk.value).toBeCloseTo(3000, 0);
  });
});

describe('value at risk', () => {
  it('is the fifth worst of 500 at 99%, and the shortfall is the mean of those five', () => {
    const profits = Array.from({ length: 500 }, (_, day) => ((day * 7) % 500) - 250);
    expect(tailOf(profits, 0.99)).toEqual({ loss: 246, expectedShortfall: 248 });
  });

  it('is simulated without history, at a size near that of the implied volatility', () => {
    const valueAtRisk = { simulatedDays: 4000 };
    const [short, long] = [-1, 1].map((VXJ6) => assess(records, { VXJ6 }, { valueAtRisk }));
    const { atmVol } = records['smiles:VIX'].slices.find(({ expiry }) => expiry === APRIL);
    const normal = (2.326 * atmVol * long.value) / Math.sqrt(252);
    // A normal distribution's expected shortfall is 1.146 times its value at risk.
    expect(short.valueAtRisk.expectedShortfall / short.valueAtRisk.loss).toBeGreaterThan(1.25);
    expect(short.valueAtRisk.method).toBe('simulated');
    // Real rises reach 3.2 deviations once in 100 days, and today's is about 0.8 of the implied one.
    expect(short.valueAtRisk.loss / normal).toBeGreaterThan(0.9);
    expect(short.valueAtRisk.loss / normal).toBeLessThan(1.3);
    expect(short.valueAtRisk.loss).toBeGreaterThan(long.valueAtRisk.loss);
  });

  it('is null, with a note, when there is nothing to size the moves', () => {
    const risk = assess(recordsOf(futuresQuotes('2026-03-05T15:00Z', { [APRIL]: 18 })), {
      VXJ6: 1,
    });
    expect(risk.valueAtRisk).toBeNull();
    expect(risk.notes.join()).toMatch(/no value at risk/);
  });
});

describe.skipIf(lacksRealData())("against Cboe's history", () => {
  let history, vix, vvix;
  const levelsOf = (file) => {
    const rows = readFileSync(realData(`history/${file}`), 'utf8')
      .trim()
      .split(/\r?\n/)
      .slice(1);
    const cells = rows.map((row) => row.replace(/(\d\d)\/(\d\d)\/(\d{4})/, '$3-$1-$2').split(','));
    return new Map(cells.map((row) => [row[0], Number(row.at(-1))]));
  };
  const closesOf = (file) => {
    const closes = levelsOf(file);
    return (date) => closes.get(date) / closes.get(calendar.previousTradingDay(date)) - 1;
  };
  /** The slope of one log move on the 30-day future's, since 2014. */
  const slopeOf = (moveOf) => {
    const days = history.filter((day) => day.date >= '2014' && !Number.isNaN(moveOf(day)));
    const pairs = days.map((day) => [Math.log1p(moveAt(day, 30)), Math.log1p(moveOf(day))]);
    const sum = (term) => pairs.reduce((total, [x, y]) => total + term(x, y), 0);
    return sum((x, y) => x * y) / sum((x) => x * x);
  };

  beforeAll(async () => {
    const { days } = historyOf(await readSettlements(realData('history/vx')), calendar);
    [vix, vvix] = [closesOf('vix-daily.csv'), closesOf('VVIX_History.csv')];
    history = days.map(({ date, futures }) => ({
      date,
      days: [0, ...futures.map(({ days }) => days)],
      moves: [vix(date) || 0, ...futures.map(({ move }) => Math.expm1(move))],
    }));
  });

  it.each(CRISES)('has the real moves of $date', ({ date, curve, vol }) => {
    const real = history.find((one) => one.date === date);
    expect(curve.moves).toEqual(curve.days.map((days) => expect.closeTo(moveAt(real, days), 2)));
    expect(vol).toBeCloseTo(vvix(date), 2);
  });

  it('tapers moves by maturity as the futures really do', () => {
    for (const days of [15, 60, 90, 120, 180, 240]) {
      expect(Math.abs(maturityBeta(days) / slopeOf((day) => moveAt(day, days)) - 1)).toBeLessThan(
        0.08,
      );
    }
    expect(maturityBeta(0)).toBeCloseTo(
      slopeOf(({ date }) => vix(date)),
      0.8,
    );
  });

  it("simulates days whose tails are as heavy as the real ones, for the day's volatility", () => {
    const tailsOf = (moves) => {
      const mean = moves.reduce((sum, move) => sum + move, 0) / moves.length;
      const deviation = Math.hypot(...moves.map((move) => move - mean)) / Math.sqrt(moves.length);
      return [1, -1].flatMap((side) =>
        Object.values(
          tailOf(
            moves.map((move) => (side * (move - mean)) / deviation),
            0.99,
          ),
        ),
      );
    };
    const levels = levelsOf('VVIX_History.csv');
    const real = history
      .map((day) => Math.log1p(moveAt(day, 30)) / levels.get(calendar.previousTradingDay(day.date)))
      .filter(Number.isFinite);
    const days = simulateDays(marketOf(records), [30], { count: 1000, seed: 1 });
    const simulated = tailsOf(days.map((day) => Math.log1p(moveAt(day, 30))));
    tailsOf(real).forEach((tail, i) =>
      expect(Math.abs(simulated[i] / tail - 1)).toBeLessThan(0.15),
    );
  });

  it('moves volatility with the curve as VVIX really does', () => {
    const { volResponse } = riskConfigSchema.parse({}).valueAtRisk;
    expect(Math.abs(volResponse - slopeOf(({ date }) => vvix(date)))).toBeLessThan(0.02);
  });
});
