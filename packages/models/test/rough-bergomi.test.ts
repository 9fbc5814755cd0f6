import { createRandom, normalPdf } from '@vixd/numerics';
import { describe, expect, it } from 'vitest';
import type { CalibratedModel } from '../src/model.ts';
import { simulateEtp } from '../src/etp-simulation.ts';
import { futureVol, logVixVariance, roughFuture } from '../src/rough-bergomi/formulas.ts';
import { varianceOptionPrice } from '../src/rough-bergomi/formulas.ts';
import { roughBergomi } from '../src/rough-bergomi/index.ts';
import { lognormalTimeValue } from '../src/time-value.ts';
import { expectAgreement, integrate, MARKET, marketFrom, MONEYNESS } from './markets.ts';
import { repricingErrors } from './markets.ts';

const ROUGH = { hurst: 0.09, eta: 1.9 };
const WINDOW = 30 / 365;

describe("Gatheral's lognormal approximation", () => {
  it.each([0.02, 0.09, 0.5])('has the variance of his integral, for H = %d', (hurst) => {
    const [t, power] = [0.3, hurst + 0.5];
    const theta = WINDOW / t;
    const integral = integrate(
      (x) => ((1 + theta - x) ** power - (1 - x) ** power) ** 2,
      0,
      1,
      4e5,
    );
    const f = ((2 * hurst) / (power * theta) ** 2) * integral;
    const expected = 1.9 ** 2 * t ** (2 * hurst) * f;
    expect((4 * logVixVariance({ hurst, eta: 1.9 }, t)) / expected).toBeCloseTo(1, 7);
  });

  it('is within 0.5% of a simulation of the whole forward variance curve', () => {
    const { hurst, eta } = ROUGH;
    const [t, steps, nodes, paths] = [0.25, 40, 20, 20_000];
    // Steps crowd toward expiry and nodes toward the start of the window, where the kernel is steep.
    const edges = Array.from({ length: steps + 1 }, (_, i) => t * (i / steps) ** 3);
    const curve = Array.from({ length: nodes }, (_, j) => {
      const ahead = WINDOW * ((j + 0.5) / nodes) ** 2;
      const squared = (left: number) => eta ** 2 * (ahead + left) ** (2 * hurst);
      return {
        weight: (2 * j + 1) / nodes ** 2,
        variance: squared(t) - squared(0),
        loads: edges.slice(1).map((edge, i) => Math.sqrt(squared(edge) - squared(edges[i]))),
      };
    });
    const { normal } = createRandom(1);
    let mean = 0;
    for (let path = 0; path < paths; path++) {
      const shocks = edges.slice(1).map(normal);
      const moves = curve.map(({ loads }) =>
        loads.reduce((sum, load, i) => sum + load * shocks[i], 0),
      );
      for (const sign of [1, -1]) {
        const terms = curve.map(
          ({ weight, variance }, j) => weight * Math.exp(sign * moves[j] - variance / 2),
        );
        mean += Math.sqrt(terms.reduce((sum, term) => sum + term)) / (2 * paths);
      }
    }
    expect(mean).toBeLessThan(0.95);
    expect(Math.abs(roughFuture(ROUGH, t, 1) / mean - 1)).toBeLessThan(0.005);
  });
});

describe('an option on lognormal variance', () => {
  it.each([
    ['C', 0.05],
    ['P', 0.03],
  ] as const)('has the mean of its payoff as its price, for a %s', (right, strike) => {
    const [mu, s] = [Math.log(0.19), 0.35];
    const mean = (payoff: (vol: number) => number) =>
      integrate((z) => normalPdf(z) * payoff(Math.exp(mu + s * z)), -10, 10, 100_000);
    const swaps = { varianceSwap: mean((vol) => vol * vol), volatilitySwap: mean((vol) => vol) };
    const expected = mean((vol) => Math.max((right === 'C' ? 1 : -1) * (vol * vol - strike), 0));
    expect(varianceOptionPrice({ ...swaps, strike, right })).toBeCloseTo(expected, 9);
  });
});

describe('rough Bergomi', () => {
  const market = marketFrom({
    future: ({ t }) => roughFuture(ROUGH, t, 350 + 400 * t),
    vixSmile: ({ t }, moneyness) =>
      moneyness.map((strike) => lognormalTimeValue(strike, logVixVariance(ROUGH, t))),
  });
  const model = roughBergomi(market) as CalibratedModel;

  it('recovers H, η and its own prices', () => {
    expect(model.parameters.hurst).toBeCloseTo(ROUGH.hurst, 4);
    expect(model.parameters.eta).toBeCloseTo(ROUGH.eta, 3);
    expect(repricingErrors(model, market).future).toBeLessThan(1e-5);
    expect(repricingErrors(model, market).timeValue).toBeLessThan(1e-6);
  });

  it('prices VXX as a simulation of its futures does', () => {
    const request = { smiles: [{ t: 40 / 365, moneyness: MONEYNESS }], paths: 40_000, seed: 1 };
    const { normal } = createRandom(1);
    const futures = new Map(
      MARKET.futures
        .slice(0, 3)
        .map(({ t, forward }) => [t, new Float64Array(request.paths).fill(forward)]),
    );
    let now = 0;
    const advanceTo = (to: number) => {
      const shocks = new Float64Array(request.paths).map(normal);
      for (const [t, prices] of futures) {
        const size = futureVol(ROUGH, Math.max(t - (now + to) / 2, 0)) * Math.sqrt(to - now);
        futures.set(
          t,
          prices.map((price, i) => price * Math.exp(size * shocks[i] - size ** 2 / 2)),
        );
      }
      now = to;
    };
    const price = ({ t }: { t: number }, prices: Float64Array) => prices.set(futures.get(t)!);
    expectAgreement(
      simulateEtp({ advanceTo, price }, MARKET.holdings, request)[0],
      model.etpSmiles(request)[0].map(({ mean }) => mean),
    );
  });

  it('refuses a single expiry, which cannot give two parameters', () => {
    expect(roughBergomi({ ...market, smiles: market.smiles.slice(0, 1) })).toEqual({
      refusal: expect.stringContaining('two monthly futures'),
    });
  });
});
