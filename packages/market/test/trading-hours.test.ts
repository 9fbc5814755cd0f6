import { expect, it } from 'vitest';
import { Calendar, HOUR_MS, newYorkTime, standardCalendar, tradingTime } from '../src/index.ts';

function hours(venue, from, to, calendar = standardCalendar) {
  const [start, end] = [from, to].map((text) => {
    const [date, hour, minute] = text.split(/[ :]/);
    return newYorkTime(date, Number(hour), Number(minute));
  });
  const { regularMs, overnightMs } = tradingTime(calendar, venue, [start, end]);
  return [regularMs / HOUR_MS, overnightMs / HOUR_MS];
}

it.each([
  ['a morning', 'futures', '2025-06-10 09:00', '2025-06-10 11:00', [1.5, 0.5]],
  ["VX's daily break", 'futures', '2025-06-10 16:30', '2025-06-10 19:00', [0, 1.5]],
  ['a weekend', 'futures', '2025-06-13 17:00', '2025-06-15 18:30', [0, 0.5]],
  ['a holiday', 'futures', '2025-06-19 08:00', '2025-06-19 19:00', [0, 1]],
  ['a half day', 'futures', '2025-11-28 12:00', '2025-11-28 17:00', [1, 0.25]],
  ['the index after the stock close', 'index', '2025-06-10 15:45', '2025-06-11 09:45', [0.75, 0]],
  ['stocks overnight', 'stock', '2025-06-10 15:45', '2025-06-11 09:45', [0.5, 0]],
  ['stocks on a half day', 'stock', '2025-11-28 12:00', '2025-12-01 10:00', [1.5, 0]],
  ['a change of the clocks', 'stock', '2025-03-07 15:00', '2025-03-10 10:30', [2, 0]],
] as const)('counts the trading time of %s', (_, venue, from, to, expected) => {
  expect(hours(venue, from, to)).toEqual(expected);
});

it("counts nothing on a closure that the desk's calendar adds", () => {
  const calendar = new Calendar({ closures: ['2025-06-10'] });
  expect(hours('stock', '2025-06-10 10:00', '2025-06-10 15:00', calendar)).toEqual([0, 0]);
});
