import { deskConfigSchema } from '@vixd/desk';
import { calibrateSnapshot } from '@vixd/calibration';
import { Calendar, snapshotOf } from '@vixd/market';
import { SimulatedMarket, UNDERLYINGS } from '@vixd/simulator';
import { beforeAll, describe, expect, it } from 'vitest';
import { calibrationRows } from '../src/reports/calibration-rows.ts';
import { calibrationReport } from '../src/reports/calibration.ts';
import { remarks } from '../src/reports/surfaces.ts';

describe('the reports of ten underlyings', () => {
  const calendar = new Calendar({
    events: [{ name: 'FOMC', date: '2025-09-24', time: '14:00', weight: 2 }],
  });
  const start = Date.parse('2025-09-15T15:00:00Z');
  const market = new SimulatedMarket({
    seed: 2,
    regime: 'calm',
    start,
    calendar,
    underlyings: UNDERLYINGS,
    spxContracts: 6000,
  });
  const snapshot = snapshotOf(market.opening());
  let records;
  beforeAll(async () => {
    records = await calibrateSnapshot(snapshot, {
      desk: deskConfigSchema.parse({}),
      calendar,
      now: () => 0,
    });
  });

  it('name each in the text, and account for the expiries that they leave out', () => {
    const text = calibrationReport(records, snapshot).join('\n');
    expect(text).toMatch(/^SIMULATED .* yield curve 4.06% to 4.79%, bill rate 4.00%\n/);
    expect(text).toMatch(/expiry +UVXY +SVXY +UVIX +SVIX +VIXY +VXZ +VIXM\n/);
    expect(text).toMatch(/event moves +FOMC 09-24[^]*SPX +0\.\d\d%/);
    expect(text).toMatch(/swaps +near 30d[^]*SPX +\d\d\.\d\/\d\d\.\d 30d/);
    const shown = text.match(/^ +\S+ +SPXW? +\d/gm).length;
    const [, rest] = /and (\d+) more expiries/.exec(text);
    expect([shown < 17, shown + Number(rest)]).toEqual([true, market.truth('SPX').length]);
  });

  it('fold a long list of like notes, and never the reasons', () => {
    const notes = Array.from({ length: 12 }, (_, i) => `SPXW 2025-10-${10 + i} 6000P is left out.`);
    const lines = remarks({ reasons: notes, notes: [...notes, '40 quotes are stale.'] });
    expect(lines.slice(12)).toEqual([
      '  - SPXW 2025-10-10 6000P is left out. (And 11 like it, in --json.)',
      '  - 40 quotes are stale.',
    ]);
  });

  it('say when a flat rate discounts', () => {
    const flat = { ...snapshot, closes: { ...snapshot.closes, yields: undefined } };
    expect(calibrationReport({}, flat)[0]).toMatch(/New York, flat rate 4.00%$/);
  });

  it('have rows for both roots of a date, the swaps, the events and the index', () => {
    const rows = calibrationRows(records);
    const spx = rows.filter(({ symbol }) => symbol === 'SPX');
    const quoted = spx.filter(({ bid, expiry }) => bid && expiry === '2025-10-17');
    expect(new Set(quoted.map(({ root }) => root))).toEqual(new Set(['SPX', 'SPXW']));
    expect(spx.filter(({ varianceSwap }) => varianceSwap)).toHaveLength(market.truth('SPX').length);
    expect(spx.filter(({ event }) => event)).toMatchObject([
      { event: 'FOMC', move: expect.any(Number) },
    ]);
    expect(spx.find(({ record }) => record === 'equity').marketPrice).toBe(
      snapshot.indices.SPX.last,
    );
    expect(Object.keys(rows[0]).join()).toContain('model,modelVol,bidVol,askVol');
  });
});
