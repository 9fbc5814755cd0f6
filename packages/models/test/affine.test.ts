import { readFileSync } from 'node:fs';
import { daysBetween, standardCalendar } from '@vixd/market';
import { lacksRealData, realData } from '@vixd/testing';
import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { combine, complex, times, type Complex } from '../src/complex.ts';
import { firstOrderEtp, lognormalEtpVariance } from '../src/affine/expansions.ts';
import { fourierTimeValues } from '../src/affine/fourier.ts';
import { affine, affineLognormal } from '../src/affine/index.ts';
import { AffinePaths } from '../src/affine/paths.ts';
import { affineFuture, factorExponent, futureExponent } from '../src/affine/transform.ts';
import type { AffineFactor, AffineModel } from '../src/affine/transform.ts';
import type { CalibratedModel } from '../src/model.ts';
import { estimateTimeValues, simulateEtp } from '../src/etp-simulation.ts';
import { lognormalTimeValue } from '../src/time-value.ts';
import { expectAgreement, integrate, MARKET, marketFrom, MONEYNESS } from './markets.ts';
import { repricingErrors, worstGap } from './markets.ts';

/** The parameters of the paper's Figures 3 and 8. */
const FIGURE_3 = {
  start: 0.1,
  omega: 1,
  kappa: 0.9,
  theta: 1.11,
  alpha: 0,
  beta: 1,
  rho: 0.5,
  sigma: 0.4,
};
const FIGURE_8: AffineModel = {
  spot: 17.86,
  drift: 0.11,
  factors: [
    {
      start: 9.757,
      omega: 10,
      kappa: 11.683,
      theta: 0.387,
      alpha: 3.133,
      beta: 0.413,
      rho: 0.931,
      delta: -0.0211,
      sigma: 0.209,
    },
  ],
};

const VARIANCE = { alpha: 1, beta: 0, sigma: 1 };
const FAST = { ...VARIANCE, start: 1.2, theta: 1.5, kappa: 9, omega: 5, rho: 0.9, delta: 1.1 };
const SLOW = { ...VARIANCE, start: 0.3, theta: 0.4, kappa: 2, omega: 0.8, rho: 0.7, delta: 1.2 };
const GAUSSIAN = {
  start: -0.5,
  theta: 0,
  kappa: 5,
  omega: 4,
  rho: 0.9,
  delta: 1,
  alpha: 0,
  beta: 1,
  sigma: 1.1,
};

const modelOf = (...factors: AffineFactor[]): AffineModel => ({
  spot: MARKET.spot,
  drift: factors.reduce((sum, { delta, theta }) => sum + delta * theta, 0.2),
  factors,
});

/** Runge-Kutta on the equations that make exp(Φ + ΨX) S^u a martingale. */
function integrateRiccati(factor: AffineFactor, u: Complex, t: number) {
  const { kappa, theta, omega, alpha, beta, rho, delta, sigma } = factor;
  const slopes = (psi: Complex) => {
    const index = combine(sigma ** 2 / 2, times(u, u), -(sigma ** 2) / 2, u);
    const rest = combine(rho * sigma * omega, times(u, psi), omega ** 2 / 2, times(psi, psi));
    const noise = combine(1, index, 1, rest);
    return {
      psi: combine(alpha, noise, -1, combine(delta, u, kappa, psi)),
      phi: combine(beta, noise, kappa * theta, psi),
    };
  };
  const state = { phi: complex(0), psi: complex(0) };
  const steps = 4000;
  const h = t / steps;
  for (let step = 0; step < steps; step++) {
    const k1 = slopes(state.psi);
    const k2 = slopes(combine(1, state.psi, h / 2, k1.psi));
    const k3 = slopes(combine(1, state.psi, h / 2, k2.psi));
    const k4 = slopes(combine(1, state.psi, h, k3.psi));
    for (const part of ['phi', 'psi'] as const) {
      const sum = combine(
        1,
        combine(1, k1[part], 1, k4[part]),
        2,
        combine(1, k2[part], 1, k3[part]),
      );
      state[part] = combine(1, state[part], h / 6, sum);
    }
  }
  return state;
}

