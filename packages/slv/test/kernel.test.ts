import { blackPrice } from '@vixd/numerics';
import { describe, expect, it } from 'vitest';
import { BUILT_IN_HISTORY } from '../src/curve/parameters.ts';
import { CurveSwarm, levelOf } from '../src/curve/swarm.ts';
import { EVEN, ETP, UNDERLYINGS, type Dynamics, type Stage } from '../src/engine/dynamics.ts';
import { LEVELS } from '../src/engine/levels.ts';
import { ALL_BLOCKS } from '../src/engine/particles.ts';
import { Swarm } from '../src/engine/swarm.ts';
import { Team } from '../src/engine/team.ts';
import { freshPrices } from '../src/pricing/fresh-prices.ts';
import { ReferenceCurve } from './reference-curve.ts';
import { ReferenceSwarm } from './reference-kernel.ts';

const DAY = 1 / 365;
const table = (valueAt: (level: number) => number) => Array.from(LEVELS, valueAt);

const dynamics: Dynamics = {
  meanReversion: 6,
  correlation: 0.85,
  largestVol: 6,
  variance: { speed: 2.5, level: 2.5, volOfVol: 1.1, correlation: 0.75 },
  futures: [18, 19.5, 20.5].map((forward, month) => ({
    expiry: '',
    t: (4 + 30 * month) * DAY,
    forward,
  })),
};

const skewed = { evenVols: table((x) => 0.4 + x * x), oddVols: table((x) => 1.5 * Math.sqrt(x)) };

function expectClose(actual: ArrayLike<number>, expected: ArrayLike<number>, tolerance: number) {
  const gaps = Array.from(expected, (value, i) => Math.abs(actual[i] - value));
  const size = Array.from(expected).reduce((sum, value) => sum + Math.abs(value), 0);
  expect(gaps.reduce((sum, gap) => sum + gap) / size).toBeLessThan(tolerance);
}

const column = (bins: ArrayLike<number>, index: number) =>
  Array.from(bins).filter((_, i) => i % 4 === index);

describe('the SIMD kernel', () => {
  it.each([
    ['a scale', { scales: table((x) => 0.6 + 0.5 / x) }],
    ['a local correlation', { correlations: table((x) => Math.tanh(3 - 2 * x)) }],
    ['neither', {}],
  ])('moves and bins particles as plain TypeScript does, with %s', (_, link) => {
    const stages: Stage[] = [
      { from: 0, to: 4 * DAY, steps: 3, front: 0, frontWeight: 0.3, ...skewed, ...link },
      { from: 4 * DAY, to: 9 * DAY, steps: 2, front: 1, frontWeight: 0.8, ...skewed, ...link },
    ];
    // Each block has two whole tiles, which are its sample, and a part of another.
    const launch = { dynamics, paths: 32 * 268, seed: 7 };
    const [swarm, reference] = [Swarm.withThreads(1), new ReferenceSwarm(launch)];
    swarm.launch(launch);

    for (const stage of stages) {
      swarm.advance(stage, stages[1]);
      const [moves, observed] = [reference.advance(stage), reference.observe(stages[1])];
      for (const underlying of UNDERLYINGS) {
        const levels = reference.particles.map((particle) => particle.levels[underlying]);
        expectClose(swarm.levels(underlying), levels, 2e-6);
        for (const sum of [0, 1, 2, 3]) {
          expectClose(
            column(swarm.moves(underlying, ALL_BLOCKS), sum),
            column(moves[underlying], sum),
            2e-3,
          );
          if (underlying !== ETP && sum > 1) continue;
          expectClose(
            column(swarm.observed(underlying), sum),
            column(observed[underlying], sum),
            1e-3,
          );
        }
      }
    }
  });
});

