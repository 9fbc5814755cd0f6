import { newYorkTime, standardCalendar as calendar, yearsBetween } from '@vixd/market';
import { describe, expect, it } from 'vitest';
import { rollSchedule } from '../src/index.ts';

describe("VXX's roll schedule", () => {
  const marketTime = newYorkTime('2024-03-26', 11);
  const periods = rollSchedule({ calendar, marketTime, horizon: 0.25 });
  const at = (date: string, hour: number) =>
    periods.find(({ to }) => to > yearsBetween(marketTime, newYorkTime(date, hour)));

  it("holds the previous close's weights through the day", () => {
    expect(at('2024-03-27', 11)).toMatchObject({
      front: '2024-04-17',
      second: '2024-05-22',
      frontWeight: 14 / 19,
    });
    expect(at('2024-04-16', 11)?.frontWeight).toBe(1 / 19);
  });

  it('has left a future by the eve of its settlement, and then holds only the next', () => {
    expect(at('2024-04-17', 9)).toMatchObject({ front: '2024-04-17', frontWeight: 0 });
    expect(at('2024-04-17', 10)).toMatchObject({ front: '2024-05-22', frontWeight: 1 });
  });

  it('covers the time to the horizon with no gap', () => {
    expect(periods.map(({ from }) => from)).toEqual([
      0,
      ...periods.slice(0, -1).map(({ to }) => to),
    ]);
    expect(periods.at(-1)?.to).toBe(0.25);
  });

  it('starts with the next future once the front one has settled', () => {
    const [first] = rollSchedule({
      calendar,
      marketTime: newYorkTime('2024-04-17', 9, 30),
      horizon: 0.1,
    });
    expect(first).toMatchObject({ from: 0, front: '2024-05-22', frontWeight: 1 });
  });
});
