import { americanPrice } from '@vixd/chains';
import { smilesOf, SurfaceFitter, VolSurface } from '@vixd/local-vol';
import { MINUTE_MS, optionSpec, snapshotOf, stockClose, yearsBetween } from '@vixd/market';
import {
  countSignals,
  isInside,
  localVolSchema,
  markDegraded,
  markStale,
  relativeValueSchema,
  smilesSchema,
} from '@vixd/records';
import { lacksRealData, readEvents, realData } from '@vixd/testing';
import { describe, expect, it } from 'vitest';
import { ApartCalibrator, calibrateSnapshot, SurfaceCalibrator } from '../src/index.ts';
import { at, calendar, setup } from './setup.ts';

const NOW = at('2025-06-10 15:00');
const EXPIRIES = ['2025-07-18', '2025-08-15', '2025-09-19', '2025-12-19'];
const [RATE, INDEX_VOL] = [0.04, 0.4];

const price = (symbol, last, time = NOW) => ({ kind: 'etp', symbol, time, last });

/** American quotes at one volatility, 2% of it either side. Leverage then multiplies that volatility. */
function chain(
  symbol,
  vol,
  { expiries = EXPIRIES, time = NOW, borrow = 0, reach = 1.5, strikes = 13 } = {},
) {
  const quotes = expiries.flatMap((expiry) => {
    const t = yearsBetween(time, stockClose(expiry));
    const terms = {
      spot: 50,
      forward: 50 * Math.exp((RATE - borrow) * t),
      t,
      discount: Math.exp(-RATE * t),
    };
    return Array.from({ length: strikes }, (_, i) => {
      const place = reach * ((2 * i) / (strikes - 1) - 1) * vol * Math.sqrt(t);
      const strike = Math.round(500 * Math.exp(place)) / 10;
      return ['C', 'P'].map((right) => {
        const [bid, ask] = [0.98, 1.02].map((side) =>
          americanPrice({ ...terms, strike, right, vol: side * vol }),
        );
        return { kind: 'option', symbol, time, expiry, strike, right, bid, ask };
      });
    }).flat();
  });
  return [price(symbol, 50, time), ...quotes];
}

const RATE_QUOTE = { kind: 'rate', symbol: 'USD', time: NOW - 60 * MINUTE_MS, last: RATE };
const VXX = [RATE_QUOTE, ...chain('VXX', INDEX_VOL, { reach: 2 })];
const recordsOf = (...quotes) => calibrateSnapshot(snapshotOf(quotes.flat())!, setup);
const quotesIn = ({ slices }) => slices.flatMap(({ quotes }) => quotes);

/** The products' records, when the last fit of VXX has been changed on its way to them. */
function withHeadline(quotes, change) {
  const snapshot = snapshotOf([...VXX, ...quotes])!;
  const { fit, parity, spots } = new SurfaceCalibrator(setup).fit(snapshot);
  const headline = change({ ...fit.VXX, marketTime: fit.marketTime });
  return new ApartCalibrator(setup, 'products').calibrate(snapshot, { parity, spots, headline })
    .records;
}

