import { snapshotOf } from '@vixd/market';
import { countSignals, membersOf } from '@vixd/records';
import { SimulatedMarket } from '@vixd/simulator';
import { expect, it, onTestFinished } from 'vitest';
import { REGIME_TERMS } from '../../simulator/src/regime.ts';
import { calibrateSnapshot } from '../src/index.ts';
import { at, calendar, setup } from './setup.ts';

/** The simulator prices each product in its own model of the futures, with code of its own. */
async function comparisons() {
  const underlyings = ['VXX', 'UVXY', 'UVIX', 'SVIX', 'SVXY'];
  const options = { seed: 1, start: at('2025-06-10 11:00'), calendar, underlyings };
  const quotes = new SimulatedMarket({ ...options, regime: 'calm' }).opening();
  const records = await calibrateSnapshot(snapshotOf(quotes)!, setup);
  return membersOf(records, 'relative-value').flatMap(([, { slices }]) => slices);
}

it("meets the simulator's quotes on every product when its futures do not jump", async () => {
  const { dynamics } = REGIME_TERMS.calm;
  const { jumpsPerYear } = dynamics;
  onTestFinished(() => void Object.assign(dynamics, { jumpsPerYear }));
  Object.assign(dynamics, { jumpsPerYear: 1e-6 });
  const { inside, of, rich, cheap } = countSignals(await comparisons());
  expect(of).toBeGreaterThan(200);
  expect(inside / of).toBeGreaterThan(0.98);
  expect(rich + cheap).toBe(0);
});

it('marks every signal as one that jumps may explain, where jumps are all that differs', async () => {
  const signalled = (await comparisons())
    .flatMap(({ quotes }) => quotes)
    .filter(({ edge }) => edge);
  expect(signalled.length).toBeGreaterThan(0);
  expect(signalled.filter(({ jumpsMayExplain }) => !jumpsMayExplain)).toEqual([]);
});
