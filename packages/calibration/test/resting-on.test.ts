import { deskConfigSchema } from '@vixd/desk';
import { snapshotOf } from '@vixd/market';
import { markBehind, markStale } from '@vixd/records';
import { describe, expect, it } from 'vitest';
import { calibrateSnapshot, JOBS, SurfaceCalibrator } from '../src/index.ts';
import { setup } from './setup.ts';
import { JULY, JUNE, simulate, withSilent } from './simulated-faults.ts';

const WEEKLIES = ['2025-06-25', '2025-07-02', '2025-07-09'];
const [NEAR, FAR] = ['2025-07-18', '2025-09-19'];
const EXPIRIES = { VIX: [JUNE, ...WEEKLIES, JULY], VXX: [NEAR, FAR] };
const joint = { paths: 8192, threads: 1, horizon: 0.15 };
const quick = { ...setup, desk: deskConfigSchema.parse({ joint }) };

const [open, later] = simulate([0, 150]).map((quotes) =>
  quotes.filter(
    ({ kind, symbol, expiry }) => kind !== 'option' || EXPIRIES[symbol]?.includes(expiry),
  ),
);
const isOf = (symbol, expiries) => (quote) =>
  quote.kind === 'option' && quote.symbol === symbol && expiries.includes(quote.expiry);
const widened = (test) =>
  open.map((one) =>
    test(one) && one.bid ? { ...one, bid: 0.3 * one.bid, ask: 1.7 * one.ask } : one,
  );
const fitOf = (quotes) => new SurfaceCalibrator(quick).fit(snapshotOf(quotes)).fit;
const jointRecords = async (fit) => [await JOBS.slv(fit, quick), JOBS['slv-curve'](fit, quick)];

describe('a model that is fitted to doubtful smiles', () => {
  it.each(['VIX', 'VXX'])('is degraded by wide %s quotes, which it fits easily', async (symbol) => {
    const fit = fitOf(widened(isOf(symbol, EXPIRIES[symbol])));
    expect(fit[symbol].smiles.flaggedInputs).toBeUndefined();
    for (const { status, reasons } of await jointRecords(fit)) {
      expect(status).toBe('degraded');
      expect(reasons.join()).toContain(`smiles:${symbol}: Quotes are too wide`);
    }
  });

  it('is degraded in a command too, and so are the comparison models', async () => {
    const snapshot = snapshotOf(widened(isOf('VIX', [JUNE, JULY])));
    const records = await calibrateSnapshot(snapshot, quick, { slv: true, models: true });
    // Two wide expiries in five leave the smiles ok, but they are all that the models have.
    expect(records['smiles:VIX'].status).toBe('ok');
    for (const { reasons } of [records.slv, records.models]) {
      expect(reasons.join()).toContain('smiles:VIX: Quotes are too wide');
    }
  });

  it('is degraded by quotes of a fitted expiry that contradict each other', async () => {
    const jagged = open.map((one, place) =>
      isOf('VIX', [JULY])(one) && one.bid && place % 3 === 0
        ? { ...one, bid: one.bid + 0.4, ask: one.ask + 0.4 }
        : one,
    );
    const fit = fitOf(jagged);
    const { reason } = fit.VIX.smiles.doubts.find(({ expiries }) => expiries.includes(JULY));
    expect((await JOBS.slv(fit, quick)).reasons).toContain(`smiles:VIX: ${reason}`);
  });

  it('takes a reason about the whole surface, but none that the daemon will lift', async () => {
    const fit = fitOf(open);
    const reasonsWith = async (smiles) =>
      (await JOBS.slv({ ...fit, VXX: { ...fit.VXX, smiles } }, quick)).reasons;
    const { smiles } = fit.VXX;
    const reasons = ['The surface starts from 50.00, while VXX is at 53.00.'];
    expect(await reasonsWith({ ...smiles, status: 'degraded', reasons })).toEqual([
      `smiles:VXX: ${reasons[0]}`,
    ]);
    expect(await reasonsWith(markStale(smiles, 'The feed is silent.'))).toEqual([]);
    expect(await reasonsWith(markBehind(smiles, 600))).toEqual([]);
  });
});

describe('the joint model stays ok', () => {
  it.each([
    ['wide weeklies', 'VIX', () => widened(isOf('VIX', WEEKLIES))],
    ['silent weeklies', 'VIX', () => withSilent(open, later, isOf('VIX', WEEKLIES))],
    [
      'a silent expiry beyond its horizon',
      'VXX',
      () => withSilent(open, later, isOf('VXX', [FAR])),
    ],
  ])('beside %s', async (_, symbol, quotes) => {
    const fit = fitOf(quotes());
    expect(fit[symbol].smiles.status).toBe('degraded');
    for (const record of await jointRecords(fit)) expect(record.reasons).toEqual([]);
  });
});
