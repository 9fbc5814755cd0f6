import { DAY_MS, MINUTE_MS, type Quote } from '@vixd/market';
import { expect, it } from 'vitest';
import { pace, type Speed } from '../src/pacing.ts';

const moment = (time: number, count = 3) =>
  Array<Quote>(count).fill({ kind: 'index', symbol: 'VIX', time, last: 20 });

/** Each step as its wait and its number of quotes. */
async function steps(speed: Speed, ...batches: Quote[][]) {
  const found = [];
  const source = (async function* () {
    yield* batches;
  })();
  for await (const { waitMs, quotes } of pace(source, speed)) found.push([waitMs, quotes.length]);
  return found;
}

it("keeps a moment's quotes together, and divides the gaps by the speed", async () => {
  expect(await steps(30, moment(0), moment(0), moment(MINUTE_MS))).toEqual([
    [0, 6],
    [2000, 3],
  ]);
  expect(await steps(1, moment(0), moment(MINUTE_MS))).toEqual([
    [0, 3],
    [60_000, 3],
  ]);
});

it('cuts a long gap to three seconds, and never lengthens one', async () => {
  expect(await steps(1, moment(0), moment(DAY_MS))).toEqual([
    [0, 3],
    [3000, 3],
  ]);
  expect(await steps(1800, moment(0), moment(30 * MINUTE_MS))).toEqual([
    [0, 3],
    [1000, 3],
  ]);
});

it('does not wait for a misdated row, or for old closes', async () => {
  const rate = (time: number): Quote => ({ kind: 'rate', symbol: 'USD', time, last: 0.05 });
  const rates = [0, 1, 2, 3].map((day) => rate(day * DAY_MS));
  expect(await steps(1, rates, moment(10 * DAY_MS, 1), moment(4000 * DAY_MS))).toEqual([[0, 8]]);
});

it('gathers ticks that are too close for a timer, and loses no time by it', async () => {
  const ticks = Array.from({ length: 1001 }, (_, time) => moment(time, 1));
  const found = await steps(1, ...ticks);
  expect(found).toHaveLength(101);
  expect(found.reduce((sum, [waitMs]) => sum + waitMs, 0)).toBe(1000);
});

it('never waits at full speed, and ends a step between moments', async () => {
  const moments = [0, 1, 2].map((day) => moment(day * DAY_MS, 3000));
  expect(await steps('max', ...moments)).toEqual([
    [0, 6000],
    [0, 3000],
  ]);
});
