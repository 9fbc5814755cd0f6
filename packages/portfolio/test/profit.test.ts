import { HOUR_MS } from '@vixd/market';
import { describe, expect, it } from 'vitest';
import {
  baselineSchema,
  Market,
  marketStateOf,
  measureSensitivities,
  updateBaseline,
  Valuer,
} from '../src/index.ts';
import {
  APRIL,
  assess,
  bookOf,
  calendar,
  futuresQuotes,
  MARCH,
  recordsOf,
  simulatedRecords,
  START,
} from './markets.ts';

const [morning, atClose, nextDay] = simulatedRecords(
  START + 5 * HOUR_MS - 1000,
  START + 24 * HOUR_MS,
);
const baselineOf = (records, rest) =>
  updateBaseline({ now: marketStateOf(records), calendar, ...rest });

function profitOf(held, now, start) {
  const [valuer, opening] = [now, start].map(
    (state) => new Valuer(new Market(state, { smileDynamics: 'sticky-strike', volResponse: 0 })),
  );
  return measureSensitivities(bookOf(held).positions, { valuer, opening }).profit;
}

function closes(date, prices, navs = {}) {
  const time = calendar.closeTime(date);
  return [
    ...Object.entries(prices).map(([expiry, last]) => ({
      kind: 'settlement',
      symbol: 'VX',
      time,
      date,
      expiry,
      last,
    })),
    ...Object.entries(navs).map(([symbol, last]) => ({ kind: 'nav', symbol, time, date, last })),
  ];
}

describe("the day's profit", () => {
  const today = futuresQuotes('2026-03-05T21:00Z', { [MARCH]: 16.5, [APRIL]: 19 });
  const settled = recordsOf([...closes('2026-03-04', { [MARCH]: 16, [APRIL]: 18.8 }), ...today]);

  it("is a future's move from its settlement, with the slide along the curve shown apart", () => {
    const { profit } = assess(settled, { VXJ6: -2 });
    expect(profit).toMatchObject({
      since: '2026-03-04T21:00:00.000Z',
      total: expect.closeTo(-400),
      roll: expect.closeTo(200),
      futures: expect.closeTo(-600),
      remainder: expect.closeTo(0),
    });
  });

  it("starts from a position's own price when it has one", () => {
    const { profit } = assess(settled, [{ symbol: 'VXJ6', quantity: 1, price: 18.5 }]);
    expect(profit).toMatchObject({ total: expect.closeTo(500), trading: expect.closeTo(300) });
  });

  it('counts the positions that it has nothing to measure from, and is null with none', () => {
    const rows = [
      { symbol: 'VXJ6', quantity: 1, price: 18.5 },
      { symbol: 'VXH6', quantity: 1 },
    ];
    const risk = assess(recordsOf(today), rows);
    expect(risk.profit).toMatchObject({ total: 500, futures: 500, unmeasured: 1, since: null });
    expect(risk.positions[1].profit).toBeNull();
    expect(assess(recordsOf(today), { VXH6: 1 }).profit).toBeNull();
  });

  it('is not made by a reverse split', () => {
    const prices = { '2024-08-21': 15, '2024-09-18': 16 };
    const day = (ts, last) => futuresQuotes(ts, prices, [{ kind: 'etp', symbol: 'VXX', last }]);
    const closing = marketStateOf(recordsOf(day('2024-07-23T19:59Z', 10)));
    const records = recordsOf([
      ...closes('2024-07-23', prices, { VXX: 10 }),
      ...day('2024-07-24T15:00Z', 40),
    ]);
    for (const { state } of [baselineOf(records), baselineOf(records, { closing })]) {
      expect(Math.abs(profitOf({ VXX: 100 }, marketStateOf(records), state).total)).toBeLessThan(2);
    }
  });

  describe('from one close to the next day', () => {
    const held = {
      [`VIX:${APRIL}:20C`]: 300,
      [`VIX:${MARCH}:16P`]: -200,
      'VXX:2026-04-17:28P': 80,
      UVXY: -900,
      VXJ6: -4,
    };
    const { state } = baselineOf(nextDay, { closing: marketStateOf(atClose) });
    const profit = profitOf(held, marketStateOf(nextDay), state);

    it('is the change in value', () => {
      const [before, after] = [assess(atClose, held), assess(nextDay, held)];
      // Futures and their options start from the settlements, which can differ from the last quotes.
      const onFutures = Object.entries(held).filter(([symbol]) => /^VIX|^VXJ/.test(symbol));
      const toSettlements = assess(atClose, Object.fromEntries(onFutures)).delta.reduce(
        (sum, { expiry, forward, dollarsPerPoint }) => {
          const { previousClose } = nextDay.curve.points.find((point) => point.expiry === expiry);
          return sum + dollarsPerPoint * ((previousClose ?? forward) - forward);
        },
        0,
      );
      expect(Math.abs(profit.total - (after.value - before.value - toSettlements))).toBeLessThan(
        10,
      );
    });

    it('is nearly all explained', () => {
      const { futures, gamma, volatility, time, roll, basis, remainder } = profit;
      const gross = [futures, gamma, volatility, time, roll, basis].reduce(
        (sum, part) => sum + Math.abs(part),
        0,
      );
      expect(Math.abs(remainder)).toBeLessThan(0.05 * gross);
    });
  });

  it('puts a pure move in volatility down to volatility', () => {
    const start = marketStateOf(morning);
    const now = structuredClone(start);
    for (const slice of now.surfaces.VIX.slices) slice.vols = slice.vols.map((vol) => vol + 0.02);
    const { total, volatility, futures } = profitOf({ [`VIX:${APRIL}:20C`]: 100 }, now, start);
    expect(volatility / total).toBeCloseTo(1, 2);
    expect(futures).toBe(0);
  });
});