describe('the affine transform', () => {
  it('solves its Riccati equations, with or without the Feller condition', () => {
    const between = (min: number, max: number) =>
      fc.integer({ min: 100 * min, max: 100 * max }).map((hundredths) => hundredths / 100);
    const factors = fc.record({
      start: fc.constant(1),
      kappa: between(0.2, 40),
      theta: between(0, 3),
      omega: between(0.2, 25),
      alpha: fc.constantFrom(0, 0.5, 1),
      beta: fc.constantFrom(0, 1),
      rho: between(-1, 1).map((rho) => 0.99 * rho),
      delta: between(0, 10),
      sigma: between(0.5, 1.5),
    });
    const property = fc.property(factors, between(0, 30), between(0.25, 1), (factor, v, t) => {
      const u = complex(0.5, v);
      const [closed, solved] = [factorExponent(factor, u, t), integrateRiccati(factor, u, t)];
      for (const part of ['phi', 'psi'] as const) {
        const { re, im } = combine(1, closed[part], -1, solved[part]);
        expect(Math.hypot(re, im)).toBeLessThan(
          1e-6 * (1 + Math.hypot(solved[part].re, solved[part].im)),
        );
      }
    });
    fc.assert(property, { seed: 1, numRuns: 80 });
  });

  it.each([
    [-0.1, [20.115166, 21.085821]],
    [0.1, [19.886372, 19.00408]],
  ])("gives Figure 3's futures for δ = %d", (delta, expected) => {
    const model = { spot: 20, drift: 0, factors: [{ ...FIGURE_3, delta }] };
    expect(
      worstGap(
        [0.25, 1].map((t) => affineFuture(model, t)),
        expected,
      ),
    ).toBeLessThan(1e-6);
  });

  const expiries = standardCalendar.monthlyExpiriesAfter('2015-12-16', 8);
  const figure8 = expiries.map((date) =>
    affineFuture(FIGURE_8, daysBetween('2015-12-16', date) / 365),
  );

  it("gives Figure 8's futures", () => {
    const expected = [18.34, 18.65, 18.94, 19.26, 19.5, 19.73, 20.01, 20.23];
    expect(worstGap(figure8, expected)).toBeLessThan(0.005);
  });

  it.skipIf(lacksRealData())("puts each of them within 0.22 of that day's settlement", () => {
    const settlements = expiries.map((expiry) => {
      const rows = readFileSync(realData(`history/vx/VX_${expiry}.csv`), 'utf8').split('\n');
      return Number(rows.find((row) => row.startsWith('2015-12-16'))!.split(',')[6]);
    });
    expect(worstGap(figure8, settlements)).toBeLessThan(0.22);
  });

  it.each([
    { kappa: 2, delta: -3 },
    { kappa: 1, delta: -0.1 },
  ])('has an infinite future once the mean explodes, with %j', (change) => {
    const factor = { ...FAST, omega: 4, ...change };
    const solved = (t: number) => integrateRiccati(factor, complex(1), t).psi.re;
    const dates = [0.1, 0.2, 0.3, 0.4, 0.8, 1.2, 1.6, 3.2];
    const infinite = dates.map((t) => affineFuture(modelOf(factor), t) === Infinity);
    expect(infinite).toEqual(dates.map((t) => !(Math.abs(solved(t)) < 1e6)));
    expect([infinite[0], infinite[7]]).toEqual([false, true]);
    expect(futureExponent(factor, 0.2).psi).toBeCloseTo(solved(0.2), 8);
  });
});

describe('affine VIX options', () => {
  it("gives Heston's published price", () => {
    // Fang and Oosterlee (2008): a one-year call at the money of 100 is worth 5.785155450.
    const heston = { ...VARIANCE, start: 0.0175, kappa: 1.5768, theta: 0.0398, omega: 0.5751 };
    const model = { spot: 100, drift: 0, factors: [{ ...heston, rho: -0.5711, delta: 0 }] };
    expect(100 * fourierTimeValues(model, 1, [1])[0]).toBeCloseTo(5.78515545, 5);
  });

  it("is Black's formula when α is zero", () => {
    const { sigma, rho, omega, kappa } = GAUSSIAN;
    const variance = integrate(
      (left) => {
        const exposure = (-omega * (1 - Math.exp(-kappa * left))) / kappa;
        return sigma ** 2 + 2 * rho * sigma * exposure + exposure ** 2;
      },
      0,
      0.3,
    );
    const expected = MONEYNESS.map((strike) => lognormalTimeValue(strike, variance));
    expect(worstGap(fourierTimeValues(modelOf(GAUSSIAN), 0.3, MONEYNESS), expected)).toBeLessThan(
      1e-8,
    );
  });

  it.each([
    ['one factor', modelOf(FAST)],
    ['three factors', modelOf(FAST, SLOW, GAUSSIAN)],
    ['a factor that is mostly near zero', modelOf({ ...FAST, kappa: 35, omega: 25, delta: 0.5 })],
    ['a shifted factor', modelOf({ ...FAST, alpha: 2, beta: 0.4, omega: 2, sigma: 0.6 })],
  ])('agrees with a simulation, for %s', (_, model) => {
    const paths = new AffinePaths(model, { paths: 100_000, seed: 1 });
    const levels = new Float64Array(100_000);
    paths.advanceTo(0.08);
    paths.price({ t: 0.08 }, levels);
    const forward = affineFuture(model, 0.08);
    expect(levels.reduce((sum, level) => sum + level) / levels.length / forward).toBeCloseTo(1, 2);
    const estimates = estimateTimeValues(
      levels.map((level) => level / forward),
      MONEYNESS,
    );
    expectAgreement(estimates, fourierTimeValues(model, 0.08, MONEYNESS));
  });
});

