import { setImmediate as nextTurn } from 'node:timers/promises';
import { describe, expect, it } from 'vitest';
import { Lane } from '../src/lane.ts';

describe('a lane', () => {
  it('runs once more on the newest state, however many requests came meanwhile', async () => {
    let state = 0;
    const seen = [];
    const run = async () => {
      seen.push(state);
      await nextTurn();
    };
    const lane = new Lane({ run, onError: expect.unreachable });
    lane.request();
    await Promise.resolve();
    for (state = 1; state < 100; state++) lane.request();
    await lane.idle();
    expect(seen).toEqual([0, 100]);
  });

  it('reports a failed run and goes on', async () => {
    const errors = [];
    const lane = new Lane({
      run: () => Promise.reject(errors.length),
      onError: (e) => errors.push(e),
    });
    for (let round = 0; round < 2; round++) {
      lane.request();
      await lane.idle();
    }
    expect(errors).toEqual([0, 1]);
  });
});
