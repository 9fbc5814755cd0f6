import { describe, expect, it } from 'vitest';
import {
  Calendar,
  HOUR_MS,
  isoTime,
  rollAtClose,
  settlementTime,
  standardCalendar as calendar,
  weekday,
} from '../src/index.ts';

describe('holidays', () => {
  it("are the NYSE's published ten in 2024", () => {
    const days = Array.from({ length: 366 }, (_, day) => isoTime(Date.UTC(2024, 0, 1 + day)));
    const holidays = days.filter((day) => calendar.isHoliday(day.slice(0, 10)));
    expect(holidays.map((day) => day.slice(5, 10)).join(' ')).toBe(
      '01-01 01-15 02-19 03-29 05-27 06-19 07-04 09-02 11-28 12-25',
    );
  });

  it.each(['2008-03-21', '2011-04-22', '2015-04-03', '2019-04-19', '2020-04-10', '2038-04-23'])(
    'include Good Friday %s',
    (date) => expect(calendar.isHoliday(date)).toBe(true),
  );

  it('include Juneteenth from 2022, moved to the Friday when it is a Saturday', () => {
    expect(calendar.isHoliday('2021-06-18')).toBe(false);
    expect(calendar.isHoliday('2023-06-19')).toBe(true);
    expect(calendar.isHoliday('2027-06-18')).toBe(true);
  });

  it('do not move a Saturday New Year into the old year', () => {
    expect(calendar.isBusinessDay('2021-12-31')).toBe(true);
  });
});

describe('expiries', () => {
  it('fall on a Tuesday in eight months from 2008 to 2027', () => {
    const expiries = calendar.monthlyExpiriesAfter('2007-12-31', 240);
    expect(expiries.filter((expiry) => weekday(expiry) !== 3)).toEqual([
      ...['2008-02-19', '2014-03-18', '2019-03-19', '2022-03-15'],
      ...['2024-06-18', '2025-03-18', '2026-05-19', '2027-05-18'],
    ]);
  });

  it('include each week as listed, whatever closures come later', () => {
    expect(calendar.expiries('2018-12-01', '2018-12-19')).toEqual([
      { expiry: '2018-12-05', monthly: false },
      { expiry: '2018-12-12', monthly: false },
      { expiry: '2018-12-19', monthly: true },
    ]);
  });

  it("follow a user's override", () => {
    const changed = new Calendar({ expiryOverrides: { '2024-04-17': '2024-04-18' } });
    expect(changed.monthlyExpiriesAfter('2024-04-17', 1)).toEqual(['2024-04-18']);
    expect(changed.isMonthlyExpiry('2024-04-17')).toBe(false);
  });
});

describe('times', () => {
  it.each([
    ['2020-10-23', '2020-10-23T20:15:00.000Z'],
    ['2020-10-26', '2020-10-26T20:00:00.000Z'],
    ['2024-11-29', '2024-11-29T18:00:00.000Z'],
    ['2024-07-03', '2024-07-03T17:00:00.000Z'],
  ])('the close of %s is %s', (date, close) => {
    expect(isoTime(calendar.closeTime(date))).toBe(close);
  });

  it.each([
    ['2024-03-26T21:59:00Z', '2024-03-26'],
    ['2024-03-26T22:00:00Z', '2024-03-27'],
    ['2024-03-28T23:00:00Z', '2024-04-01'],
    ['2024-05-27T14:00:00Z', '2024-05-28'],
  ])('a quote at %s trades on %s', (time, date) => {
    expect(calendar.tradeDate(Date.parse(time))).toBe(date);
  });

  it('VIX settles at the opening auction', () => {
    const left = settlementTime('VIX', '2024-12-18') - Date.parse('2024-12-17T21:30Z');
    expect(left).toBe(17 * HOUR_MS);
  });

  it.each([
    ['VXX', '2024-06-21', undefined, '2024-06-21T20:00:00.000Z'],
    ['VXX', '2014-04-19', undefined, '2014-04-17T20:00:00.000Z'],
    ['SPX', '2024-06-21', undefined, '2024-06-21T13:30:00.000Z'],
    ['SPX', '2024-06-21', 'SPXW', '2024-06-21T20:00:00.000Z'],
  ])('%s options dated %s (root %s) settle at %s', (symbol, expiry, root, time) => {
    expect(isoTime(settlementTime(symbol, expiry, root))).toBe(time);
  });
});

describe('the roll', () => {
  it.each([
    ['2024-03-26', '2024-04-17', 14 / 19],
    ['2024-04-15', '2024-04-17', 1 / 19],
    ['2024-04-16', '2024-04-17', 0],
    ['2024-06-14', '2024-06-18', 1 / 18],
    ['2024-06-17', '2024-06-18', 0],
  ])('at the close of %s holds the %s contract with weight %d', (date, expiry, weight) => {
    const { expiries, frontWeight } = rollAtClose(calendar, date);
    expect([expiries[0], frontWeight]).toEqual([expiry, weight]);
  });

  it('is wholly in the next contract on the eve of an expiry', () => {
    const { expiries, frontWeight } = rollAtClose(calendar, '2024-03-19');
    expect([expiries[1], 1 - frontWeight]).toEqual(['2024-04-17', 1]);
  });

  it("counts Hurricane Sandy's closures, as in S&P's example", () => {
    const returnDates = ['2012-10-25', '2012-10-26', '2012-10-31', '2012-11-01'];
    const weights = returnDates.map(
      (date) => rollAtClose(calendar, calendar.previousTradingDay(date)).frontWeight,
    );
    expect(weights).toEqual([0.76, 0.72, 0.68, 0.56]);
  });
});
