import { describe, expect, it } from 'vitest';
import { ReplayControl } from '../src/replay-control.ts';

const START = Date.parse('2026-03-05T15:00:00Z');
const quotes = Array.from({ length: 10 }, (_, second) => {
  return { kind: 'index', symbol: 'VIX', time: START + 1000 * second, last: second };
});
const batches = {
  [Symbol.asyncIterator]: async function* () {
    yield quotes;
  },
};

/** Takes up to `count` steps of a pass, as a feed would, without the waiting. */
function stepper(control) {
  const steps = control.pass().steps[Symbol.asyncIterator]();
  return async (count) => {
    const taken = { sent: [], repeated: [], waitedMs: 0 };
    for (let step = 0; step < count; step++) {
      const { value } = await steps.next();
      const batch = value?.quotes() ?? [];
      taken.waitedMs += value?.waitMs ?? 0;
      taken[control.isRepeat(batch) ? 'repeated' : 'sent'].push(...batch.map(({ last }) => last));
    }
    return taken;
  };
}

describe('a steered replay', () => {
  it('keeps its pace when left alone', async () => {
    const control = new ReplayControl(batches, 2);
    expect(await stepper(control)(100)).toMatchObject({ sent: { length: 10 }, waitedMs: 4500 });
    expect(control.hasEnded).toBe(true);
  });

  it('sends nothing while paused, apart from what a move passes over', async () => {
    const control = new ReplayControl(batches, 1);
    const take = stepper(control);
    expect((await take(5)).sent).toEqual([0]);
    control.isPaused = true;
    expect((await take(50)).sent).toEqual([]);
    control.moveTo(START + 4000);
    expect((await take(50)).sent).toEqual([1, 2, 3, 4]);
    expect(control).toMatchObject({ isMoving: false, time: START + 4000 });
    control.isPaused = false;
    expect((await take(100)).sent).toEqual([5, 6, 7, 8, 9]);
  });

  it('tells which quotes an earlier pass has sent', async () => {
    const control = new ReplayControl(batches, 1);
    control.isPaused = true;
    control.moveTo(START + 2000);
    await stepper(control)(10);
    control.moveTo(START + 5000);
    expect(await stepper(control)(10)).toMatchObject({ repeated: [0, 1, 2], sent: [3, 4, 5] });
  });
});
