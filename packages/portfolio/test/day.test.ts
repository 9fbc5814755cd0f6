import { readFileSync } from 'node:fs';
import { calibrateSnapshot } from '@vixd/calibration';
import { deskConfigSchema } from '@vixd/desk';
import { parseEventText } from '@vixd/market';
import { describe, expect, it } from 'vitest';
import {
  assessOnce,
  DayFollower,
  findCheckpoints,
  instrumentsOf,
  logPositions,
  marketStateOf,
  riskConfigSchema,
} from '../src/index.ts';
import { APRIL, bookOf, calendar, futuresQuotes, MARCH } from './markets.ts';

const config = riskConfigSchema.parse({ valueAtRisk: { simulatedDays: 100 } });
const desk = deskConfigSchema.parse({});
const JUNE = '2026-06-17';

const dayOf = (name) =>
  readFileSync(new URL(`days/${name}.jsonl`, import.meta.url), 'utf8')
    .trim()
    .split('\n')
    .map((line) => parseEventText(line).quote);

const settlement = (date, expiry, last, time = calendar.closeTime(date)) => {
  return { kind: 'settlement', symbol: 'VX', time, date, expiry, last };
};
const settlements = (date, prices) =>
  Object.entries(prices).map(([expiry, last]) => settlement(date, expiry, last));

/** A book's record at the end of some quotes, by the path that the daemon and the commands share. */
async function riskAfter(quotes, held, history) {
  const pastSettlements = history?.filter(({ kind }) => kind === 'settlement');
  const calibrate = (one) =>
    calibrateSnapshot(one, { desk, calendar, now: () => 0, pastSettlements });
  const checkpoints = await findCheckpoints([quotes.toSorted((a, b) => a.time - b.time)], {
    calendar,
  });
  const records = await calibrate(checkpoints.at(-1).snapshot);
  const now = marketStateOf(records);
  const book = bookOf(held, calendar.tradeDate(now.time));
  const barriers = instrumentsOf([book]).filter(({ kind }) => kind === 'barrier');
  const follower = new DayFollower({ calendar, checkpoints, calibrate, history });
  const { state, baseline } = await follower.observe({ touched: [] }, now, barriers);
  return assessOnce([book], { records, state, baseline, config, calendar })[0];
}