describe('relative value', () => {
  it('finds the product that is rich and the one that is cheap, past both spreads only', async () => {
    const records = await recordsOf(
      VXX,
      chain('UVXY', 1.5 * INDEX_VOL * 1.1, { reach: 1 }),
      chain('SVIX', INDEX_VOL * 0.9, { reach: 1 }),
      // Outside its own spread of 2%, but not outside that and VXX's together.
      chain('VIXY', INDEX_VOL * 1.03, { reach: 1 }),
    );
    const expected = { UVXY: [0.1, 'rich'], SVIX: [-0.1, 'cheap'], VIXY: [0.03, 'within'] };
    for (const [symbol, [richness, signal]] of Object.entries(expected)) {
      const record = records[`relative-value:${symbol}`];
      relativeValueSchema.parse(record);
      expect(record.reasons).toEqual([]);
      expect(record.slices.map(({ expiry }) => expiry)).toEqual(EXPIRIES);
      for (const slice of record.slices) expect(slice.richness).toBeCloseTo(richness, 2);
      const scored = quotesIn(record).filter((quote) => quote.scored);
      expect(new Set(scored.map((quote) => quote.signal))).toEqual(new Set([signal]));
      expect(countSignals(record.slices).inside).toBe(0);
    }
  });

  it("prices on the product's own forward, with early exercise", async () => {
    const records = await recordsOf(VXX, chain('UVXY', 1.5 * INDEX_VOL, { borrow: 0.25 }));
    const quotes = quotesIn(records['relative-value:UVXY']);
    expect(quotes).toHaveLength(2 * 13 * EXPIRIES.length);
    // Deep calls are worth their exercise value at bid and ask alike.
    expect(
      Math.max(
        ...quotes.map((one) => Math.max(one.bid - one.indexPrice, one.indexPrice - one.ask)),
      ),
    ).toBeLessThan(0.01);
  });

  it("marks what lies beyond VXX's strikes and expiries, and gives it no signal", async () => {
    const expiries = ['2025-06-20', ...EXPIRIES, '2026-06-18'];
    const records = await recordsOf(VXX, chain('VIXY', 1.2 * INDEX_VOL, { expiries, reach: 2.2 }));
    const { slices, notes } = records['relative-value:VIXY'];
    expect(slices.map(({ extrapolated }) => extrapolated)).toEqual([
      true,
      false,
      false,
      false,
      false,
      true,
    ]);
    const quoted = VXX.filter(({ expiry }) => expiry === EXPIRIES[0]).map(({ strike }) => strike);
    for (const { strike, extrapolated, signal } of slices[1].quotes) {
      const isBeyond = strike < Math.min(...quoted) || strike > Math.max(...quoted);
      expect([extrapolated, signal === null]).toEqual([isBeyond ? 'strike' : null, isBeyond]);
    }
    expect(slices[0].quotes.every(({ signal }) => signal === null)).toBe(true);
    expect(notes.join()).toMatch(/expiries.*2025-06-20 and 2026-06-18.*strikes/);
  });

  it('is not ok when the two markets were quoted at different moments', async () => {
    const earlier = VXX.map((quote) => ({ ...quote, time: quote.time - 6 * MINUTE_MS }));
    const { status, reasons } = (await recordsOf(earlier, chain('UVXY', 0.6)))[
      'relative-value:UVXY'
    ];
    expect(status).not.toBe('ok');
    expect(reasons.join()).toContain('not of the same moment');
  });

  it('is not ok for calls alone, which a cost of borrowing makes look cheap', async () => {
    const calls = chain('UVXY', 0.6, { borrow: 0.1 }).filter(({ right }) => right !== 'P');
    const records = await recordsOf(VXX, calls);
    expect(records['relative-value:UVXY'].reasons.join()).toContain('cost of borrowing');
    expect(records['smiles:UVXY'].doubts).toContainEqual({
      expiries: EXPIRIES.slice(2),
      reason: expect.stringContaining('cost of borrowing'),
    });
  });

  it('says why it has nothing for a mid-term product, or without VXX', async () => {
    const records = await recordsOf(VXX, chain('VXZ', 0.2, { expiries: [EXPIRIES[0]] }), [
      price('VIXM', 14),
    ]);
    expect(records['relative-value:VXZ']).toMatchObject({
      status: 'unavailable',
      reasons: [expect.stringContaining('mid-term')],
    });
    expect(records['smiles:VXZ'].slices).toHaveLength(1);
    expect(records['smiles:VIXM']).toBeUndefined();
    const alone = await recordsOf(chain('UVXY', 0.6));
    expect(alone['relative-value:UVXY'].reasons).toEqual([
      expect.stringContaining('VXX has no surface'),
    ]);
  });
});

