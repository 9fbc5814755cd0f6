import { createRandom } from '@vixd/numerics';
import { describe, expect, it } from 'vitest';
import { ETP, EVEN, ODD, type Stage } from '../src/engine/dynamics.ts';
import { LEVELS } from '../src/engine/levels.ts';
import { Swarm } from '../src/engine/swarm.ts';
import { freshPrices } from '../src/pricing/fresh-prices.ts';
import { takeRoot, Wishart } from '../src/wishart/process.ts';
import { WishartSwarm } from '../src/wishart/swarm.ts';
import { countInside, fitMarkets, fitWishart, paperQuotes } from './markets.ts';

const CIR = { speed: 2.5, level: 2.5, volOfVol: 1.6, correlation: 0.75 };
const [YEARS, STEPS, PATHS] = [0.4, 40, 40_000];

function simulate(spread: number) {
  const [process, random] = [new Wishart({ ...CIR, spread }, YEARS / STEPS), createRandom(3)];
  const root = { first: 0, cross: 0, second: 0 };
  return Array.from({ length: PATHS }, () => {
    const v = { first: 0.5, cross: 0, second: 0.5 };
    for (let step = 0; step < STEPS; step++) {
      process.revert(v);
      takeRoot(v, root);
      process.shock(v, root, [random.normal(), random.normal(), random.normal(), random.normal()]);
      process.revert(v);
    }
    return v;
  });
}

function expectMean(samples: number[], expected: number) {
  const mean = samples.reduce((sum, sample) => sum + sample) / samples.length;
  const squares = samples.reduce((sum, sample) => sum + (sample - mean) ** 2, 0);
  expect(Math.abs(mean - expected)).toBeLessThan((4 * Math.sqrt(squares)) / samples.length);
}

describe('the Wishart variance', () => {
  const { speed, level, volOfVol } = CIR;
  const degrees = (2 * speed * level) / volOfVol ** 2;

  it('has the moments of a non-central Wishart matrix, and stays positive', () => {
    // v(t) has the scale Σ = ∫ e^(Ms) Q² e^(Ms) ds and the non-centrality Θ = e^(Mt) v(0) e^(Mt).
    const left = [4 * speed, speed / 4].map((one) => Math.exp(-one * YEARS));
    const [s1, s2] = left.map((share) => (level / (2 * degrees)) * (1 - share));
    const [t1, t2] = left.map((share) => share / 2);
    const [mean1, mean2] = [degrees * s1 + t1, degrees * s2 + t2];
    const ends = simulate(4);
    expectMean(
      ends.map((v) => v.first),
      mean1,
    );
    expectMean(
      ends.map((v) => v.second),
      mean2,
    );
    expectMean(
      ends.map((v) => v.cross),
      0,
    );
    expectMean(
      ends.map((v) => (v.first - mean1) ** 2),
      2 * degrees * s1 ** 2 + 4 * s1 * t1,
    );
    expectMean(
      ends.map((v) => (v.second - mean2) ** 2),
      2 * degrees * s2 ** 2 + 4 * s2 * t2,
    );
    expectMean(
      ends.map((v) => v.cross ** 2),
      degrees * s1 * s2 + s1 * t2 + s2 * t1,
    );
    expectMean(
      ends.map((v) => (v.first - mean1) * (v.second - mean2)),
      0,
    );
    expect(ends.every((v) => v.first * v.second > v.cross ** 2)).toBe(true);
  });

  it("has a trace with the CIR process's Laplace transform when its two speeds are one", () => {
    const traces = simulate(1).map((v) => v.first + v.second);
    const left = Math.exp(-speed * YEARS);
    for (const u of [0.3, 1, 3]) {
      const spent = 1 + (u * volOfVol ** 2 * (1 - left)) / (2 * speed);
      expectMean(
        traces.map((trace) => Math.exp(-u * trace)),
        spent ** -degrees * Math.exp((-u * left) / spent),
      );
    }
  });

  it("then gives the CIR kernel's prices, and others when the speeds differ", () => {
    const table = (valueAt: (x: number) => number) => Array.from(LEVELS, valueAt);
    const stages: Stage[] = Array.from({ length: 20 }, (_, day) => ({
      ...{ from: day / 200, to: (day + 1) / 200, steps: 2, front: 0, frontWeight: 0.6 },
      evenVols: table((x) => 0.4 + 0.6 * Math.min(x, 3)),
      oddVols: table(() => 0.9),
      correlations: table((x) => Math.tanh(2 - 1.5 * x)),
    }));
    const futures = [18, 19.5].map((forward, month) => ({
      expiry: '',
      t: 0.1 + month / 12,
      forward,
    }));
    const strips = [EVEN, ODD, ETP].map((underlying) => ({
      underlying,
      t: 0.1,
      strikes: [0.8, 1, 1.2, 1.6],
    }));
    const calls = (spread?: number) => {
      const swarm = spread ? new WishartSwarm() : Swarm.withThreads(1);
      const dynamics = {
        meanReversion: 5,
        correlation: 0.9,
        largestVol: 20,
        variance: { ...CIR, spread },
        futures,
      };
      return freshPrices({ swarm, dynamics, stages, strips, paths: 32_768, seed: 2 }).flatMap(
        (strip) => strip.calls,
      );
    };
    const scalar = calls();
    const largestGap = (spread: number) =>
      Math.max(
        ...calls(spread).map(
          ({ mean, standardError }, at) =>
            Math.abs(mean - scalar[at].mean) / Math.hypot(standardError, scalar[at].standardError),
        ),
      );
    expect(largestGap(1)).toBeLessThan(4);
    expect(largestGap(4)).toBeGreaterThan(10);
  });

  it("fits the paper's quotes, in a model of its own version", () => {
    const record = fitWishart(fitMarkets(paperQuotes()), { paths: 4096 });
    expect(countInside([...record.VIX.slices, ...record.VXX.slices]).inside).toBeGreaterThanOrEqual(
      20,
    );
    expect(record.model).toMatchObject({ version: 3, variance: { spread: 4 } });
  }, 300_000);

  it('is refused a vol-of-vol that would not keep it positive', () => {
    const { status, reasons } = fitWishart(fitMarkets(paperQuotes()), { volOfVol: 2.6 });
    expect([status, reasons[0]]).toEqual(['unavailable', expect.stringContaining('at most 2.50')]);
  });
});
