import { blackPrice, createRandom, findRoot, normalPdf } from '@vixd/numerics';
import { describe, expect, it } from 'vitest';
import { FAST_FACTORS, STANDARD_FACTORS, type TwoFactors } from '../src/bergomi/factors.ts';
import { bergomi } from '../src/bergomi/index.ts';
import { atTheMoneySkew, skewStickiness, volOfVol } from '../src/bergomi/index-formulas.ts';
import { FactorPaths } from '../src/bergomi/paths.ts';
import { meanSettlement, settlementTimeValues } from '../src/bergomi/quadrature.ts';
import { settlementOf, type SmileShape } from '../src/bergomi/settlement.ts';
import { instantaneousVol } from '../src/bergomi/volatility-profile.ts';
import type { CalibratedModel } from '../src/model.ts';
import { estimateTimeValues, simulateEtp } from '../src/etp-simulation.ts';
import { volOfTimeValue } from '../src/time-value.ts';
import { expectAgreement, integrate, MARKET, marketFrom, MONEYNESS } from './markets.ts';
import { repricingErrors, worstGap } from './markets.ts';

const SHAPE = { zeta: 1.2, gamma: 0.6, beta: 0.12 };
const CORRELATED = { nu: 2.276, theta: 0.328, k1: 10.54, k2: 1.64, rho12: -0.5 };
const WINDOW = 30 / 365;

/** VIX at `t` on a plain grid over both factors, straight from his definitions. */
function bruteForce({ nu, theta, k1, k2, rho12 }: TwoFactors, shape: SmileShape, t: number) {
  const { zeta, gamma, beta } = shape;
  const alpha = 1 / Math.sqrt((1 - theta) ** 2 + theta ** 2 + 2 * rho12 * theta * (1 - theta));
  const size = (2 * nu * alpha * zeta) / (1 - gamma + gamma * beta);
  const gathered = (k: number) => (1 - Math.exp(-k * t)) / k;
  const [sx, sy] = [Math.sqrt(gathered(2 * k1)), Math.sqrt(gathered(2 * k2))];
  const rho = (rho12 * gathered(k1 + k2)) / sx / sy;
  const vix = (u: number, v: number) => {
    const variance = (ahead: number) => {
      const [a, b] = [(1 - theta) * Math.exp(-k1 * ahead) * sx, theta * Math.exp(-k2 * ahead) * sy];
      const x = a * u + b * (rho * u + Math.sqrt(1 - rho * rho) * v);
      const lognormal = (w: number) =>
        Math.exp(w * x - (w * w * (a * a + b * b + 2 * rho * a * b)) / 2);
      return (1 - gamma) * lognormal(size) + gamma * lognormal(beta * size);
    };
    return Math.sqrt(integrate(variance, 0, WINDOW, 48) / WINDOW);
  };
  const grid: { value: number; weight: number }[] = [];
  for (let u = -7; u < 9; u += 0.04) {
    for (let v = -7; v < 8; v += 0.25) {
      grid.push({ value: vix(u, v), weight: normalPdf(u) * normalPdf(v) * 0.04 * 0.25 });
    }
  }
  return (payoff: (value: number) => number) =>
    grid.reduce((sum, { value, weight }) => sum + weight * payoff(value), 0);
}

describe("Bergomi's rotated quadrature", () => {
  it.each([
    ['standard', STANDARD_FACTORS, 0.1],
    ['fast', FAST_FACTORS, 0.5],
    ['correlated', CORRELATED, 0.25],
  ])('agrees with a plain grid over both %s factors', (_, factors, t) => {
    const mean = bruteForce(factors, SHAPE, t);
    const forward = mean((value) => value);
    const expected = MONEYNESS.map((k) =>
      mean((value) => Math.max((k < 1 ? -1 : 1) * (value / forward - k), 0)),
    );
    const settlement = settlementOf('variance', factors, t, SHAPE);
    expect(Math.abs(meanSettlement(settlement) / forward - 1)).toBeLessThan(2e-4);
    expect(worstGap(settlementTimeValues(settlement, MONEYNESS), expected)).toBeLessThan(1e-5);
  });

  it('gives the two Black prices that the variant on futures reduces to', () => {
    const { zeta, gamma, beta } = SHAPE;
    const oneFactor = { nu: 0.7, theta: 0, k1: 0, k2: 1, rho12: 0 };
    const loud = (0.7 * zeta * Math.sqrt(0.3)) / (1 - gamma + gamma * beta);
    const parts = (x: number) => [
      (1 - gamma) * Math.exp(loud * x - loud ** 2 / 2),
      gamma * Math.exp(beta * loud * x - (beta * loud) ** 2 / 2),
    ];
    // Both parts rise with one shock, so an option on their sum splits into one on each.
    const expected = MONEYNESS.map((k) => {
      const x = findRoot((z) => parts(z)[0] + parts(z)[1] - k, { lower: -9, upper: 9 })!;
      const option = { t: 1, right: k < 1 ? 'P' : 'C' } as const;
      return (
        blackPrice({ ...option, forward: 1 - gamma, strike: parts(x)[0], vol: loud }) +
        blackPrice({ ...option, forward: gamma, strike: parts(x)[1], vol: beta * loud })
      );
    });
    const values = settlementTimeValues(settlementOf('future', oneFactor, 0.3, SHAPE), MONEYNESS);
    expect(worstGap(values, expected)).toBeLessThan(1e-7);
  });

  it('gives nothing for a put below the floor that a still exponential sets', () => {
    const settlement = settlementOf('future', STANDARD_FACTORS, 0.2, { ...SHAPE, beta: 0 });
    const [below, above] = settlementTimeValues(settlement, [0.59, 0.61]);
    expect(below).toBe(0);
    expect(above).toBeGreaterThan(0);
  });
});

