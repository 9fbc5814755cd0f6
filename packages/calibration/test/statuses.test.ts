import { deskConfigSchema } from '@vixd/desk';
import { isoTime, snapshotOf, type Quote } from '@vixd/market';
import { describe, expect, it } from 'vitest';
import { calibrateSnapshot, TickCalibrator } from '../src/index.ts';
import { at, calendar, scaled, setup, tickRecords } from './setup.ts';
import {
  AUGUST,
  isFuture,
  isIndex,
  isOption,
  isPrice,
  JULY,
  JUNE,
  OPEN,
  priceIn,
  simulate,
  withSilent,
} from './simulated-faults.ts';

const WEEKLY = '2025-06-25';
/** Two months and a weekly of VIX and one month of VXX keep the fits quick. */
const trimmed = (quotes: Quote[]) =>
  quotes.filter(({ kind, symbol, expiry }) => {
    if (kind !== 'option') return true;
    return (symbol === 'VIX' ? [JUNE, WEEKLY, JULY] : ['2025-07-18']).includes(expiry);
  });
const [open, after4, after7, after20, after300] = simulate([0, 4, 7, 20, 300]).map(trimmed);
const either =
  (...tests) =>
  (quote) =>
    tests.some((test) => test(quote));
const without = (quotes, ...tests) => quotes.filter((quote) => !either(...tests)(quote));
const slip = (quotes, test, factor) => quotes.map((one) => (test(one) ? scaled(one, factor) : one));
const allRecords = (quotes, jobs?) => calibrateSnapshot(snapshotOf(quotes)!, setup, jobs);
const flagged = ({ flaggedInputs = [] }) =>
  flaggedInputs.map(({ kind, symbol, expiry }) => `${kind} ${expiry ?? symbol}`);
/** The same prices, quoted again at another time. */
const requoted = (quotes, test, time) => quotes.map((one) => (test(one) ? { ...one, time } : one));

describe('a healthy market', () => {
  it('is ok, and gives the time of each point, holding and slice', async () => {
    const records = await allRecords(open);
    expect(Object.values(records).flatMap(({ reasons }) => reasons)).toEqual([]);
    const parts = [records.curve.points, records['etp:VXX'].holdings, records['smiles:VIX'].slices];
    expect(new Set(parts.flat().map(({ quotedAt }) => quotedAt))).toEqual(new Set([isoTime(OPEN)]));
  });
});

describe('silence', () => {
  const vixMarket = either(isFuture(), isOption('VIX'));

  it('of the futures and their options makes the curve and VXX stale within minutes', () => {
    expect(tickRecords(withSilent(open, after4, vixMarket)).curve.status).toBe('ok');
    const { curve, 'etp:VXX': vxx } = tickRecords(withSilent(open, after7, vixMarket));
    const reasons = [`No VX future has been quoted since ${isoTime(OPEN)}.`];
    expect(curve).toMatchObject({ status: 'stale', reasons });
    expect(vxx).toMatchObject({ status: 'stale', reasons });
    expect(curve.points[0].quotedAt).toBe(isoTime(OPEN));
  });

  it('of a future is no fault while its options give the forward', () => {
    const { curve, 'etp:VXX': vxx } = tickRecords(withSilent(open, after300, isFuture(JULY)));
    expect([curve.status, vxx.status]).toEqual(['ok', 'ok']);
    const { forward } = curve.points.find(({ expiry }) => expiry === JULY)!;
    expect(forward).toBeCloseTo(priceIn(after300, `future:VX:${JULY}`), 0.7);
  });

  it('of a later month touches only the products that hold it', () => {
    const records = tickRecords(withSilent(open, after20, isFuture('2025-10-22')));
    expect(flagged(records.curve)).toEqual(['future 2025-10-22']);
    const statuses = ['curve', 'etp:VXZ', 'etp:VXX'].map((name) => records[name].status);
    expect(statuses).toEqual(['degraded', 'stale', 'ok']);
  });

  it("of one expiry's options shows in its slice, the surface and the analytics", async () => {
    const isCentral = (quote) => isOption('VIX', JULY)(quote) && quote.strike < 40;
    const records = await allRecords(withSilent(open, after20, isCentral));
    for (const name of ['smiles:VIX', 'local-vol:VIX', 'analytics']) {
      expect(flagged(records[name])).toEqual([`options ${JULY}`]);
    }
    expect([records['smiles:VIX'].status, records.analytics.status]).toEqual(['degraded', 'stale']);
    expect(records['smiles:VIX'].slices.at(-1).quotedAt).toBe(isoTime(OPEN));
    expect([records.curve.status, records['smiles:VXX'].status]).toEqual(['ok', 'ok']);
  });

  it('of a whole chain makes its records stale, and leaves the futures alone', async () => {
    const records = await allRecords(withSilent(open, after20, isOption('VIX')));
    const statuses = ['smiles:VIX', 'analytics', 'etp:VXX'].map((name) => records[name].status);
    expect(statuses).toEqual(['stale', 'stale', 'ok']);
  });

  it('of a month that has outlasted its quote is still reported', () => {
    const yesterday = requoted(open.filter(isFuture()), isFuture(), at('2025-06-09 15:59'));
    const { curve } = tickRecords([...yesterday, ...without(open, isFuture(AUGUST))]);
    expect([curve.status, flagged(curve)]).toEqual(['degraded', [`future ${AUGUST}`]]);
  });

  it('of a weekly or of far strikes is no alarm', async () => {
    const isFar = (quote) => isOption('VIX')(quote) && quote.strike >= 30;
    const quiet = either(isFuture(WEEKLY), isOption('VIX', WEEKLY), isFar);
    const records = await allRecords(withSilent(open, after20, quiet));
    expect(Object.values(records).flatMap(flagged)).toEqual([]);
  });

  it("of a product's price degrades its record, whose fair value is still current", () => {
    const vxx = tickRecords(withSilent(open, after20, isPrice('VXX')))['etp:VXX'];
    expect([vxx.status, flagged(vxx)]).toEqual(['degraded', ['etp VXX']]);
  });
});

