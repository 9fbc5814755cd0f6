import { blackPrice } from '@vixd/numerics';
import { describe, expect, it } from 'vitest';
import { affineDynamics } from '../src/affine-forward-variance/index.ts';
import { classicalKernel, roughKernel } from '../src/affine-forward-variance/kernels.ts';
import { ConvolutionRiccati } from '../src/affine-forward-variance/riccati.ts';
import { indexDynamics } from '../src/bergomi-spx/dynamics.ts';
import { complex } from '../src/complex.ts';
import { contKokholmDynamics } from '../src/cont-kokholm/dynamics.ts';
import { doubleMeanRevertingDynamics } from '../src/double-mean-reverting/dynamics.ts';
import { quinticDynamics } from '../src/quintic/dynamics.ts';
import { seppDynamics } from '../src/sepp/index.ts';
import { VarianceCurve } from '../src/variance-curve.ts';
import { integrate, worstGap } from './markets.ts';
import { FINE, flat, vols, WINDOW } from './references.ts';

const black = (strike: number, variance: number, forward = 1) =>
  blackPrice({ forward, strike, t: 1, vol: Math.sqrt(variance), right: strike < 1 ? 'P' : 'C' });

/** The mean over a Poisson number of jumps. */
function overJumps(expected: number, given: (jumps: number) => number) {
  let [sum, chance] = [0, Math.exp(-expected)];
  for (let jumps = 0; jumps < 30; chance *= expected / ++jumps) sum += chance * given(jumps);
  return sum;
}

function spxGap(dynamics, t: number, moneyness: number[], expected: number[]) {
  const [smile] = dynamics.spxSmiles([{ t, moneyness }], FINE);
  return worstGap(vols(smile, moneyness, t), vols(expected, moneyness, t));
}

describe("Heston's model, with v = 0.02, θ = 0.05, κ = 5, σ = 0.9 and ρ = -0.7", () => {
  const curve = {
    mean: (from, to) => 0.05 - (0.03 * (Math.exp(-5 * from) - Math.exp(-5 * to))) / 5 / (to - from),
  };
  const sepp = { v0: 0.4, kappa: 5, epsilon: 0.9 / Math.sqrt(0.05), eta: 1, gamma: 0, rho: -0.7 };
  const double = { z1: 0.02, z2: 0.05, z3: 0.05, kappa: 5, c: 1, eta1: 0.9, eta2: 0, alpha: 0.5 };
  // The tolerances are in volatility. The last model is simulated.
  const limits = [
    ['the classical kernel', affineDynamics(classicalKernel(0.9, 5), -0.7, curve), 2e-4, 0.006],
    ["Sepp's without jumps", seppDynamics(sepp, curve), 1e-5, 0.004],
    ['double Heston', doubleMeanRevertingDynamics({ ...double, rho1: -0.7, rho2: 0 }), 0.004, 0.03],
  ] as const;

  // From QuantLib 1.44's AnalyticHestonEngine.
  it.each(limits)('has the SPX smiles of %s', (_, dynamics, tolerance) => {
    const week = [0.00023948, 0.002251223, 0.007864379, 0.00100961, 8.007566e-5];
    const quarter = [0.002120071, 0.008730549, 0.03241143, 0.01024302, 0.001023769];
    expect(spxGap(dynamics, 7 / 365, [0.95, 0.98, 1, 1.02, 1.035], week)).toBeLessThan(tolerance);
    expect(spxGap(dynamics, 91 / 365, [0.8, 0.9, 1, 1.05, 1.12], quarter)).toBeLessThan(tolerance);
  });

  // By integrating the noncentral chi-squared density of the variance.
  it.each(limits)('has the VIX future and smile of %s', (_, dynamics, __, tolerance) => {
    const [t, moneyness] = [60 / 365, [0.7, 0.85, 1, 1.5, 2.2]];
    const expected = vols([0.0340455, 0.093409, 0.173626, 0.0468844, 0.00434506], moneyness, t);
    const [law] = dynamics.vixLaws([t], FINE);
    expect(Math.abs(law.future / 18.144235 - 1)).toBeLessThan(tolerance / 6);
    expect(worstGap(vols(law.timeValues(moneyness), moneyness, t), expected)).toBeLessThan(
      tolerance,
    );
  });
});

describe('rough Heston', () => {
  const grid = { t: 0.1, cells: 40, grading: 4, variance: () => 0.04 };

  it('has the moment that the power series of the fractional Riccati equation gives', () => {
    const riccati = new ConvolutionRiccati(roughKernel(0.3, 0.1), grid);
    const { re, im } = riccati.logMoment(complex(0.5, 4), complex(0), -0.7);
    expect(worstGap([re, im], [-0.0309759169, 0.0044471462])).toBeLessThan(2e-6);
  });

  it("gives VIX² the variance that Itô's isometry does", () => {
    // Γ(1.6) is 0.8935153.
    const exposure = (left) => (0.3 * ((left + WINDOW) ** 0.6 - left ** 0.6)) / 0.8935153 / WINDOW;
    const variance = integrate((left) => 0.04 * exposure(left) ** 2, 0, 0.1);
    const [law] = affineDynamics(roughKernel(0.3, 0.1), 0, flat(0.04)).vixLaws([0.1], FINE);
    const strikes = Array.from({ length: 2000 }, (_, i) => (i + 0.5) / 200);
    const strip = law.timeValues(strikes).reduce((sum, one, i) => sum + one * strikes[i] ** 2, 0);
    const fourthMoment = (law.future / 100) ** 4 * (1 + (12 * strip) / 200);
    expect((fourthMoment - 0.04 ** 2) / variance).toBeCloseTo(1, 1.5);
  });

  it('keeps VIX real on a curve that falls faster than the kernel', () => {
    const curve = new VarianceCurve([
      { to: 0.1, variance: 0.09 },
      { to: 1, variance: 0.02 },
    ]);
    const [{ future, timeValues }] = affineDynamics(classicalKernel(1, 2), 0, curve).vixLaws(
      [0.1],
      FINE,
    );
    const [put, call] = timeValues([0.5, 2]);
    expect(put).toBeGreaterThan(0);
    expect(call).toBeLessThan(0.5);
    expect(future).toBeGreaterThan(5);
    expect(future).toBeLessThan(100 * Math.sqrt(0.02));
  });
});

