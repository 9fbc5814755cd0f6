import { snapshotOf } from '@vixd/market';
import { describe, expect, it, vi } from 'vitest';
import { FitLane } from '../src/lanes/fit-lane.ts';

const calls = vi.hoisted(() => []);

// A thread that the machine never finds time for.
vi.mock('@vixd/service', async (original) => ({
  ...(await original()),
  Thread: class {
    call = () => new Promise((_, reject) => calls.push(reject));
    stop = async () => calls.forEach((reject) => reject(new Error('its thread stopped')));
  },
}));

describe('a fit lane', () => {
  it('stops without waiting for the fit in flight, and calls that no failure', async () => {
    const snapshot = snapshotOf([{ kind: 'index', symbol: 'VIX', time: 1e12, last: 15 }]);
    const [log, latest] = [{ error: vi.fn() }, { lapse: vi.fn() }];
    const follower = { cache: { snapshot: () => snapshot } };
    const lane = new FitLane(
      { follower, latest, log, isLeading: () => true },
      { thread: ['fit-thread.js'], specs: [], intervalMs: 0, request: () => ({}), onFit: vi.fn() },
    );
    lane.request();
    await expect.poll(() => calls.length).toBe(1);
    await lane.stop();
    expect([log.error.mock.calls, latest.lapse.mock.calls]).toEqual([[], []]);
  });
});