it.each([
  ['degraded', (vxx) => ({ ...vxx, smiles: markDegraded(vxx.smiles, 'A doubt.') })],
  ['stale', (vxx) => ({ ...vxx, smiles: markStale(vxx.smiles, 'An age.') })],
  ['stale', (vxx) => ({ ...vxx, marketTime: NOW - 10 * MINUTE_MS })],
])("whatever rests on VXX's surface is %s when that is", (status, change) => {
  const records = withHeadline([...chain('UVXY', 0.6), price('SVIX', 25)], change);
  for (const name of ['relative-value:UVXY', 'smiles:SVIX', 'local-vol:SVIX']) {
    expect(records[name].status, name).toBe(status);
  }
  expect(records['smiles:UVXY'].status).toBe('ok');
});

it('owns up to a numerical error that volatilities of 600% make large', () => {
  const records = withHeadline([...chain('UVXY', 0.6), price('SVIX', 25)], (vxx) => {
    const slabs = vxx.localVol.slabs.map(({ to }) => ({ to, levels: [10, 90], vols: [6, 6] }));
    return { ...vxx, localVol: { ...vxx.localVol, slabs } };
  });
  for (const name of ['relative-value:UVXY', 'smiles:SVIX']) {
    expect(records[name].reasons.join(), name).toContain('numerical error');
  }
});

describe('smiles from the index', () => {
  const ownFit = (quotes, symbol) =>
    new SurfaceFitter({
      spec: optionSpec(symbol),
      calendar,
      settings: setup.desk.fit,
      now: () => 0,
    }).fit(snapshotOf(quotes)!);

  it('serve a product with a price and no options, and show no quote', async () => {
    const records = await recordsOf(VXX, [price('UVIX', 4), price('SVXY', 60)]);
    for (const [symbol, spot, leverage, fees, jumps] of [
      ['UVIX', 4, 2, 0.0219, 0.08],
      ['SVXY', 60, 0.5, 0.0095, 0.21],
    ]) {
      const [smiles, localVol] = [records[`smiles:${symbol}`], records[`local-vol:${symbol}`]];
      smilesSchema.parse(smiles);
      expect(smiles.status).toBe('ok');
      expect(smiles.doubts).toEqual([
        { expiries: EXPIRIES, reason: expect.stringContaining('no jumps') },
      ]);
      // The simulator's quotes of four months lie this far from such a smile.
      expect(smiles.slices[3].atmVolError / smiles.slices[3].atmVol).toBeGreaterThan(jumps);
      expect(smiles.notes[0]).toContain("comes from VXX's surface");
      expect(smiles.slices.map(({ expiry }) => expiry)).toEqual(EXPIRIES);
      const surface = new VolSurface(localVolSchema.parse(localVol));
      for (const slice of smiles.slices) {
        expect(slice).toMatchObject({ source: 'index', quotes: [] });
        expect(slice.forward).toBeCloseTo(spot * Math.exp((RATE - fees) * slice.t), 6);
        const vol = surface.smileAt(slice.t)!.volAt(1.1 * spot);
        expect(Math.abs(vol / (leverage * INDEX_VOL) - 1)).toBeLessThan(0.01);
      }
    }
  });

  it('join the few expiries that a product has, which stay as they were fitted', async () => {
    const quotes = [...VXX, ...chain('UVXY', 0.72, { expiries: [EXPIRIES[1]] })];
    const { status, slices } = (await recordsOf(quotes))['smiles:UVXY'];
    expect(status).toBe('ok');
    expect(slices.map(({ source }) => source)).toEqual(['index', undefined, 'index', 'index']);
    expect(slices[1]).toMatchObject(ownFit(quotes, 'UVXY').smiles.slices[0]);
    // After its own expiry, variance builds up at the index's 60%.
    const [own, last] = [slices[1].t, slices[3].t];
    expect(slices[0].atmVol).toBeCloseTo(0.72, 2);
    expect(slices[3].atmVol).toBeCloseTo(
      Math.sqrt((0.72 ** 2 * own + 0.6 ** 2 * (last - own)) / last),
      2,
    );
  });

  it('show the quotes of a thin expiry as not fitted, and own up to missing them', async () => {
    const thin = (vol) => chain('UVXY', vol, { expiries: [EXPIRIES[1]], strikes: 2, reach: 0.5 });
    const fair = (await recordsOf(VXX, thin(0.6)))['smiles:UVXY'];
    expect(fair.status).toBe('ok');
    expect(quotesIn(fair).map((quote) => [quote.fitted, isInside(quote)])).toEqual(
      Array(4).fill([false, true]),
    );
    const dear = (await recordsOf(VXX, thin(0.8)))['smiles:UVXY'];
    expect(dear.reasons).toEqual([expect.stringContaining('lies outside bid and ask')]);
  });

  it("degrade an inverse product's record where they stand beside its own quotes", async () => {
    const records = await recordsOf(VXX, chain('SVIX', INDEX_VOL, { expiries: [EXPIRIES[1]] }));
    const { reasons, doubts } = records['smiles:SVIX'];
    expect(reasons).toEqual([expect.stringContaining('no jumps, which could raise')]);
    expect(doubts).toEqual([{ expiries: EXPIRIES.toSpliced(1, 1), reason: reasons[0] }]);
  });

  it('leave alone a product whose quotes suffice', async () => {
    const quotes = [
      ...VXX,
      ...chain('UVXY', 0.7, { expiries: ['2025-06-20', ...EXPIRIES.slice(1)] }),
    ];
    const records = await recordsOf(quotes);
    const { smiles, localVol } = ownFit(quotes, 'UVXY');
    expect(records['smiles:UVXY'].slices).toMatchObject(smiles.slices);
    expect(records['local-vol:UVXY'].slabs).toEqual(localVol.slabs);
  });

  it("are as old as the product's price", async () => {
    const records = await recordsOf(VXX, [price('UVXY', 20, NOW - 120 * MINUTE_MS)]);
    expect(records['smiles:UVXY'].status).toBe('stale');
  });
});