describe('the quintic model', () => {
  const terms = { lambdaX: 20, lambdaY: 2, theta: 0.7, rho: -0.7 };
  const curve = new VarianceCurve([
    { to: 0.05, variance: 0.02 },
    { to: 1, variance: 0.06 },
  ]);

  it("is Black's with a constant polynomial, between the strikes that are priced too", () => {
    const dynamics = quinticDynamics({ ...terms, alphas: [3, 0, 0, 0, 0, 0] }, curve);
    const moneyness = Array.from({ length: 60 }, (_, i) => 0.85 + i / 200);
    const expected = moneyness.map((strike) => black(strike, 0.004));
    expect(spxGap(dynamics, 0.1, moneyness, expected)).toBeLessThan(1e-3);
    expect(dynamics.vixLaws([0.1], FINE)[0].future).toBeCloseTo(100 * Math.sqrt(0.06), 5);
  });
});

describe("Cont and Kokholm's model", () => {
  const swaps = { omega: 1.5, k1: 8, k2: 0, lambda: 3.5, m: 0.5, delta: 0.3 };
  const dynamics = contKokholmDynamics(
    swaps,
    { rho: -0.5, tenors: [{ t: 0, b: -0.1 }] },
    flat(0.04),
  );

  it("is Merton's until the first VIX expiry", () => {
    const [t, moneyness] = [0.05, [0.88, 0.94, 1, 1.04]];
    const growth = Math.exp(-0.05 + 0.03 ** 2 / 2);
    const diffusion = 0.04 - 2 * 3.5 * (growth - 1 + 0.05);
    const expected = moneyness.map((strike) =>
      overJumps(3.5 * t, (jumps) => {
        const forward = growth ** jumps * Math.exp(-3.5 * t * (growth - 1));
        return black(strike, diffusion * t + jumps * 0.03 ** 2, forward);
      }),
    );
    expect(spxGap(dynamics, t, moneyness, expected)).toBeLessThan(0.006);
  });

  it('makes VIX a mixture of lognormals when jumps do not decay', () => {
    const [t, moneyness] = [0.2, [0.7, 1, 1.5, 2.5]];
    const diffused = (1.5 ** 2 * -Math.expm1(-16 * t)) / 16;
    const drift = diffused / 2 + 3.5 * t * Math.expm1(0.5 + 0.09 / 2);
    const varianceWith = (jumps) => (diffused + 0.09 * jumps) / 4;
    const meanWith = (jumps) => 20 * Math.exp((0.5 * jumps - drift + varianceWith(jumps)) / 2);
    const future = overJumps(3.5 * t, meanWith);
    const expected = moneyness.map((strike) =>
      overJumps(3.5 * t, (jumps) => black(strike, varianceWith(jumps), meanWith(jumps) / future)),
    );
    const [law] = dynamics.vixLaws([t], FINE);
    expect(law.future).toBeCloseTo(future, 8);
    expect(worstGap(law.timeValues(moneyness), expected)).toBeLessThan(1e-6);
  });
});

describe("Bergomi's S&P 500 smile, with the set on his slide", () => {
  const shapeOf = (nu: number, gamma: number) => {
    const factors = { nu, theta: 0.139, k1: 8.59, k2: 0.47, rho12: 0 };
    const model = { factors, front: { zeta: 1, gamma, beta: 0.15 }, shapes: [] };
    const dynamics = indexDynamics({ ...model, rhoS1: -0.55, rhoS2: -0.584 }, flat(0.03));
    const moneyness = [Math.exp(-0.03), 1, Math.exp(0.03)];
    const [smile] = dynamics.spxSmiles([{ t: 0.25, moneyness }], FINE);
    const [low, middle, high] = vols(smile, moneyness, 0.25);
    return { skew: (high - low) / 0.06, convexity: high + low - 2 * middle };
  };

  it('has the skew of his formula when the volatility of volatility is small', () => {
    const kernel = (x: number) => (x - 1 + Math.exp(-x)) / (x * x);
    const sum = -0.861 * 0.55 * kernel(8.59 / 4) - 0.139 * 0.584 * kernel(0.47 / 4);
    const formula = (0.5 * sum) / Math.hypot(0.861, 0.139);
    expect(Math.abs(shapeOf(0.5, 0).skew / formula - 1)).toBeLessThan(0.04);
  });

  it('loses skew and gains convexity from a smile of volatility of volatility, as he says', () => {
    const [without, smiling] = [shapeOf(1.5, 0), shapeOf(1.5, 0.6)];
    expect(smiling.skew).toBeGreaterThan(without.skew);
    expect(smiling.convexity).toBeGreaterThan(without.convexity);
  });
});