describe('an expiry morning, after the front future has gapped from 19 to 23', () => {
  const options = {
    [`VIX:${JUNE}:19C`]: -500,
    [`VIX:${JUNE}:22C`]: -500,
    [`VIX:${JUNE}:20P`]: 100,
  };
  const held = { ...options, VXM26: 10, VXN26: -10 };
  // Payoffs at 23 of -250,000, less Tuesday's mids of about -11,000, and 20,000 on the futures.
  const expectLoss = ({ profit }, more = 0) =>
    expect(Math.abs(profit.total - (-219_000 + more))).toBeLessThan(500);

  it("prices the options on Tuesday's smile, at full risk and no less than their payoffs", async () => {
    const risk = await riskAfter(dayOf('expiry-morning-0855'), held);
    expectLoss(risk);
    expect(risk).toMatchObject({ status: 'degraded', unpriced: 0, profit: { fromClose: true } });
    expect(risk.reasons.join()).toMatch(/smile of 2026-06-16T19:55/);
    expect(risk.netDelta).toBeCloseTo(-100_000, -2);
    [4, 1, 0].forEach((payoff, row) =>
      expect(risk.positions[row].price).toBeGreaterThanOrEqual(payoff),
    );
  });

  it('prices them at intrinsic value if there never was a smile', async () => {
    const quotes = dayOf('expiry-morning-0855').filter(({ kind }) => kind !== 'option');
    const risk = await riskAfter(quotes, options);
    expect(risk).toMatchObject({ value: -250_000, netDelta: -100_000, status: 'degraded' });
    expect(risk.scenarios.worst.profit).toBeLessThan(-1e6);
    expect(risk.notes.join()).toMatch(/start from intrinsic value/);
  });

  it('keeps what has settled at its last price, flagged and with no risk', async () => {
    const risk = await riskAfter(dayOf('expiry-morning-0935'), held);
    expectLoss(risk);
    expect(risk).toMatchObject({ status: 'degraded', netDelta: -10_000, vegaByExpiry: [] });
    expect(risk.reasons.join()).toMatch(/stands in for the final settlement/);
  });

  it('moves to the final settlement when it comes, and not before the auction', async () => {
    const final = settlement(JUNE, JUNE, 24, Date.parse('2026-06-17T13:50Z'));
    const risk = await riskAfter([...dayOf('expiry-morning-0935'), final], held);
    expectLoss(risk, -90_000);
    expect(risk.positions.map(({ price }) => price)).toEqual([5, 2, 0, 24, 22.5]);
    expect(risk.positions.map(({ reason }) => reason).join('')).toBe('');
    expectLoss(await riskAfter([...dayOf('expiry-morning-0855'), final], held));
  });

  it('pays unlisted options too', async () => {
    const terms = ['22C:digital', '19C:up-out:22', '19C:up-out:30', '19C:up-in:22'];
    const rows = terms.map((one) => ({ symbol: `VIX:${JUNE}:${one}`, quantity: 1 }));
    rows.push({ symbol: `VIX:${JUNE}/2026-07-22:0P`, quantity: 1, price: 0 });
    const { positions, profit, scenarios } = await riskAfter(dayOf('expiry-morning-0935'), rows);
    expect(positions.map(({ price }) => price)).toEqual([1, 0, 4, 4, 0.5]);
    expect([profit.unmeasured, scenarios.worst.profit]).toEqual([0, 0]);
  });

  it('lets go of them when the day ends', async () => {
    const evening = futuresQuotes('2026-06-17T22:30Z', { '2026-07-22': 22, '2026-08-19': 23 }, [
      { kind: 'index', symbol: 'VIX', last: 23 },
    ]);
    expect((await riskAfter([...dayOf('expiry-morning-0935'), ...evening], held)).unpriced).toBe(4);
  });
});

describe('options on VXX that expire with it at 40.10', () => {
  const held = { VXX260612C00038000: -500, VXX260612C00040000: -500, VXX260612P00042000: 100 };
  const shares = [{ symbol: 'VXX', shares: -110_000 }];

  it('become shares if they are in the money, and the record says that it assumes so', async () => {
    const risk = await riskAfter(dayOf('vxx-expiry-1605'), { ...held, VXX260612C00041000: -900 });
    expect(risk).toMatchObject({ products: shares, value: expect.closeTo(-91_000), unpriced: 0 });
    expect(risk.reasons.join()).toMatch(/assumed to have been exercised/);
    expect(risk.valueAtRisk.loss).toBeGreaterThan(100_000);
  });

  it.each(['2026-06-12T21:30Z', '2026-06-15T14:00Z'])(
    'stay shares when VXX falls by %s',
    async (ts) => {
      const prices = { [JUNE]: 19, '2026-07-22': 20.5 };
      const later = futuresQuotes(ts, prices, [{ kind: 'etp', symbol: 'VXX', last: 39.1 }]);
      const risk = await riskAfter([...dayOf('vxx-expiry-1605'), ...later], held);
      expect(risk).toMatchObject({ products: shares, value: expect.closeTo(19_000) });
    },
  );
});