describe('at night', () => {
  const [close] = simulate([0], { start: at('2025-06-10 16:00') }).map(trimmed);
  const isFront = either(isFuture(JUNE), isFuture(JULY), isFuture(AUGUST));
  const night = requoted(close, isFront, at('2025-06-10 22:00'));

  it('nothing is flagged while the futures stay where they were', async () => {
    const records = await allRecords(night);
    expect(Object.values(records).flatMap(flagged)).toEqual([]);
    expect(records['smiles:VIX'].slices[0].quotedAt).toBe(isoTime(at('2025-06-10 16:00')));
    expect(records.analytics.basis).toBeNull();
  });

  it('a front future that rests for over two hours of the session is stale', () => {
    const others = either(isFuture(JUNE), isFuture(AUGUST), isFuture('2025-09-17'));
    const statusAt = (time) => tickRecords(requoted(close, others, at(time)))['etp:VXX'].status;
    expect([statusAt('2025-06-10 18:45'), statusAt('2025-06-10 20:30')]).toEqual(['ok', 'stale']);
  });

  it('the options and the prices are flagged once the futures have left them', async () => {
    const records = await allRecords(slip(night, isFront, 1.05));
    expect(flagged(records['smiles:VIX'])).toEqual([`options ${JUNE}`, `options ${JULY}`]);
    expect(flagged(records['etp:VXX'])).toEqual(['etp VXX']);
    expect(records['smiles:VXX'].status).toBe('stale');
    expect(records.curve.status).toBe('ok');
  });
});

