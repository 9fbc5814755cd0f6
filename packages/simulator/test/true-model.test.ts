import { standardCalendar as calendar, VX_FUTURE, yearsBetween } from '@vixd/market';
import { blackPrice, createRandom, gaussLegendre } from '@vixd/numerics';
import { describe, expect, it } from 'vitest';
import { exposureOf, type Leg } from '../src/exposure.ts';
import { FactorPath } from '../src/factor-path.ts';
import { EtpSchedule } from '../src/etp-schedule.ts';
import { heldFutures, listedProducts } from '../src/products.ts';
import { PutTable } from '../src/put-table.ts';
import { REGIME_TERMS, REGIMES } from '../src/regime.ts';

const STRIKES = [0.7, 0.85, 1, 1.2, 1.6, 2.2];

describe('a table of puts', () => {
  it.each([1 / 365, 0.1, 0.6])('matches the series over the number of jumps at t = %d', (t) => {
    const exposure = { variance: 0.3, jumpsPerYear: 6, meanJump: 0.2 };
    const expectedJumps = exposure.jumpsPerYear * t;
    const { nodes, weights } = gaussLegendre(400);
    // The sum of n exponential jumps has a gamma distribution.
    const series = (strike: number) => {
      const put = (jumps: number) => {
        const forward = Math.exp(jumps - (expectedJumps * 0.2) / 0.8);
        return blackPrice({ forward, strike, t, vol: Math.sqrt(0.3), right: 'P' });
      };
      return (
        nodes.reduce((sum, node, i) => {
          const size = 12 * (node + 1);
          let density = 0;
          for (let n = 1, term = expectedJumps; n < 40; term *= (expectedJumps * size) / n / ++n)
            density += term;
          return sum + 12 * weights[i] * density * Math.exp(-size) * put(0.2 * size);
        }, put(0)) * Math.exp(-expectedJumps)
      );
    };
    const table = new PutTable({ t, exposureAt: () => exposure });
    for (const strike of STRIKES) {
      expect(Math.abs(strike * table.at(1 / strike) - series(strike))).toBeLessThan(5e-4);
    }
  });

  it.each([
    ['P', 0.05],
    ['C', -0.03],
  ] as const)('matches a binomial tree for an American %s with no jumps', (right, drift) => {
    const [t, vol, rate, steps] = [0.4, 0.6, 0.06, 1000];
    const up = Math.exp(vol * Math.sqrt(t / steps));
    const odds = (Math.exp((drift * t) / steps) - 1 / up) / (up - 1 / up);
    const tree = (strike: number) => {
      const values = new Float64Array(steps + 2);
      for (let step = steps; step >= 0; step--) {
        for (let node = 0, spot = up ** -step; node <= step; node++, spot *= up * up) {
          const held =
            Math.exp((-rate * t) / steps) * (odds * values[node + 1] + (1 - odds) * values[node]);
          values[node] = Math.max(held, right === 'P' ? strike - spot : spot - strike);
        }
      }
      return values[0];
    };
    const exposureAt = () => ({ variance: vol * vol, jumpsPerYear: 0, meanJump: 0.2 });
    const table = new PutTable({ t, exposureAt, earlyExercise: { rate, drift, right } });
    for (const strike of STRIKES) {
      const moneyness = Math.exp(drift * t) / strike;
      const value = table.at(moneyness) + (right === 'C' ? moneyness - 1 : 0);
      const price = Math.exp(-rate * t) * strike * value;
      expect(Math.abs(price - tree(strike))).toBeLessThan(5e-4);
    }
  });
});

