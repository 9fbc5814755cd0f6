/** Each model against a plain simulation of its equations, and its futures along its own paths. */
import { localVolAt } from '@vixd/local-vol';
import { gaussHermite } from '@vixd/numerics';
import { describe, expect, it } from 'vitest';
import { HESTON } from '../src/affine-forward-variance/index.ts';
import { indexDynamics } from '../src/bergomi-spx/dynamics.ts';
import { contKokholmDynamics } from '../src/cont-kokholm/dynamics.ts';
import { doubleMeanRevertingDynamics } from '../src/double-mean-reverting/dynamics.ts';
import { localVolConvexity } from '../src/model-free/local-vol-bound.ts';
import { varianceOptionsOf } from '../src/model-free/variance-options.ts';
import { quinticDynamics } from '../src/quintic/dynamics.ts';
import { seppDynamics } from '../src/sepp/index.ts';
import { VarianceCurve } from '../src/variance-curve.ts';
import { integrate } from './markets.ts';
import { expectSmile, expectSoundFutures, FINE, flat, mean, sample, WINDOW } from './references.ts';

const [T, STEPS, PATHS] = [0.15, 150, 40_000];
const DT = T / STEPS;
const ROOT_DT = Math.sqrt(DT);
const [SPX_STRIKES, VIX_STRIKES] = [
  [0.9, 0.96, 1, 1.04],
  [0.9, 1, 1.25, 1.6],
];

function expectBothSmiles(dynamics, outcomes: { spx: number; vix: number }[]) {
  const [spx] = dynamics.spxSmiles([{ t: T, moneyness: SPX_STRIKES }], FINE);
  const [law] = dynamics.vixLaws([T], FINE);
  const vix = outcomes.map((one) => one.vix);
  expectSmile(
    spx,
    SPX_STRIKES,
    outcomes.map((one) => one.spx),
  );
  expectSmile(law.timeValues(VIX_STRIKES), VIX_STRIKES, vix);
  expect(Math.abs(law.future / mean(vix) - 1)).toBeLessThan(0.008);
}

const logReturn = (vol: number, shock: number) => vol * ROOT_DT * shock - (vol * vol * DT) / 2;
const correlated = (rho: number, shock: number, own: number) =>
  rho * shock + Math.sqrt(1 - rho * rho) * own;
const LAGS = Array.from({ length: 20 }, (_, i) => (WINDOW * (i + 0.5)) / 20);

describe("Heston's futures", () => {
  it('start at the price that the noncentral chi-squared density gives', () => {
    const mean = (from, to) =>
      0.05 - (0.03 * (Math.exp(-5 * from) - Math.exp(-5 * to))) / 5 / (to - from);
    const dynamics = HESTON.dynamicsOf({ eta: 0.9, lambda: 5, rho: -0.7 }, { mean });
    const prices = new Float64Array(1);
    dynamics.futuresPaths({ paths: 1, seed: 1, smiles: [] }).price({ t: 60 / 365 }, prices);
    expect(Math.abs(prices[0] / 18.144235 - 1)).toBeLessThan(1e-3);
    expectSoundFutures(dynamics, 60 / 365);
  });

  it('are sound on a curve that falls faster than the variance can', () => {
    const pieces = [0.2, 0.04, 0.06].map((variance, i) => ({ to: 0.06 * (i + 1), variance }));
    const curve = new VarianceCurve(pieces);
    expectSoundFutures(HESTON.dynamicsOf({ eta: 1, lambda: 4, rho: -0.7 }, curve), T);
  });
});

