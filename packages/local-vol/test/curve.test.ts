import { forwardCurve } from '@vixd/chains';
import {
  DAY_MS,
  HOUR_MS,
  newYorkDate,
  newYorkTime,
  snapshotOf,
  standardCalendar as calendar,
  type Quote,
} from '@vixd/market';
import { curveSchema, type Curve } from '@vixd/records';
import { paperDay, readEvents } from '@vixd/testing';
import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { fitCurve } from '../src/index.ts';

const EXPIRIES = ['2025-04-16', '2025-05-21', '2025-06-18', '2025-07-16'];
const CRISIS = Date.parse('2025-04-08T20:00:00Z');

function curveOf(quotes: Quote[], options: { meanReversion?: number; previous?: Curve } = {}) {
  const ticks = snapshotOf(quotes)!;
  const forwards = forwardCurve({ ticks, parity: [], calendar });
  return fitCurve({ ticks, forwards, calendar, settings: options, previous: options.previous });
}

function market(index: number | undefined, futures: number[], time = CRISIS): Quote[] {
  const quotes = futures.map((last, i): Quote => ({
    kind: 'future',
    symbol: 'VX',
    time,
    expiry: EXPIRIES[i],
    last,
  }));
  return index === undefined
    ? quotes
    : [...quotes, { kind: 'index', symbol: 'VIX', time, last: index }];
}

/** Integrates dF = k(θ - F)dt in small steps. */
function worstForwardError({ spot, meanReversion, points }: Curve) {
  let [level, time] = [spot!, 0];
  return Math.max(
    ...points.map(({ t, theta, forward }) => {
      const rate = (meanReversion * (t - time)) / 2000;
      for (let step = 0; step < 2000; step++) level += (rate * (theta - level)) / (1 + rate / 2);
      time = t;
      return Math.abs(level - forward);
    }),
  );
}

describe('the reversion levels', () => {
  it.each([
    ['2011-07-05', [19.24, 19.46, 21.65, 22.18, 22.31, 22.07]],
    ['2012-09-06', [17.62, 21.44, 22.38, 23.54, 26.53, 26.88]],
  ] as const)("are Drimus and Farkas's on %s, counting whole days as they do", (day, printed) => {
    const quotes = readEvents(paperDay(day)).map((quote) => ({
      ...quote,
      time: newYorkTime(newYorkDate(quote.time), 9, 30),
    }));
    const curve = curveOf(quotes);
    expect(curve).toMatchObject({ status: 'ok', meanReversion: 8, spotSource: 'index', notes: [] });
    curve.points.forEach(({ theta }, i) =>
      expect(Math.abs(theta - printed[i])).toBeLessThan(0.011),
    );
  });

  it('are positive and reprice every forward that they keep, whatever the market', () => {
    const level = fc.integer({ min: 9, max: 90 });
    const hours = fc.integer({ min: 1, max: 800 });
    fc.assert(
      fc.property(
        level,
        fc.array(level, { minLength: 1, maxLength: 4 }),
        hours,
        (index, futures, left) => {
          const curve = curveOf(
            market(index, futures, newYorkTime(EXPIRIES[0], 9, 30) - left * HOUR_MS),
          );
          curveSchema.parse(curve);
          expect(Math.min(...curve.points.map(({ theta }) => theta))).toBeGreaterThan(0);
          expect(worstForwardError(curve)).toBeLessThan(1e-4);
          expect(curve.meanReversion).toBeLessThanOrEqual(20);
        },
      ),
      { seed: 1, numRuns: 300 },
    );
  });
});

describe('the mean reversion', () => {
  it('rises in steep backwardation, and says so', () => {
    const curve = curveOf(market(52.33, [39.17, 31.43, 27.91]));
    expect(curve.meanReversion).toBeGreaterThan(13.7);
    expect(curve).toMatchObject({ spot: 52.33, notes: [expect.stringContaining('raised')] });
  });

  it('changes at most once, as does the source of the spot, while VIX ticks back and forth', () => {
    for (let index = 42; index < 62; index += 0.25) {
      let previous = curveOf(market(index, [39, 31]));
      let changes = 0;
      for (const tick of [0.3, 0, 0.3, 0, 0.3, 0]) {
        const curve = curveOf(market(index + tick, [39, 31]), { previous });
        if (
          curve.meanReversion !== previous.meanReversion ||
          curve.spotSource !== previous.spotSource
        )
          changes++;
        previous = curve;
      }
      expect(changes).toBeLessThanOrEqual(1);
    }
  });

  it('comes back down when the market calms', () => {
    const previous = curveOf(market(52.33, [39.17, 31.43]));
    expect(curveOf(market(20, [21, 22]), { previous }).meanReversion).toBe(8);
  });

  it('stays where the user pins it, and the spot gives way', () => {
    const curve = curveOf(market(52.33, [39.17, 31.43]), { meanReversion: 8 });
    expect(curve).toMatchObject({
      meanReversion: 8,
      spot: 39.17,
      spotSource: 'implied',
      index: 52.33,
    });
    expect(curve.reasons).toEqual([expect.stringContaining('too far')]);
  });

  it('is reported as too slow when a pinned one cannot follow the futures', () => {
    const curve = curveOf(market(40, [40, 25]), { meanReversion: 1 });
    expect(curve).toMatchObject({
      status: 'degraded',
      reasons: [expect.stringContaining('not positive')],
    });
  });
});

describe('the spot', () => {
  it('is the front forward on the eve of its expiry', () => {
    const curve = curveOf(market(20, [21, 22], newYorkTime(EXPIRIES[0], 9, 30) - 0.7 * DAY_MS));
    expect(curve).toMatchObject({ status: 'ok', spot: 21, spotSource: 'implied' });
  });

  it('is the front forward when the index is stale, as it is overnight', () => {
    const curve = curveOf([
      ...market(20, [], CRISIS - 3 * HOUR_MS),
      ...market(undefined, [21, 22]),
    ]);
    expect(curve).toMatchObject({
      status: 'ok',
      spot: 21,
      notes: [expect.stringContaining('stale')],
    });
  });

  it('is the front forward, and the curve degraded, when there is no index', () => {
    expect(curveOf(market(undefined, [21, 22]))).toMatchObject({
      status: 'degraded',
      spot: 21,
      index: null,
    });
  });
});

describe('the curve', () => {
  it.each([220, 2.2])('loses only a future that is quoted at %d', (wild) => {
    const curve = curveOf(market(20, [21, wild, 22.5, 23]));
    expect(curve.points.map(({ forward }) => forward)).toEqual([21, 22.5, 23]);
    expect(curve.reasons).toEqual([expect.stringContaining(EXPIRIES[1])]);
  });

  it("carries each future's previous settlement", () => {
    const settled: Quote = {
      kind: 'settlement',
      symbol: 'VX',
      time: CRISIS - DAY_MS,
      expiry: EXPIRIES[0],
      date: '2025-04-07',
      last: 20.5,
    };
    expect(curveOf([...market(20, [21, 22]), settled]).points).toMatchObject([
      { previousClose: 20.5 },
      { previousClose: null },
    ]);
  });

  it('is unavailable with no forwards', () => {
    expect(curveOf(market(20, []))).toMatchObject({
      status: 'unavailable',
      spot: null,
      points: [],
    });
  });
});