describe.each(REGIMES)('the %s model', (regime) => {
  it('prices VIX and every short-term product as one simulation of the futures and the roll does', () => {
    const { dynamics } = REGIME_TERMS[regime];
    const { fastSpeed, fastVol, slowSpeed, slowVol, jumpsPerYear, meanJump, slowJumpShare } =
      dynamics;
    const [etp] = listedProducts();
    const start = calendar.closeTime('2025-06-03');
    const curve = new FactorPath(REGIME_TERMS[regime], createRandom(1), start);
    const expiries = calendar.monthlyExpiriesAfter('2025-06-03', 3);
    const settles = expiries.map((expiry) => VX_FUTURE.settlesAt(expiry));
    const paths = 60_000;
    const futures = settles.map((time) => new Float64Array(paths).fill(curve.forward(time)));
    const notes = [1, 1.5, 2, -0.5, -1].map((leverage) => {
      return { leverage, levels: new Float64Array(paths).fill(1) };
    });
    const { normal, uniform } = createRandom(2);

    let date = '2025-06-03';
    for (; date < '2025-07-11'; date = calendar.nextTradingDay(date)) {
      const [from, to] = [
        calendar.closeTime(date),
        calendar.closeTime(calendar.nextTradingDay(date)),
      ];
      const years = yearsBetween(from, to);
      const held = heldFutures(calendar, etp, date);
      const legs = settles.map((time, i) => {
        const left = Math.max(yearsBetween((from + to) / 2, time), 0);
        const [fast, slow] = [Math.exp(-fastSpeed * left), Math.exp(-slowSpeed * left)];
        const jump = meanJump * ((1 - slowJumpShare) * fast + slowJumpShare * slow);
        const [a, b] = [fastVol * fast * Math.sqrt(years), slowVol * slow * Math.sqrt(years)];
        const drift = -(a * a + b * b) / 2 - (jumpsPerYear * years * jump) / (1 - jump);
        const weight = held.find(({ expiry }) => expiry === expiries[i])?.weight ?? 0;
        return { prices: futures[i], a, b, jump, drift, weight };
      });
      for (let path = 0; path < paths; path++) {
        const [u, v] = [normal(), normal()];
        let jumps = 0;
        for (let left = jumpsPerYear * years; (left += Math.log(uniform())) > 0;)
          jumps -= Math.log(uniform());
        let [cost, proceeds] = [0, 0];
        for (const { prices, a, b, jump, drift, weight } of legs) {
          cost += weight * prices[path];
          prices[path] *= Math.exp(drift + a * u + b * v + jump * jumps);
          proceeds += weight * prices[path];
        }
        for (const { leverage, levels } of notes) {
          levels[path] *= Math.max(1 + leverage * (proceeds / cost - 1), 0);
        }
      }
    }

    const end = calendar.closeTime(date);
    const t = yearsBetween(start, end);
    const schedule = new EtpSchedule(calendar, etp, '2025-06-03');
    const expectPrices = (
      levels: Float64Array,
      legsAt: (time: number) => Leg[],
      bias: number,
      leverage = 1,
    ) => {
      const exposureAt = (years: number) => {
        const time = start + (years / t) * (end - start);
        return exposureOf(legsAt(time), time, dynamics, 1);
      };
      const table = new PutTable({ t, exposureAt, leverage });
      const mean = (f: (level: number) => number) =>
        levels.reduce((sum, level) => sum + f(level), 0) / paths;
      for (const strike of STRIKES) {
        // The level, whose mean is 1, is the control variate.
        const put = (level: number) => Math.max(strike - level, 0);
        const slope = mean((level) => put(level) * (level - 1)) / mean((level) => (level - 1) ** 2);
        const hedged = (level: number) => put(level) - slope * (level - 1);
        const price = mean(hedged);
        const standardError = Math.sqrt(mean((level) => (hedged(level) - price) ** 2) / paths);
        expect(Math.abs(strike * table.at(1 / strike) - price)).toBeLessThan(
          3 * standardError + bias,
        );
      }
    };
    expectPrices(
      futures[1].map((price) => price / curve.forward(settles[1])),
      () => [{ settlesAt: settles[1], share: 1 }],
      2e-4,
    );
    // The table freezes the ETP's shares of value, which the simulation does not.
    // It also resets the leverage all the time, and not at each close.
    for (const { leverage, levels } of notes) {
      const bias = 1.5e-3 * Math.max(Math.abs(leverage), 1);
      expectPrices(levels, (time) => schedule.legsAt(time, curve), bias, leverage);
    }
  });
});