describe('the quintic model', () => {
  const model = { lambdaX: 25, lambdaY: 2, theta: 0.7, rho: -0.7, alphas: [1, 4, 3, 10, -5, 60] };
  const variance = (t: number) => (t < 0.1 ? 0.03 : 0.05);
  const curve = new VarianceCurve([0.1, 1].map((to) => ({ to, variance: variance(to - 0.01) })));
  const dynamics = quinticDynamics(model, curve);

  it('prices SPX and VIX as its equations do', () => {
    const p = (z: number) => model.alphas.reduceRight((sum, alpha) => sum * z + alpha);
    const kernel = (s: number) => 0.7 * Math.exp(-25 * s) + 0.3 * Math.exp(-2 * s);
    const deviation = (t: number) => Math.sqrt(integrate((s) => kernel(s) ** 2, 0, t, 400));
    const { nodes, weights } = gaussHermite(6);
    const square = (centre: number, size: number) =>
      nodes.reduce((sum, node, i) => sum + weights[i] * p(centre + size * node) ** 2, 0);
    const scaleAt = (t: number) => variance(t) / square(0, deviation(t));
    const scales = Array.from({ length: STEPS }, (_, i) => Math.sqrt(scaleAt((i + 1e-6) * DT)));
    const window = LAGS.map((lag) => ({ lag, scale: scaleAt(T + lag), size: deviation(lag) }));
    const outcomes = sample(PATHS, ({ normal }) => {
      let [x, y, log] = [0, 0, 0];
      for (const scale of scales) {
        const shock = normal();
        log += logReturn(scale * p(0.7 * x + 0.3 * y), correlated(-0.7, shock, normal()));
        x = (x * (1 - 12.5 * DT) + ROOT_DT * shock) / (1 + 12.5 * DT);
        y = (y * (1 - DT) + ROOT_DT * shock) / (1 + DT);
      }
      const parts = window.map(
        ({ lag, scale, size }) =>
          scale * square(0.7 * x * Math.exp(-25 * lag) + 0.3 * y * Math.exp(-2 * lag), size),
      );
      return { spx: Math.exp(log), vix: 100 * Math.sqrt(mean(parts)) };
    });
    expectBothSmiles(dynamics, outcomes);
  });

  it('has sound futures', () => expectSoundFutures(dynamics, T));
});

describe("Sepp's model, with the lecture's figures of July 2007", () => {
  const model = { v0: 1, kappa: 2.26, epsilon: 1.66, eta: 2.54, gamma: 0.31, rho: -0.8 };
  const dynamics = seppDynamics(model, flat(0.03));

  it('prices SPX and VIX as its equations do', () => {
    const level = 1 + (0.31 * 2.54) / 2.26;
    const expected = (from: number, t: number) => level + (from - level) * Math.exp(-2.26 * t);
    const sigmas = Array.from({ length: STEPS }, (_, i) => Math.sqrt(0.03 / expected(1, i * DT)));
    const outcomes = sample(PATHS, ({ normal, uniform }) => {
      let [v, log] = [1, 0];
      for (const sigma of sigmas) {
        const [shock, root] = [normal(), Math.sqrt(Math.max(v, 0))];
        log += logReturn(sigma * root, correlated(-0.8, shock, normal()));
        v += -2.26 * (v - 1) * DT + 1.66 * root * ROOT_DT * shock;
        if (uniform() < 0.31 * DT) v -= 2.54 * Math.log(uniform());
      }
      const parts = LAGS.map((lag) => (0.03 * expected(v, lag)) / expected(1, T + lag));
      return { spx: Math.exp(log), vix: 100 * Math.sqrt(mean(parts)) };
    });
    expectBothSmiles(dynamics, outcomes);
  });

  it('has sound futures', () => expectSoundFutures(dynamics, T));
});

