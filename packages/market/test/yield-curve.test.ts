import { describe, expect, it } from 'vitest';
import {
  conventionsOf,
  DAY_MS,
  formatEvent,
  newYorkTime,
  parseEvent,
  parseEventText,
  snapshotOf,
} from '../src/index.ts';

const now = newYorkTime('2026-03-05', 15);
const point = (days, last, age = 0) => ({
  ...{ kind: 'yield', symbol: 'USD', days, last },
  time: now - age * DAY_MS,
});
const market = [
  { kind: 'index', symbol: 'VIX', time: now, last: 20 },
  { kind: 'rate', symbol: 'USD', time: now, last: 0.01 },
];
const rateTo = (days, ...points) => {
  const { discounting } = conventionsOf(snapshotOf([...market, ...points]));
  return (-Math.log(discounting.discount(now + days * DAY_MS)) * 365) / days;
};

describe('the yield curve', () => {
  it.each([
    [10, 0.03],
    [30, 0.03],
    [130, 0.04],
    [900, 0.05],
  ])('gives %i days a zero rate of %f', (days, rate) => {
    expect(rateTo(days, point(230, 0.05), point(30, 0.03))).toBeCloseTo(rate, 12);
  });

  it("replaces yesterday's month by today's, though its days differ, and keeps the other points", () => {
    const points = [point(31, 0.09, 1), point(365, 0.04, 1), point(28, 0.04)];
    expect(rateTo(31, ...points)).toBeCloseTo(0.04, 12);
    expect(rateTo(365, point(365, 0.06, 1), point(28, 0.04))).toBeCloseTo(0.06, 12);
  });

  it.each([
    ['months old', 45],
    ['not yet known', -3],
  ])('falls back on the bill rate when the yields are %s', (_, age) => {
    expect(rateTo(90, point(90, 0.05, age))).toBeCloseTo(0.01, 12);
  });

  it('leaves the bill rate that products accrue, and market time', () => {
    expect(snapshotOf([...market, point(90, 0.05, -0.1)])).toMatchObject({
      rate: 0.01,
      marketTime: now,
    });
  });
});

describe('a yield event', () => {
  it('is read back as it was written', () => {
    expect(parseEventText(formatEvent(point(91, -0.001))).quote).toEqual(point(91, -0.001));
  });

  it.each([
    [{ days: 0.25 }, 'days must be the days to maturity'],
    [{ days: undefined }, 'days must be'],
    [{ last: 4.2 }, 'never a percentage'],
    [{ symbol: 'EUR' }, 'symbol must be USD'],
  ])('is refused with %o', (change, text) => {
    const event = { ...point(91, 0.04), ts: '2026-03-05T20:00:00Z', ...change };
    expect(parseEvent(event).rejection.detail).toContain(text);
  });
});