describe.skipIf(lacksRealData())('on 2026-07-14', () => {
  it("VXX's surface prices at least 85% of UVXY's quotes of 5 to 188 days inside bid and ask", async () => {
    const records = await recordsOf(readEvents(realData('quotes/etp-options-2026-07-14.jsonl')));
    const { slices, status } = records['relative-value:UVXY'];
    const all = quotesIn({ slices: slices.filter(({ t }) => 365 * t >= 5 && 365 * t <= 188) });
    const shareOf = (quotes) =>
      quotes.filter((one) => isInside({ ...one, model: one.indexPrice })).length / quotes.length;
    expect(all).toHaveLength(649);
    expect(shareOf(all)).toBeGreaterThanOrEqual(0.85);
    // The same for one quote to a strike, less those that are arbitrages against their neighbours.
    expect(
      shareOf(all.filter(({ scored, excluded }) => scored && !excluded)),
    ).toBeGreaterThanOrEqual(0.85);
    // VXX was quoted nine minutes before UVXY.
    expect(status).toBe('degraded');
  });

  it("smiles that join UVXY's own have no calendar or butterfly arbitrage against them", async () => {
    const kept = ['2026-08-14', '2027-01-15'];
    const quotes = readEvents(realData('quotes/etp-options-2026-07-14.jsonl')).filter(
      ({ kind, symbol, expiry }) =>
        kind !== 'option' || symbol === 'VXX' || (symbol === 'UVXY' && kept.includes(expiry)),
    );
    const records = await recordsOf(quotes);
    const fit = { smiles: records['smiles:UVXY'], localVol: records['local-vol:UVXY'] };
    expect(fit.smiles.slices.filter(({ source }) => !source).map(({ expiry }) => expiry)).toEqual(
      kept,
    );
    let earlier = Array(21).fill(0);
    for (const {
      slice: { forward, source },
      smile,
    } of smilesOf(fit)) {
      const calls = earlier.map((_, i) => smile.priceAt((0.6 + 0.07 * i) * forward, 'C') / forward);
      calls.forEach((call, i) => expect(call).toBeGreaterThan(earlier[i] - 1e-5));
      const bends = calls.slice(2).map((call, i) => call - 2 * calls[i + 1] + calls[i]);
      if (source) expect(Math.min(...bends)).toBeGreaterThan(-1e-5);
      earlier = calls;
    }
  });
});