describe("Cont and Kokholm's model", () => {
  const swaps = { omega: 2, k1: 20, k2: 2, lambda: 3.5, m: 0.5, delta: 0.25 };
  const tenors = [
    { t: 0, b: -0.1 },
    { t: T / 3, b: -0.14 },
  ];
  const dynamics = contKokholmDynamics(swaps, { rho: -0.45, tenors }, flat(0.04));

  it('prices SPX and VIX as its equations do', () => {
    const paths = sample(PATHS, ({ normal, uniform }) => {
      let [x, jumped] = [0, 0];
      const steps = [];
      for (let step = 0; step < STEPS / 3; step++) {
        const [shock, jump] = [normal(), uniform() < 10.5 * DT ? 0.5 + 0.25 * normal() : 0];
        x = (x * (1 - 30 * DT) + 2 * Math.sqrt(3 * DT) * shock) / (1 + 30 * DT);
        jumped = (jumped * (1 - 3 * DT) + jump) / (1 + 3 * DT);
        steps.push({ move: correlated(-0.45, shock, normal()), jump, swap: Math.exp(x + jumped) });
      }
      // The second tenor starts within the seventeenth step, and is taken from its end.
      const sumOf = (part) => ({
        move: Math.sqrt(3 * DT) * part.reduce((sum, { move }) => sum + move, 0),
        jump: part.reduce((sum, { jump }) => sum + jump, 0),
        years: 3 * DT * part.length,
      });
      const parts = [sumOf(steps.slice(0, 17)), sumOf(steps.slice(17))];
      return { parts, middle: steps[16].swap, last: steps[49].swap };
    });
    // Each swap is a martingale, which fixes its drift.
    const [middleMean, lastMean] = ['middle', 'last'].map((at) =>
      mean(paths.map((one) => one[at])),
    );
    const outcomes = paths.map(({ parts, middle, last }) => {
      const logs = [1, middle / middleMean].map((ratio, i) => {
        const size = tenors[i].b * Math.sqrt(ratio);
        const drift = 3.5 * Math.expm1(0.5 * size + (0.25 * size) ** 2 / 2);
        const variance = 0.04 * ratio - 2 * (drift - 3.5 * 0.5 * size);
        const { move, jump, years } = parts[i];
        return Math.sqrt(variance) * move + size * jump - (variance / 2 + drift) * years;
      });
      return { spx: Math.exp(logs[0] + logs[1]), vix: 20 * Math.sqrt(last / lastMean) };
    });
    expectBothSmiles(dynamics, outcomes);
  });

  it('has sound futures', () => expectSoundFutures(dynamics, T));
});

describe("the double mean-reverting model, with the lecture's figures of April 2007", () => {
  const terms = { z1: 0.0137, z2: 0.0208, z3: 0.0421, kappa: 12, c: 0.34, rho1: -0.7, rho2: -0.4 };
  const cases = [
    { alpha: 1, eta1: 7, eta2: 0.94 },
    { alpha: 0.5, eta1: 0.7, eta2: 0.14 },
    // Between the two.
    { alpha: 0.75, eta1: 2.2, eta2: 0.36 },
  ];

  it.each(cases)('prices SPX and VIX as its equations do, at α = $alpha', (noise) => {
    const { alpha, eta1, eta2 } = noise;
    const windowMean = (v: number, level: number) => {
      let sum = 0;
      for (let step = 0; step < 2000; step++) {
        sum += v / 2000;
        v -= (12 * (v - level) * WINDOW) / 2000;
        level -= (0.34 * (level - 0.0421) * WINDOW) / 2000;
      }
      return sum;
    };
    const [constant, ofV, ofLevel] = [windowMean(0, 0), windowMean(1, 0), windowMean(0, 1)];
    const outcomes = sample(PATHS, ({ normal }) => {
      let [v, level, log] = [0.0137, 0.0208, 0];
      for (let step = 0; step < STEPS; step++) {
        const [first, second, held] = [normal(), normal(), Math.max(v, 0)];
        log += logReturn(Math.sqrt(held), -0.7 * first - 0.4 * second + Math.sqrt(0.35) * normal());
        v += -12 * (v - level) * DT + eta1 * held ** alpha * ROOT_DT * first;
        level += -0.34 * (level - 0.0421) * DT + eta2 * Math.abs(level) ** alpha * ROOT_DT * second;
      }
      const variance = constant + (ofV - constant) * Math.max(v, 0) + (ofLevel - constant) * level;
      return { spx: Math.exp(log), vix: 100 * Math.sqrt(variance) };
    });
    const dynamics = doubleMeanRevertingDynamics({ ...terms, ...noise });
    expectBothSmiles(dynamics, outcomes);
    expectSoundFutures(dynamics, T);
  });
});

