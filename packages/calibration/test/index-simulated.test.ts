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

it('gives no signal where jumps are all that differs, and its error bars hold the gap', async () => {
  const slices = await comparisons();
  expect(countSignals(slices)).toMatchObject({ rich: 0, cheap: 0 });
  expect(slices.flatMap(({ quotes }) => quotes).some((one) => one.jumpsMayExplain)).toBe(true);
  expect(slices.filter((one) => Math.abs(one.richness) > one.richnessError)).toEqual([]);
});