describe("the distribution of a future's volatility", () => {
  it('integrates to the variance of a log contract on it', () => {
    const mean = bruteForce(FAST_FACTORS, SHAPE, 0.4);
    const logContract = 2 * Math.log(mean((value) => value)) - 2 * mean(Math.log);
    const settlement = settlementOf('variance', FAST_FACTORS, 0.4, SHAPE);
    const total = integrate((at) => instantaneousVol(settlement, at) ** 2, 0, 0.4, 200);
    expect(total / logContract).toBeCloseTo(1, 2);
  });
});

describe("Bergomi's formulas for the index", () => {
  const correlations = { x: -0.78, y: -0.33 };

  it('gives the volatility of volatility of his standard set', () => {
    const values = [1, 3, 12, 24].map((months) => volOfVol(STANDARD_FACTORS, months / 12));
    expect(worstGap(values, [1.437, 1.0497, 0.5606, 0.4394])).toBeLessThan(5e-5);
  });

  it('gives the skew of a simulated index when ν is small', () => {
    const factors = { ...STANDARD_FACTORS, nu: 0.15 };
    const [t, vol, steps, paths] = [0.5, 0.2, 50, 20_000];
    const size = (2 * factors.nu) / Math.hypot(1 - factors.theta, factors.theta);
    const dt = t / steps;
    const own = 1 - correlations.x ** 2 - correlations.y ** 2;
    const { normal } = createRandom(1);
    // The same draws with no volatility of volatility take the noise out of the slope.
    const smileSlope = (shocks: Float64Array, scale: number) => {
      const prices = [0, 0];
      for (let path = 0; path < paths; path++) {
        let [x, y, log, rest] = [0, 0, 0, 0];
        for (let step = 0; step < steps; step++) {
          const [a, b] = [shocks[2 * (path * steps + step)], shocks[2 * (path * steps + step) + 1]];
          const variance =
            vol * vol * Math.exp(scale * ((1 - factors.theta) * x + factors.theta * y));
          log += Math.sqrt(variance) * (correlations.x * a + correlations.y * b);
          log -= ((1 - own) * variance * dt) / 2;
          rest += own * variance * dt;
          x = (x + a * Math.exp((factors.k1 * dt) / 2)) * Math.exp(-factors.k1 * dt);
          y = (y + b * Math.exp((factors.k2 * dt) / 2)) * Math.exp(-factors.k2 * dt);
        }
        const option = { forward: Math.exp(log), t: 1, vol: Math.sqrt(rest) };
        prices[0] += blackPrice({ ...option, strike: Math.exp(-0.02), right: 'C' }) / paths;
        prices[1] += blackPrice({ ...option, strike: Math.exp(0.02), right: 'C' }) / paths;
      }
      const low = volOfTimeValue(prices[0] - 1 + Math.exp(-0.02), Math.exp(-0.02), t)!;
      return (volOfTimeValue(prices[1], Math.exp(0.02), t)! - low) / 0.04;
    };
    const shocks = new Float64Array(2 * paths * steps).map(() => normal() * Math.sqrt(dt));
    const simulated = (smileSlope(shocks, size) - smileSlope(shocks, -size)) / 2;
    expect(Math.abs(simulated / atTheMoneySkew(factors, correlations, t) - 1)).toBeLessThan(0.08);
  });

  it('has a skew stickiness of 2 when short, and 2 plus the slope of the skew in log time', () => {
    expect(skewStickiness(STANDARD_FACTORS, correlations, 1e-5)).toBeCloseTo(2, 4);
    const logSkew = (t: number) => Math.log(-atTheMoneySkew(STANDARD_FACTORS, correlations, t));
    for (const t of [0.1, 0.5, 2]) {
      const slope = (logSkew(t * Math.exp(1e-4)) - logSkew(t * Math.exp(-1e-4))) / 2e-4;
      expect(skewStickiness(STANDARD_FACTORS, correlations, t)).toBeCloseTo(2 + slope, 6);
    }
  });
});