describe("the whole curve's SIMD kernel", () => {
  it('moves and bins seven futures as plain TypeScript does, across a settlement', () => {
    const futures = Array.from({ length: 7 }, (_, month) => {
      return { expiry: '', t: (4 + 30 * month) * DAY, forward: 18 + month };
    });
    const tables = (front: number) => ({
      ...skewed,
      scales: table((x) => 0.6 + 0.5 / x),
      backVols: futures.slice(front + 2).map((_, month) => table((x) => (0.5 + x) / (2 + month))),
      byRank: BUILT_IN_HISTORY.correlations,
    });
    const stages: Stage[] = [
      { from: 0, to: 4 * DAY, steps: 2, front: 0, frontWeight: 0.3, ...tables(0) },
      { from: 4 * DAY, to: 9 * DAY, steps: 2, front: 1, frontWeight: 0.8, ...tables(1) },
    ];
    const launch = {
      dynamics: { ...dynamics, meanReversion: 0, futures },
      paths: 32 * 268,
      seed: 7,
    };
    const [swarm, reference] = [new CurveSwarm(Team.withThreads(1)), new ReferenceCurve(launch)];
    swarm.launch(launch);

    for (const stage of stages) {
      swarm.advance(stage, stages[1]);
      reference.advance(stage).forEach((bins, rank) => {
        const future = stage.front + rank;
        const levels = reference.particles.map((particle) => particle.futures[future]);
        expectClose(swarm.levels(levelOf(future)), levels, 2e-6);
        const moves = swarm.moves(levelOf(future), ALL_BLOCKS);
        for (const sum of [0, 1, 2, 3]) expectClose(column(moves, sum), column(bins, sum), 2e-3);
      });
      expectClose(
        swarm.levels(ETP),
        reference.particles.map(({ etp }) => etp),
        2e-6,
      );
    }
  });
});

describe('prices from the kernel', () => {
  const [t, strikes] = [30 * DAY, [0.7, 0.9, 1, 1.2, 1.6]];
  const driftless = {
    ...dynamics,
    meanReversion: 0,
    largestVol: 20,
    variance: { ...dynamics.variance, level: 1, volOfVol: 0 },
  };
  const price = (vols: number[], days: number, paths: number, seed: number) => {
    const stages = Array.from({ length: 30 / days }, (_, i) => {
      const times = { from: i * days * DAY, to: (i + 1) * days * DAY };
      return { ...times, steps: 1, front: 0, frontWeight: 1, evenVols: vols, oddVols: vols };
    });
    const strips = [{ underlying: EVEN, t, strikes }];
    return freshPrices({
      swarm: Swarm.withThreads(1),
      dynamics: driftless,
      stages,
      strips,
      paths,
      seed,
    })[0].calls;
  };
  const black = (forward: number, strike: number, vol: number) =>
    blackPrice({ forward, strike, t, vol, right: 'C' });

  it("scatter around Black's by their stated standard errors", () => {
    const scores = Array.from({ length: 100 }, (_, seed) =>
      price(
        table(() => 1),
        1,
        4096,
        seed,
      ),
    ).flatMap((calls) =>
      calls.map(({ mean, standardError }, i) => (mean - black(1, strikes[i], 1)) / standardError),
    );
    const mean = scores.reduce((sum, score) => sum + score) / scores.length;
    const deviation = Math.sqrt(scores.reduce((sum, score) => sum + score ** 2, 0) / scores.length);
    expect(Math.abs(mean)).toBeLessThan(0.4);
    expect(deviation).toBeGreaterThan(0.85);
    expect(deviation).toBeLessThan(1.25);
  });

  it('have a fifth of the error of a plain mean of payoffs, or less', () => {
    // An at-the-money payoff's deviation is about 0.58 of the underlying's.
    const plainError = (0.58 * Math.sqrt(t)) / Math.sqrt(32_768);
    expect(
      price(
        table(() => 1),
        1,
        32_768,
        1,
      )[2].standardError,
    ).toBeLessThan(plainError / 5);
  });

  it("match a displaced diffusion's closed form on a steep skew, with steps of a day", () => {
    // dx = vol (x - floor) dW is Black's model of x - floor.
    const [vol, floor] = [2, 0.6];
    const calls = price(
      table((x) => Math.max((vol * (x - floor)) / x, 0.001)),
      1,
      262_144,
      1,
    );
    calls.forEach(({ mean }, i) => {
      expect(Math.abs(mean - black(1 - floor, strikes[i] - floor, vol))).toBeLessThan(2e-4);
    });
  });
});
