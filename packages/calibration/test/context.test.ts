import { snapshotOf, VX_FUTURE, yearsBetween } from '@vixd/market';
import { blackPrice } from '@vixd/numerics';
import { describe, expect, it } from 'vitest';
import { calibrateSnapshot, contextOf, PastMeasurer } from '../src/index.ts';
import { at, calendar, setup } from './setup.ts';

const NOW = at('2025-06-10 11:00');
const MONTHS = ['2025-06-18', '2025-07-16', '2025-08-20', '2025-09-17'];

/** The trading days before a date, oldest first. */
function daysBefore(date, count) {
  const days = [];
  while (days.length < count) days.unshift((date = calendar.previousTradingDay(date)));
  return days;
}

const closes = (kind, symbol, values, before = '2025-06-10') =>
  daysBefore(before, values.length).map((date, day) => {
    return { kind, symbol, time: calendar.closeTime(date), last: values[day] };
  });
const settlements = (count, priceOf) =>
  daysBefore('2025-06-10', count).flatMap((date, day) =>
    calendar.monthlyExpiriesAfter(date, 3).map((expiry) => {
      const time = calendar.closeTime(date);
      return { kind: 'settlement', symbol: 'VX', time, date, expiry, last: priceOf(day, expiry) };
    }),
  );
const run = (count, valueOf) => Array.from({ length: count }, (_, day) => valueOf(day));
const vix = (last, time = NOW) => ({ kind: 'index', symbol: 'VIX', time, last });
const futures = (prices, time = NOW) =>
  prices.map((last, month) => ({
    kind: 'future',
    symbol: 'VX',
    time,
    expiry: MONTHS[month],
    last,
  }));
const TODAY = [vix(18), ...futures([19, 20, 20.6, 21])];

async function contextFor(history, quotes = TODAY, change = (records) => records) {
  const snapshot = snapshotOf(quotes);
  const today = { ...snapshot, records: change(await calibrateSnapshot(snapshot, setup)) };
  const context = contextOf(today, new PastMeasurer(setup).measure(history, today), calendar);
  return { ...context, ...Object.fromEntries(context.figures.map((one) => [one.name, one])) };
}

describe('a percentile', () => {
  // 10, 10.1 ... 19.9: eighty are below 18, and one ties.
  const hundred = closes(
    'index',
    'VIX',
    run(100, (day) => (100 + day) / 10),
  );

  it('is the share of past closes below today, with its days and their dates', async () => {
    const context = await contextFor(hundred);
    const span = { days: 100, from: '2025-01-15', to: '2025-06-09' };
    expect(context['VIX:level']).toMatchObject({
      value: 18,
      percentile: 80.5,
      ...span,
      status: 'ok',
    });
    expect(context['VIX:level']).toMatchObject({ low: 10, median: 14.95, high: 19.9 });
    expect(context['VX:contango']).toMatchObject({
      percentile: null,
      days: 0,
      status: 'unavailable',
    });
    expect(context).toMatchObject({
      status: 'ok',
      notes: [expect.stringContaining('VX contango')],
    });
  });

  it('keeps the last year apart', async () => {
    const old = closes(
      'index',
      'VIX',
      run(100, () => 30),
      '2020-06-10',
    );
    const figure = (await contextFor([...old, ...hundred]))['VIX:level'];
    expect([figure.percentile, figure.year.percentile, figure.year.days]).toEqual([
      40.25, 80.5, 100,
    ]);
  });

  it('takes nothing from today, from later days, or from a correction that came later', async () => {
    const later = closes(
      'index',
      'VIX',
      run(30, () => 5),
      '2025-07-24',
    );
    const past = settlements(70, () => 20);
    const corrected = past.map((one) => ({ ...one, time: NOW + 1, last: 10 }));
    const context = await contextFor([
      ...hundred,
      vix(5, NOW - 1),
      ...later,
      ...past,
      ...corrected,
    ]);
    expect(context['VIX:level']).toMatchObject({ percentile: 80.5, days: 100 });
    expect(context['VX:frontFuture']).toMatchObject({ percentile: 0, low: 20 });
    const afterClose = TODAY.map((one) => ({ ...one, time: at('2025-06-10 16:10') }));
    const withToday = [...hundred, vix(5, at('2025-06-10 16:00'))];
    expect((await contextFor(withToday, afterClose))['VIX:level'].days).toBe(100);
  });

  it('never mixes simulated days with real ones', async () => {
    const simulated = (quotes) => quotes.map((one) => ({ ...one, origin: 'simulated' }));
    for (const [history, today, left] of [
      [simulated(hundred), TODAY, 'simulated'],
      [hundred, simulated(TODAY), 'real'],
    ]) {
      const { status, reasons } = await contextFor(history, today);
      expect([status, reasons[1]]).toEqual([
        'unavailable',
        expect.stringContaining(`${left} days`),
      ]);
    }
  });

  it.each([
    ['few days', hundred.slice(-59), /fewer than 60/],
    ['days that ended long ago', hundred.slice(0, 80), /end on 2025-05-09/],
    [
      'a long gap',
      [
        ...closes(
          'index',
          'VIX',
          run(99, () => 9),
          '2015-06-10',
        ),
        hundred[99],
      ],
      /last year/,
    ],
  ])('is degraded by %s', async (_, history, reason) => {
    const context = await contextFor(history);
    expect([context.status, context['VIX:level'].status]).toEqual(['degraded', 'degraded']);
    expect(context.reasons).toEqual([expect.stringMatching(reason)]);
  });

  it('does not exist among four days, nor for a VIX that is only implied', async () => {
    expect((await contextFor(hundred.slice(-4)))['VIX:level'].percentile).toBeNull();
    const implied = await contextFor(hundred, TODAY.slice(1));
    expect(implied['VIX:level']).toMatchObject({ value: null, percentile: null, days: 100 });
  });

  it("is no better than today's figure", async () => {
    const old = await contextFor(hundred, [vix(18, NOW - 3_600_000), ...TODAY.slice(1)]);
    expect(old['VIX:level'].status).not.toBe('ok');
    for (const status of ['degraded', 'stale']) {
      const context = await contextFor(
        [...hundred, ...settlements(70, () => 20)],
        TODAY,
        (records) => {
          return { ...records, curve: { ...records.curve, status, reasons: ['A doubt.'] } };
        },
      );
      expect(context['VX:contango']).toMatchObject({
        status,
        reasons: [expect.stringMatching(/A doubt/)],
      });
      expect(context.status).toBe('degraded');
    }
  });
});