describe('an absurd tick', () => {
  const feeds = {
    'the whole market': open,
    'futures and closes': without(open, isOption('VIX'), isOption('VXX'), isPrice(), isIndex),
    'futures alone': open.filter(isFuture()),
  };
  const last = open.findLast(isFuture()).expiry;
  const slips = [
    [JULY, 10],
    [JULY, 0.01],
    [JUNE, 1.35],
    [AUGUST, 0.75],
    [last, 10],
  ];

  describe.each(Object.keys(feeds))('among %s', (feed) => {
    it.each(slips)('of %s at %f times is named, and no other month', (expiry, factor) => {
      const { curve } = tickRecords(slip(feeds[feed], isFuture(expiry), factor));
      const months = flagged(curve).filter((name) => calendar.isMonthlyExpiry(name.slice(-10)));
      expect([curve.status, months]).toEqual(['degraded', [`future ${expiry}`]]);
    });
  });

  it('is published in the fair value, with its leg named', () => {
    const records = tickRecords(slip(open, isFuture(JULY), 10));
    const vxx = records['etp:VXX'];
    expect(vxx.fairValue).toBeGreaterThan(5 * vxx.marketPrice);
    expect([vxx.status, flagged(vxx)]).toEqual(['degraded', [`future ${JULY}`]]);
    expect(vxx.reasons[0]).toContain(`VX ${JULY} future is doubtful`);
    expect(records['etp:VXZ'].status).toBe('ok');
  });

  it('is not remembered as an acceleration event', () => {
    const etp = { products: { SVIX: { accelerationLevel: 0.2 } } };
    const calibrator = new TickCalibrator({ ...setup, desk: deskConfigSchema.parse({ etp }) });
    const svix = (quotes) => calibrator.calibrate(snapshotOf(quotes)!, [])['etp:SVIX'];
    expect(svix(slip(open, isFuture(JULY), 10)).accelerated).toBe(true);
    expect(svix(open)).toMatchObject({ accelerated: false, status: 'ok' });
  });

  it('reaches the fits, the analytics and the models', async () => {
    const records = await allRecords(slip(open, isFuture(AUGUST), 1.35), { models: true });
    for (const name of ['smiles:VIX', 'local-vol:VIX', 'analytics', 'models']) {
      expect([records[name].status, flagged(records[name])]).toEqual([
        'degraded',
        [`future ${AUGUST}`],
      ]);
    }
  });

  it('with only its close to go by is doubted until something else moves with it', () => {
    const lone = open.filter((one) => one.kind === 'settlement' || isFuture(JUNE)(one));
    const jumped = slip(lone, isFuture(), 1.35);
    expect(tickRecords(jumped).curve.reasons[0]).toMatch(/nothing else shows such a move/);
    const index = scaled(open.find(isIndex), 1.5);
    expect(tickRecords([...jumped, index]).curve.status).toBe('ok');
  });

  it('of every future at once is caught by the index, or by the products', () => {
    const futures = slip(feeds['futures and closes'], isFuture(), 1.35);
    for (const witness of [isIndex, isPrice()]) {
      expect(tickRecords([...futures, ...open.filter(witness)])['etp:VXX'].status).toBe('degraded');
    }
  });

  it.each([0.1, 2, 10])(
    'of the index at %f times leaves the futures in good standing',
    (factor) => {
      const records = tickRecords(slip(open, isIndex, factor));
      expect([flagged(records.curve), records['etp:VXX'].status]).toEqual([['index VIX'], 'ok']);
    },
  );

  it.each([0.1, 1.35])('of a product at %f times touches only that product', (factor) => {
    for (const quotes of [open, without(open, (one) => isPrice()(one) && one.symbol !== 'VXX')]) {
      const records = tickRecords(slip(quotes, isPrice('VXX'), factor));
      expect(Object.values(records).flatMap(flagged)).toEqual(['etp VXX']);
    }
  });

  it('of a product with no closing value is caught by its options', async () => {
    const quotes = open.filter(either(isPrice('VXX'), isOption('VXX')));
    const records = await allRecords(slip(quotes, isPrice('VXX'), 1.35));
    expect(flagged(records['smiles:VXX'])).toEqual(['etp VXX']);
  });
});

describe("a vendor's delay", () => {
  const delayed = (test, origin) =>
    open.map((quote) => ({ ...quote, origin, ...(test(quote) && { delaySeconds: 15 * 60 }) }));

  it('is carried by the records that rest on it, and a live one is not ok', async () => {
    const records = await allRecords(delayed(isOption('VXX'), undefined));
    const reasons = ['The vendor delays quotes by 15 minutes.'];
    expect(records['smiles:VXX']).toMatchObject({ delaySeconds: 900, status: 'degraded', reasons });
    expect(records.analytics.delaySeconds).toBe(900);
    expect([records.curve.status, records.curve.delaySeconds]).toEqual(['ok', undefined]);
  });

  it('is only noted in a replay', () => {
    const { curve } = tickRecords(delayed(isFuture(), 'replay'));
    expect(curve).toMatchObject({ delaySeconds: 900, status: 'ok' });
  });
});

describe('VVIX', () => {
  it('is flagged when the chain is cut short, with the share that is missing', async () => {
    const whole = (await allRecords(open)).analytics;
    const cut = (await allRecords(open.filter(({ strike = 0 }) => strike <= 22))).analytics;
    const [, percent] = /VVIX reads low.* about (\d+)%/.exec(cut.reasons[0])!;
    expect(cut.status).toBe('degraded');
    expect(percent / 100).toBeCloseTo(1 - (cut.vvix / whole.vvix) ** 2, 0.7);
  });
});