describe('where profit starts', () => {
  const vxx = (last, more) => ({ kind: 'etp', symbol: 'VXX', last, ...more });
  const [before, after] = [16, 20].map((level) => ({ [MARCH]: level, [APRIL]: level }));
  const closing = futuresQuotes('2026-03-05T21:00Z', after, [vxx(50)]);

  it("is the previous close, also once today's settlements have come", async () => {
    const quotes = [...settlements('2026-03-04', before), ...closing];
    for (const more of [[], settlements('2026-03-05', after)]) {
      // The futures rose by a quarter, so VXX closed at 40.
      const { profit } = await riskAfter([...quotes, ...more], { VXX: -100 });
      expect(profit).toMatchObject({ total: expect.closeTo(-1000, 0), fromClose: true });
    }
  });

  it("is never today's close, when the one before is unknown", async () => {
    const quotes = [...closing, ...settlements('2026-03-05', after)];
    expect((await riskAfter(quotes, { VXX: -100 })).profit).toBeNull();
  });

  it('is the first market of the day without closes, and says so', async () => {
    const morning = futuresQuotes('2026-03-05T15:00Z', before, [vxx(41)]);
    const { profit, positions } = await riskAfter([...morning, ...closing], { VXX: 1, VXJ6: 1 });
    const since = '2026-03-05T15:00:00.000Z';
    expect(profit).toMatchObject({ total: 4009, since, fromClose: false });
    expect(positions).toMatchObject([
      { start: 41, since },
      { start: 16, since },
    ]);
  });

  it('is not called the close when the previous day was last seen in its morning', async () => {
    const morning = futuresQuotes('2026-03-04T15:00Z', before);
    const { profit } = await riskAfter([...morning, ...closing], { VXJ6: 1 });
    expect(profit).toMatchObject({
      total: 4000,
      since: '2026-03-04T15:00:00.000Z',
      fromClose: false,
    });
  });

  it('comes from the history, of which later days and split-adjusted closes are not used', async () => {
    const noon = futuresQuotes('2026-03-05T17:00Z', after, [vxx(50)]);
    const startsWith = async (close) => {
      const history = [
        ...settlements('2026-03-04', before),
        vxx(close, { time: calendar.closeTime('2026-03-04') }),
        ...settlements('2026-03-05', { [MARCH]: 99, [APRIL]: 99 }),
      ];
      const { positions, notes } = await riskAfter(noon, { VXX: 1, VXJ6: 1 }, history);
      return [...positions.map(({ start }) => start), /split-adjusted/.test(notes)];
    };
    expect(await startsWith(40.5)).toEqual([40.5, 16, false]);
    expect(await startsWith(162)).toEqual([40, 16, true]);
  });
});

describe('a mistyped price', () => {
  const vix = (last) => ({ kind: 'index', symbol: 'VIX', last });
  const vxx = (last) => ({ kind: 'etp', symbol: 'VXX', last });
  const curve = { [MARCH]: 19, [APRIL]: 20, '2026-05-19': 20.5, [JUNE]: 21 };
  const at = (time, extra, prices) =>
    futuresQuotes(`2026-03-${time}Z`, { ...curve, ...prices }, [vix(18), ...extra]);

  it("does not start a future's profit", async () => {
    const quotes = [...at('05T15:00', [], { [APRIL]: 27 }), ...at('05T16:00', [])];
    const risk = await riskAfter([...quotes, ...at('05T17:00', [], { [APRIL]: 20.25 })], {
      VXJ6: 1,
    });
    expect(risk.positions[0].start).toBeCloseTo(20, 0);
    expect(risk.notes.join()).toMatch(/start of VX 2026-04-15 is estimated/);
  });

  it("does not start a product's", async () => {
    const value = { kind: 'nav', symbol: 'VXX', date: '2026-03-04', last: 40 };
    const quotes = [
      ...settlements('2026-03-04', curve),
      ...at('05T15:00', [value, vxx(48)]),
      ...at('05T16:00', [vxx(40)]),
    ];
    const risk = await riskAfter(quotes, { VXX: 100 });
    expect(risk.status).toBe('ok');
    expect(risk.positions[0].start).toBeCloseTo(40, 1);
  });

  it.each([400, 10])('degrades a profit that starts from a close of %d, for 40', async (close) => {
    const quotes = [...at('04T21:00', [vxx(close)]), ...at('05T16:00', [vxx(40)])];
    expect((await riskAfter(quotes, { VXX: 1 })).reasons.join()).toMatch(/futures do not explain/);
    expect((await riskAfter(quotes, { VXJ6: 1 })).status).toBe('ok');
  });

  it.each([
    [2000, 'degraded'],
    [0, 'degraded'],
    [14, 'ok'],
  ])('leaves a future at 20 that was bought at %d %s', async (price, status) => {
    const risk = await riskAfter(at('05T16:00', []), [{ symbol: 'VXJ6', quantity: 1, price }]);
    expect(risk.status).toBe(status);
  });

  it('degrades what settles at it', async () => {
    const final = settlement(JUNE, JUNE, 245, Date.parse('2026-06-17T13:50Z'));
    const risk = await riskAfter([...dayOf('expiry-morning-0935'), final], { VXM26: 1 });
    expect(risk.reasons.join()).toMatch(/final settlement is far from/);
  });

  it.each([
    [[18, 180, 18], false],
    [[18, 180, 181, 18], false],
    [[18, 19, 20.5, 19, 18], true],
    [[18, 19, 20.5, 180, 18], true],
    [[18, 20.5, 18], true],
  ])('touches no barrier, though a real tick does: %j', async (levels, isTouched) => {
    const quotes = levels.flatMap((level, minute) =>
      futuresQuotes(`2026-03-05T15:0${minute}Z`, curve, [vix(level)]),
    );
    const calibrate = (one) => calibrateSnapshot(one, { desk, calendar, now: () => 0 });
    const checkpoints = await findCheckpoints([quotes], { calendar });
    const now = marketStateOf(await calibrate(checkpoints.at(-1).snapshot));
    const barriers = instrumentsOf([bookOf({ [`VIX:${APRIL}:18C:up-out:20.2`]: 1 })]);
    const follower = new DayFollower({ calendar, checkpoints, calibrate });
    const { touched } = await follower.observe({ touched: [] }, now, barriers);
    expect(touched).toHaveLength(Number(isTouched));
  });
});