it('measures contango and the roll cost from the first two months', async () => {
  const context = await contextFor([]);
  expect(context['VX:contango'].value).toBeCloseTo(1 / 19, 12);
  // From May 21 to June 18 are 19 business days, of which five are left after this close.
  const level = (5 * 19 + 14 * 20) / 19;
  expect(context['VX:rollCost'].value).toBeCloseTo(252 / 19 / level, 12);
  const gap = await contextFor(
    settlements(9, () => 20),
    TODAY.filter(({ expiry }) => expiry !== MONTHS[0]),
  );
  expect(gap['VX:contango'].value).toBeNull();
});

describe('realised volatility', () => {
  const swing = (day) => Math.exp(0.04 * (day % 2));
  const SWINGS = 0.04 * Math.sqrt(252);
  const curve = settlements(40, (day, expiry) => (10 + Number(expiry.slice(5, 7))) * swing(day));
  const realised = async (symbol, history) =>
    (await contextFor(history))[`${symbol}:realisedVol`]?.value;

  it('takes no roll for a move', async () => {
    expect(await realised('VX', curve)).toBeCloseTo(SWINGS, 12);
  });

  it('sees through a split that the futures expose, and is unknown without them', async () => {
    const split = closes(
      'etp',
      'VIXY',
      run(40, (day) => (day < 30 ? 10 : 40) * swing(day)),
    );
    expect(await realised('VIXY', [...split, ...curve])).toBeCloseTo(SWINGS, 12);
    expect(await realised('VIXY', split)).toBeNull();
  });

  it('spans a missing close, but does not outlive its closes', async () => {
    const rising = closes(
      'etp',
      'VXX',
      run(40, (day) => 20 * Math.exp(0.01 * day)),
    );
    const expected = 0.01 * Math.sqrt((252 * (19 + 4)) / 21);
    expect(await realised('VXX', rising.toSpliced(30, 1))).toBeCloseTo(expected, 12);
    expect(await realised('VXX', rising.slice(0, -1))).toBeNull();
  });

  it('is unknown after a settlement that no market makes', async () => {
    const slipped = curve.map((one) =>
      one.date === '2025-06-02' ? { ...one, last: 10 * one.last } : one,
    );
    expect(await realised('VX', slipped)).toBeNull();
  });
});

describe('volatility at a constant maturity', () => {
  /** Each month's smile is a line in the log strike, from its own level at a forward of 20. */
  const chain = (time, levels, slope) => [
    vix(20, time),
    ...futures([20, 20, 20], time),
    { kind: 'rate', symbol: 'USD', time, last: 0 },
    ...levels.flatMap((level, month) =>
      run(21, (step) => 15 + step / 2).flatMap((strike) =>
        ['C', 'P'].map((right) => {
          const expiry = MONTHS[month];
          const t = yearsBetween(time, VX_FUTURE.settlesAt(expiry));
          const vol = level + slope * Math.log(strike / 20);
          const price = blackPrice({ forward: 20, strike, t, vol, right, discount: 1 });
          const terms = { kind: 'option', symbol: 'VIX', time, expiry, strike, right };
          return { ...terms, bid: Math.max(price - 0.002, 1e-4), ask: price + 0.002 };
        }),
      ),
    ),
  ];

  it('interpolates total variance, extrapolates nothing, and measures past days alike', async () => {
    const history = daysBefore('2025-06-10', 5).flatMap((date, day) =>
      chain(
        calendar.closeTime(date),
        run(3, () => 0.7 + 0.1 * day),
        0.6,
      ),
    );
    const context = await contextFor(history, chain(NOW, [1.1, 0.95, 0.8], 0.5));
    const [near, next] = [7.9375, 35.9375];
    const share = (30 - near) / (next - near);
    const variance = (1 - share) * near * 1.1 ** 2 + share * next * 0.95 ** 2;
    expect(context['VIX:atmVol:30']).toMatchObject({
      value: expect.closeTo(Math.sqrt(variance / 30), 2),
      ...{ low: expect.closeTo(0.7, 2), high: expect.closeTo(1.1, 2), days: 5, percentile: 60 },
    });
    expect(context['VIX:skew:30']).toMatchObject({
      ...{ value: expect.closeTo(0.5, 1), median: expect.closeTo(0.6, 1), percentile: 0 },
    });
    expect(context['VIX:atmVol:90']?.value ?? null).toBeNull();
  });
});
