import { describe, expect, it } from 'vitest';
import { Calendar, clockOf, newYorkTime as at } from '../src/index.ts';

const days = (changes, from, to) => {
  const clock = clockOf(new Calendar(changes));
  return clock.years(from, to) / clock.tradingDay;
};

describe('the variance clock, in trading days', () => {
  it.each([
    ['a weekday', '2026-03-03', '2026-03-04', 1],
    ['a weekend', '2026-03-13', '2026-03-16', 1.5],
    ['the weekend when the clocks change', '2026-03-06', '2026-03-09', 1.5],
    ['Good Friday and its weekend', '2026-04-02', '2026-04-06', 1.75],
    ['a New Year that falls on a Sunday', '2022-12-30', '2023-01-03', 1.75],
    ['Thanksgiving and its half day', '2026-11-25', '2026-11-30', 2.05 + (0.7 * 3.5) / 6.5],
  ])('counts %s', (_, from, to, expected) => {
    expect(days({}, at(from, 16), at(to, 16))).toBeCloseTo(expected, 12);
  });

  it('takes the weight of a closed day, and a closure, from the user', () => {
    const changes = { closedDayWeight: 0.1, closures: ['2026-03-16'] };
    expect(days(changes, at('2026-03-13', 16), at('2026-03-17', 16))).toBeCloseTo(1.3, 12);
  });

  it('counts an event once, at its moment', () => {
    const changes = { events: [{ name: 'Fed', date: '2026-03-18', time: '14:00', weight: 2 }] };
    const [before, then] = [at('2026-03-17', 16), at('2026-03-18', 14)];
    expect(days(changes, before, at('2026-03-18', 16))).toBeCloseTo(3, 12);
    expect(days(changes, before, then - 1)).toBeLessThan(1);
    expect(days(changes, then, at('2026-03-18', 16))).toBeCloseTo((0.7 * 2) / 6.5, 12);
  });

  it('makes a year about a year', () => {
    const years = clockOf(new Calendar()).years(at('2025-06-30', 16), at('2026-06-30', 16));
    expect(Math.abs(years - 1)).toBeLessThan(0.01);
  });
});