describe.each(['variance', 'future'] as const)('the %s variant', (variant) => {
  const settlementAt = (t: number) =>
    settlementOf(variant, STANDARD_FACTORS, t, { ...SHAPE, zeta: 0.9 - t, gamma: 0.8 - t });
  const market = marketFrom({
    future: ({ t }) => 18 + 9 * t,
    vixSmile: ({ t }, moneyness) => settlementTimeValues(settlementAt(t), moneyness),
  });
  const model = bergomi(variant, STANDARD_FACTORS)(market) as CalibratedModel;
  const curve = (name: string) =>
    model.curves.find((each) => each.name === name)!.points.map(({ value }) => value);

  it('recovers its own prices and smile parameters, with the futures exact', () => {
    const errors = repricingErrors(model, market);
    expect(errors.future).toBeLessThan(1e-12);
    expect(errors.timeValue).toBeLessThan(1e-6);
    expect(
      worstGap(
        curve('zeta'),
        market.smiles.map(({ t }) => 0.9 - t),
      ),
    ).toBeLessThan(1e-3);
    expect(
      worstGap(
        curve('gamma'),
        market.smiles.map(({ t }) => 0.8 - t),
      ),
    ).toBeLessThan(1e-3);
  });

  if (variant === 'variance') {
    it('has the variance swaps that a strip of options replicates', () => {
      const smile = market.smiles[1];
      const logStrikes = Array.from({ length: 2000 }, (_, i) => -2 + (i + 0.5) * 0.005);
      const values = model.vixSmile(smile, logStrikes.map(Math.exp));
      const strip = values.reduce(
        (sum, value, i) => sum + 0.005 * Math.exp(logStrikes[i]) * value,
        0,
      );
      expect(curve('logSwapVol')[1]).toBeCloseTo(smile.forward * Math.sqrt(1 + 2 * strip), 2);
    });
  }

  it("simulates the quadrature's VIX smile, for an ETP that holds one future to its end", () => {
    const future = market.futures[1];
    const settlement = settlementAt(future.t);
    const scaled = { settlement, level: future.forward / meanSettlement(settlement) };
    const request = { smiles: [{ t: future.t, moneyness: MONEYNESS }], paths: 100_000, seed: 1 };
    const holdings = [0, 1, 2, 3].map((quarter) => ({
      from: (quarter / 4) * future.t,
      to: ((quarter + 1) / 4) * future.t,
      legs: [{ ...future, weight: 1 }],
    }));
    const paths = new FactorPaths(STANDARD_FACTORS, () => scaled, request);
    const [estimates] = simulateEtp(paths, holdings, request);
    expectAgreement(estimates, settlementTimeValues(settlement, MONEYNESS));
  });

  it('simulates futures that keep their means on the way', () => {
    const future = market.futures[2];
    const settlement = settlementAt(future.t);
    const scaled = { settlement, level: future.forward / meanSettlement(settlement) };
    const paths = new FactorPaths(STANDARD_FACTORS, () => scaled, { paths: 200_000, seed: 2 });
    const prices = new Float64Array(200_000);
    for (const share of [0.01, 0.3, 0.7]) {
      paths.advanceTo(share * future.t);
      paths.price(future, prices);
      const mean = prices.reduce((sum, price) => sum + price) / prices.length;
      const spread = Math.sqrt(prices.reduce((sum, price) => sum + (price - mean) ** 2, 0));
      expect(Math.abs(mean - future.forward)).toBeLessThan((4 * spread) / prices.length + 0.002);
    }
  });
});

describe("Bergomi's VXX", () => {
  it('agrees with a plain simulation of lognormal futures and the roll', () => {
    const { nu, theta, k1, k2 } = STANDARD_FACTORS;
    const size = (0.6 * nu) / Math.hypot(1 - theta, theta);
    const { normal } = createRandom(3);
    const holdings = MARKET.holdings.slice(0, 30);
    const notes = new Float64Array(20_000).map(() => {
      const prices = new Map(MARKET.futures.slice(0, 3).map((f) => [f.t, f.forward]));
      const basket = (legs: { t: number; weight: number }[]) =>
        legs.reduce((sum, { t, weight }) => sum + weight * prices.get(t)!, 0);
      return holdings.reduce((etp, { from, to, legs }) => {
        const cost = basket(legs);
        const [u, v, root] = [normal(), normal(), size * Math.sqrt(to - from)];
        for (const [t, price] of prices) {
          const left = t - (from + to) / 2;
          const [a, b] = [
            root * (1 - theta) * Math.exp(-k1 * left),
            root * theta * Math.exp(-k2 * left),
          ];
          prices.set(t, price * Math.exp(a * u + b * v - (a * a + b * b) / 2));
        }
        return (etp * basket(legs)) / cost;
      }, 1);
    });
    const flat = { zeta: 0.6, gamma: 0, beta: 0 };
    const request = {
      smiles: [{ t: holdings[29].to, moneyness: MONEYNESS }],
      paths: 200_000,
      seed: 1,
    };
    const paths = new FactorPaths(
      STANDARD_FACTORS,
      ({ t, forward }) => ({
        settlement: settlementOf('future', STANDARD_FACTORS, t, flat),
        level: forward,
      }),
      request,
    );
    const [estimates] = simulateEtp(paths, holdings, request);
    expectAgreement(
      estimateTimeValues(notes, MONEYNESS),
      estimates.map(({ mean }) => mean),
    );
  });
});
