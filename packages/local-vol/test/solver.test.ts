import { blackImpliedVol, createRandom } from '@vixd/numerics';
import { describe, expect, it } from 'vitest';
import { fitReversionLevels, localVolAt, LocalVolSolver } from '../src/index.ts';

const VIX = {
  spot: 16,
  meanReversion: 8,
  points: [
    { t: 0.05, forward: 17 },
    { t: 0.1, forward: 19 },
    { t: 0.2, forward: 19.5 },
  ],
  slabs: [
    { to: 0.05, levels: [12, 18, 30], vols: [0.6, 1, 2] },
    { to: 0.2, levels: [12, 20, 40], vols: [0.7, 1.4, 2.2] },
  ],
};

/** Euler's scheme on the published equation, with the integral of θ that the paper gives. */
function simulate(end: number, paths: number) {
  const thetas = fitReversionLevels(VIX, VIX.points);
  const random = createRandom(1);
  const levels = new Float64Array(paths).fill(VIX.spot);
  const dt = 0.001;
  for (let t = dt / 2; t < end; t += dt) {
    const theta = thetas.at(VIX.points.findIndex((point) => point.t > t))!;
    const slab = VIX.slabs.at(VIX.slabs.findIndex(({ to }) => to > t))!;
    levels.forEach((level, path) => {
      const deviation = localVolAt(slab, level) * Math.sqrt(dt);
      const shocked = level * Math.exp(deviation * random.normal() - deviation ** 2 / 2);
      levels[path] = theta + (shocked - theta) * Math.exp(-VIX.meanReversion * dt);
    });
  }
  return [...levels];
}

describe('a slab', () => {
  it('is linear in the logarithm of the level, and flat outside', () => {
    const slab = { levels: [10, 40], vols: [1, 2] };
    expect([5, 10, 20, 40, 80].map((level) => localVolAt(slab, level))).toEqual([1, 1, 1.5, 2, 2]);
  });
});

describe('prices under a surface', () => {
  const note = {
    spot: 20,
    forwards: [
      { t: 0.1, forward: 19.5 },
      { t: 0.5, forward: 19 },
    ],
    slabs: [
      { to: 0.1, levels: [20], vols: [0.5] },
      { to: 0.5, levels: [20], vols: [0.9] },
    ],
  };

  it.each([0.001, 0.1, 0.13, 0.5, 1.5])(
    "are Black's for a note with flat slabs, at t = %d",
    (t) => {
      const pricer = new LocalVolSolver(note);
      const forward = pricer.forwardAt(t);
      const variance = 0.25 * Math.min(t, 0.1) + 0.81 * Math.max(t - 0.1, 0);
      for (const deviations of [-2, -1, 0, 0.3, 1, 2]) {
        const strike = forward * Math.exp(deviations * Math.sqrt(variance));
        const price = pricer.price({ strike, t, right: 'P' });
        const { vol } = blackImpliedVol({ price, forward, strike, t, right: 'P' });
        expect(Math.abs(vol! - Math.sqrt(variance / t))).toBeLessThan(0.001);
      }
    },
  );

  it("grow a note's forward at a constant rate between its expiries", () => {
    expect(new LocalVolSolver(note).forwardAt(0.3)).toBeCloseTo(Math.sqrt(19.5 * 19), 12);
  });

  it.each([0.12, 0.25])('agree with a simulation of VIX at t = %d', (t) => {
    const levels = simulate(t, 30_000);
    const strikes = [0, 15, 19, 25, 35];
    new LocalVolSolver(VIX).calls(t, strikes).forEach((call, i) => {
      const payoffs = levels.map((level) => Math.max(level - strikes[i], 0));
      const average = payoffs.reduce((sum, payoff) => sum + payoff) / levels.length;
      const error =
        Math.sqrt(payoffs.reduce((sum, payoff) => sum + (payoff - average) ** 2, 0)) /
        levels.length;
      expect(Math.abs(call - average)).toBeLessThan(3.5 * error);
    });
  });

  it("settle at VIX's stationary distribution", () => {
    const [near, far] = [3, 100].map((t) => new LocalVolSolver(VIX).calls(t, [20])[0]);
    expect(far).toBeCloseTo(near, 2);
  });

  it('are intrinsic at time zero', () => {
    expect(new LocalVolSolver(VIX).calls(0, [15, 17])).toEqual([1, 0]);
  });

  it('do not depend on what else is priced in between', () => {
    const [first, second] = [new LocalVolSolver(VIX), new LocalVolSolver(VIX)];
    first.calls(0.03, [18]);
    new LocalVolSolver(note).calls(0.3, [18]);
    expect(first.calls(0.15, [18])).toEqual(second.calls(0.15, [18]));
  });
});