describe("Bergomi's model of the index", () => {
  const factors = { nu: 3, theta: 0.3, k1: 30, k2: 2, rho12: 0 };
  const front = { zeta: 1.2, gamma: 0.2, beta: 0.3 };
  const shape = { zeta: 0.9, gamma: 0.6, beta: 0.15 };
  const shapes = [T / 3, T].map((t) => ({ expiry: '', forward: 0, t, ...shape }));
  const dynamics = indexDynamics({ factors, front, shapes, rhoS1: -0.6, rhoS2: -0.6 }, flat(0.04));

  it('prices SPX and VIX as its equations do', () => {
    const scale = 6 / Math.hypot(0.7, 0.3);
    const forwardVariance = ({ zeta, gamma, beta }, t: number, lag: number) => {
      const [ofX, ofY] = [0.7 * Math.exp(-30 * lag), 0.3 * Math.exp(-2 * lag)];
      const spread = (ofX ** 2 * -Math.expm1(-60 * t)) / 60 + (ofY ** 2 * -Math.expm1(-4 * t)) / 4;
      const loud = (scale * zeta) / (1 - gamma + gamma * beta);
      const term = (size, z) => Math.exp(size * z - (size * size * spread) / 2);
      return (x, y) => {
        const z = ofX * x + ofY * y;
        return 0.04 * ((1 - gamma) * term(loud, z) + gamma * term(beta * loud, z));
      };
    };
    const spots = Array.from({ length: STEPS }, (_, i) =>
      forwardVariance(i < STEPS / 3 ? front : shape, i * DT, 0),
    );
    const window = LAGS.map((lag) => forwardVariance(shape, T, lag));
    const outcomes = sample(PATHS, ({ normal }) => {
      let [x, y, log] = [0, 0, 0];
      for (const variance of spots) {
        const [first, second] = [normal(), normal()];
        const shock = -0.6 * (first + second) + Math.sqrt(0.28) * normal();
        log += logReturn(Math.sqrt(variance(x, y)), shock);
        x = (x * (1 - 15 * DT) + ROOT_DT * first) / (1 + 15 * DT);
        y = (y * (1 - DT) + ROOT_DT * second) / (1 + DT);
      }
      return { spx: Math.exp(log), vix: 100 * Math.sqrt(mean(window.map((one) => one(x, y)))) };
    });
    expectBothSmiles(dynamics, outcomes);
  });
});

describe("De Marco and Henry-Labordère's bound", () => {
  const surfaceOf = (vols: number[]) => ({
    spot: 100,
    slabs: [{ to: 1, levels: [70, 100, 115], vols }],
    forwards: [{ t: 1, forward: 100 }],
  });

  it("is the variance swap's level under Black's model", () => {
    expect(localVolConvexity(surfaceOf([0.2, 0.2, 0.2]))(T)).toBeCloseTo(1, 8);
  });

  it('is the future of a nested simulation of the local volatility', () => {
    const surface = surfaceOf([0.55, 0.2, 0.08]);
    const run = (level: number, years: number, normal) => {
      let variance = 0;
      for (let step = 0; step < 30; step++) {
        const move = localVolAt(surface.slabs[0], level) * Math.sqrt(years / 30);
        variance += move * move;
        level *= Math.exp(move * normal() - (move * move) / 2);
      }
      return { level, variance };
    };
    // The inner mean is noisy, so a square of VIX is taken from enough paths to make that small.
    const squares = sample(4000, ({ normal }) => {
      const { level } = run(100, T, normal);
      return mean(Array.from({ length: 30 }, () => run(level, WINDOW, normal).variance));
    });
    const simulated = mean(squares.map(Math.sqrt)) / Math.sqrt(mean(squares));
    expect(simulated).toBeLessThan(0.95);
    expect(Math.abs(localVolConvexity(surface)(T) - simulated)).toBeLessThan(0.006);
  });
});

describe('options on realised variance', () => {
  it("are close to Heston's from its two swaps, as in the lecture's example", () => {
    const realised = sample(20_000, ({ normal }) => {
      let [v, sum] = [0.04, 0];
      for (let step = 0; step < 200; step++) {
        sum += Math.max(v, 0) / 200;
        v += (-1.15 * (v - 0.04)) / 200 + 0.39 * Math.sqrt(Math.max(v, 0) / 200) * normal();
      }
      return sum;
    });
    const swaps = {
      varianceSwap: Math.sqrt(mean(realised)),
      volatilitySwap: mean(realised.map(Math.sqrt)),
    };
    const slice = { expiry: '2026-06-19', t: 1, discount: 0.9 };
    const [{ options }] = varianceOptionsOf({ swaps: [{ ...swaps, slice }] });
    expect(options).toHaveLength(4);
    for (const { strike, call, put } of options) {
      const exact = 0.9 * mean(realised.map((one) => Math.max(one - strike ** 2, 0)));
      expect(Math.abs(call - exact)).toBeLessThan(0.025 * 0.04);
      expect(call - put).toBeCloseTo(0.9 * (mean(realised) - strike ** 2), 10);
    }
  });
});