describe('the baseline', () => {
  it('stands all day, also after being stored, and starts afresh on the next', () => {
    const held = baselineSchema.parse(JSON.parse(JSON.stringify(baselineOf(morning))));
    expect(baselineOf(atClose, { held })).toBe(held);
    expect(baselineOf(nextDay, { held })).toMatchObject({
      tradeDate: '2026-03-06',
      fromClose: true,
    });
  });

  it('takes in records that arrive after the first', () => {
    const held = baselineOf({ curve: morning.curve });
    expect(baselineOf(morning, { held })).toEqual(baselineOf(morning));
  });

  it('is the first market seen until closes arrive', () => {
    const at = (ts, price, extra = []) =>
      recordsOf([...extra, ...futuresQuotes(ts, { [APRIL]: price })]);
    const held = baselineOf(at('2026-03-05T15:00Z', 18));
    expect(baselineOf(at('2026-03-05T16:00Z', 19), { held })).toBe(held);
    const late = at('2026-03-05T17:00Z', 20, closes('2026-03-04', { [APRIL]: 17 }));
    expect(baselineOf(late, { held }).state.curve.points[0].forward).toBe(17);
  });

  it('follows closes that are corrected or withdrawn', () => {
    const vxx = { kind: 'etp', symbol: 'VXX', last: 30 };
    const today = futuresQuotes('2026-03-05T15:00Z', { [MARCH]: 16, [APRIL]: 18 }, [vxx]);
    const withCloses = (prices) => recordsOf([...closes('2026-03-04', prices), ...today]);
    const held = baselineOf(withCloses({ [MARCH]: 16, [APRIL]: 28 }));
    const corrected = baselineOf(withCloses({ [MARCH]: 16, [APRIL]: 18 }), { held }).state;
    expect([corrected.curve.points[1].forward, corrected.products.VXX.price]).toEqual([18, 30]);
    const withdrawn = baselineOf(withCloses({ [MARCH]: 16 }), { held }).state;
    expect([withdrawn.curve.points[1].forward, withdrawn.estimated]).toEqual([18, [APRIL]]);
  });

  it("is not a demonstration's when live quotes follow it", () => {
    const live = { ...atClose, curve: { ...atClose.curve, origin: 'live' } };
    expect(baselineOf(live, { held: baselineOf(morning) }).state.origin).toBe('live');
  });
});

describe('a position that is closed today by an opposite row', () => {
  it.each([18, 23])('keeps the profit up to its closing trade, with the future at %d', (last) => {
    const settled = closes('2026-03-04', { [APRIL]: 19 });
    const records = recordsOf(futuresQuotes('2026-03-05T15:00Z', { [APRIL]: last }, settled));
    const risk = assess(records, [
      { symbol: 'VXJ6', quantity: 10 },
      { symbol: 'VXJ26', quantity: -10, price: 19.5 },
    ]);
    expect(risk).toMatchObject({ netDelta: 0, profit: { total: 5000, trading: 5000 } });
  });
});