describe('affine VXX options', () => {
  const t = 40 / 365;
  const request = { smiles: [{ t, moneyness: MONEYNESS }], paths: 60_000, seed: 1 };
  const simulate = (model: AffineModel) =>
    simulateEtp(new AffinePaths(model, request), MARKET.holdings, request)[0];

  it('have the smile of VIX options as ω goes to zero, which is the map of order zero', () => {
    const model = modelOf({ ...FAST, omega: 0.001 });
    expectAgreement(simulate(model), fourierTimeValues(model, t, MONEYNESS));
  });

  it('are close to the lognormal approximation when α is zero', () => {
    const variance = lognormalEtpVariance(GAUSSIAN, MARKET.holdings, t);
    expectAgreement(
      simulate(modelOf(GAUSSIAN)),
      MONEYNESS.map((strike) => lognormalTimeValue(strike, variance)),
    );
  });

  it('have a lognormal variance that is the integral of their equation 25', () => {
    const { sigma, rho, omega, kappa, delta } = GAUSSIAN;
    const rate = (at: number) => {
      const { legs } = MARKET.holdings.find(({ to }) => at < to)!;
      const gamma = legs.reduce(
        (sum, leg) => sum + leg.weight * Math.exp(-kappa * (leg.t - at)),
        0,
      );
      const exposure = ((omega * delta) / kappa) * (gamma - 1);
      return sigma ** 2 + 2 * rho * sigma * exposure + exposure ** 2;
    };
    const expected = integrate(rate, 0, 0.2, 50_000);
    expect(lognormalEtpVariance(GAUSSIAN, MARKET.holdings, 0.2)).toBeCloseTo(expected, 6);
  });

  it('have a first-order variance and skew whose errors are of second order in ω', () => {
    const { legs } = MARKET.holdings[0];
    const errors = (omega: number) => {
      const factor = { ...FAST, omega, rho: 0.6, alpha: 1.5, beta: 0.2, sigma: 0.7 };
      const model = modelOf(factor);
      // The exact coefficients of their equation 10.
      const values = legs.map((leg) => leg.weight * affineFuture(model, leg.t));
      const psi = legs.reduce(
        (sum, leg, i) => sum + values[i] * futureExponent(factor, leg.t).psi,
        0,
      );
      const exposure = (omega * psi) / values.reduce((sum, value) => sum + value);
      const size = 0.7 ** 2 + 2 * 0.6 * 0.7 * exposure + exposure ** 2;
      const { variance, skew } = firstOrderEtp(model, legs, 0);
      return [
        variance - size * (1.5 * factor.start + 0.2),
        skew - (0.7 * 0.6 + exposure) / Math.sqrt(size),
      ];
    };
    const [coarse, fine] = [errors(0.02), errors(0.01)];
    expect(coarse[0] / fine[0]).toBeCloseTo(4, 1);
    expect(coarse[1] / fine[1]).toBeCloseTo(4, 1);
  });
});

describe('affine calibration', () => {
  const marketOf = (model: AffineModel) =>
    marketFrom(
      {
        future: ({ t }) => affineFuture(model, t),
        vixSmile: ({ t }, moneyness) => fourierTimeValues(model, t, moneyness),
      },
      6,
    );

  it('recovers the parameters of one factor', () => {
    const { parameters } = affine(1)(marketOf(modelOf(FAST))) as CalibratedModel;
    for (const [name, value] of Object.entries(FAST))
      expect(parameters[name]).toBeCloseTo(value, 1);
  });

  it.each([
    [1, modelOf(FAST)],
    [2, modelOf(FAST, SLOW)],
    [3, modelOf(FAST, SLOW, { ...SLOW, kappa: 25, omega: 3, rho: 0.3 })],
  ])('recovers prices that %d factors made', (count, model) => {
    const market = marketOf(model);
    const errors = repricingErrors(affine(count)(market) as CalibratedModel, market);
    expect(errors.future).toBeLessThan(0.01);
    expect(errors.timeValue).toBeLessThan(2e-4);
  });

  it('says when a fit stops at the limit of its search, and only then', () => {
    const remarksOn = (factor) => (affine(1)(marketOf(modelOf(factor))) as CalibratedModel).remarks;
    expect(remarksOn(FAST)).toEqual([]);
    expect(remarksOn({ ...FAST, kappa: 70, omega: 45, delta: 0.5 }).join()).toMatch(
      /stops at the limit/,
    );
  });

  it('recovers prices that the lognormal form made', () => {
    const market = marketOf(modelOf(GAUSSIAN));
    const errors = repricingErrors(affineLognormal(market), market);
    expect(errors.future).toBeLessThan(1e-4);
    expect(errors.timeValue).toBeLessThan(1e-5);
  });
});