describe("a position's quote", () => {
  it('stands beside its mark, which says why it is outside', async () => {
    const tuesday = dayOf('expiry-morning-0855').filter(({ time }) => time < Date.parse(JUNE));
    const moved = { kind: 'future', symbol: 'VX', expiry: '2026-07-22', bid: 22, ask: 22.1 };
    const quotes = [...tuesday, ...futuresQuotes('2026-06-16T19:56Z', {}, [moved])];
    const held = { 'VIX:2026-07-22:35P': 1, VXN26: 1, [`VIX:${JUNE}:14C`]: 1 };
    const [put, future, call] = (await riskAfter(quotes, held)).positions;
    expect(put).toMatchObject({ bid: 14.6112, ask: 14.6512, reason: put.outside });
    expect(put.outside).toMatch(/below the bid: the mark follows the future, which is at 22.05/);
    expect(future).toMatchObject({ bid: 22, ask: 22.1, outside: undefined });
    expect(call).toMatchObject({ bid: 4.9796, ask: 5.0196, outside: undefined });
  });
});

describe('rows that change during the day', () => {
  const row = (quantity, more) => ({ symbol: 'VXJ6', quantity, ...more });
  const closedAfter = (...versions) =>
    versions
      .reduce((log, rows) => {
        const books = rows.map((one) => bookOf([one]));
        return logPositions(log, books, { day: 'today', time: 0, retires: () => false });
      }, undefined)
      .closed.map(({ quantity }) => quantity);

  it.each([
    ['deleted', [[row(10)], []], [10]],
    ['reduced', [[row(-10)], [row(-4)]], [-6]],
    ['reversed', [[row(10)], [row(-3, { price: 19 })]], [10]],
    ['netted', [[row(10), row(-4, { price: 19 })], [row(6)]], [4, -4]],
    ['closed and traded anew', [[row(10)], [], [row(10, { price: 19 })]], [10]],
    ['offset by a trade', [[row(10)], [row(10), row(-10, { price: 19 })]], []],
    ['put back', [[row(10)], [], [row(10)]], []],
    ['moved to another book', [[row(10)], [row(10, { book: 'other' })]], []],
    ['given another price', [[row(10, { price: 19 })], [row(10, { price: 19.5 })]], []],
    ['spelt another way', [[row(10)], [row(10, { symbol: 'VXJ26' })]], []],
  ])('when %s', (_, versions, closed) => {
    expect(closedAfter(...versions)).toEqual(closed);
  });
});
