import { localVolAt, LocalVolSolver } from '@vixd/local-vol';
import { blackPrice, createRandom, normalCdf } from '@vixd/numerics';
import { beforeAll, describe, expect, it } from 'vitest';
import { marketStateOf, priceProduct, riskConfigSchema } from '../src/index.ts';
import { CalendarSpread } from '../src/pricing/calendar-spread.ts';
import { EtpBarrier } from '../src/pricing/etp-barrier.ts';
import { APRIL, assess, MARCH, MAY, product, simulatedRecords, withJointModel } from './markets.ts';

let [records] = simulatedRecords();
const priced = (symbol, config = {}) =>
  priceProduct(product(symbol), {
    records,
    state: marketStateOf(records),
    config: riskConfigSchema.parse(config),
  });
const price = (symbol) => priced(symbol).price;
const sliceOf = (expiry) => records['smiles:VIX'].slices.find((slice) => slice.expiry === expiry);

function meanAndError(values) {
  const mean = values.reduce((sum, value) => sum + value, 0) / values.length;
  const squares = values.reduce((sum, value) => sum + (value - mean) ** 2, 0);
  return { mean, error: Math.sqrt(squares) / values.length };
}

/**
 * Paths of the published diffusion, by small Euler steps in the logarithm. Each keeps its chance of
 * not having touched each barrier between steps, from the Brownian bridge.
 */
function simulateIndex(years, barriers, { paths, steps }) {
  const { spot, slabs, points, meanReversion } = records['local-vol:VIX'];
  const random = createRandom(7);
  const dt = years / steps;
  const schedule = Array.from({ length: steps }, (_, step) => ({
    slab: slabs.find(({ to }) => to > (step + 0.5) * dt),
    theta: points.find(({ t }) => t > (step + 0.5) * dt).theta,
  }));
  return Array.from({ length: paths }, () => {
    let level = spot;
    const survival = barriers.map(() => 1);
    for (const { slab, theta } of schedule) {
      const variance = localVolAt(slab, level) ** 2 * dt;
      const drift = meanReversion * (theta / level - 1) * dt - variance / 2;
      const next = level * Math.exp(drift + Math.sqrt(variance) * random.normal());
      barriers.forEach((barrier, index) => {
        const apart = Math.log(barrier / level) * Math.log(barrier / next);
        survival[index] *= apart <= 0 ? 0 : -Math.expm1((-2 * apart) / variance);
      });
      level = next;
    }
    return { level, survival };
  });
}

describe('under the local vol-of-vol model', () => {
  const barriers = [30, 14];
  let paths;
  beforeAll(() => {
    paths = simulateIndex(sliceOf(APRIL).t, barriers, { paths: 40_000, steps: 300 });
  });
  const agrees = (symbol, payoff) => {
    const { mean, error } = meanAndError(paths.map(payoff));
    const simulated = sliceOf(APRIL).discount * mean;
    expect(error).toBeLessThan(0.05 * simulated);
    expect(Math.abs(price(symbol) - simulated)).toBeLessThan(3 * error + 0.01 * simulated);
  };

  it.each([
    [18, 'C', 'up-out', 30],
    [18, 'C', 'up-in', 30],
    [20, 'P', 'up-out', 30],
    [18, 'C', 'down-out', 14],
    [18, 'C', 'down-in', 14],
    [18, 'P', 'down-in', 14],
    [18, 'P', 'down-out', 14],
  ])('the PDE and a simulation agree on %s%s %s at %s', (strike, right, style, barrier) => {
    agrees(`VIX:${APRIL}:${strike}${right}:${style}:${barrier}`, ({ level, survival }) => {
      const survived = survival[barriers.indexOf(barrier)];
      const payoff = Math.max(right === 'C' ? level - strike : strike - level, 0);
      return payoff * (style.endsWith('out') ? survived : 1 - survived);
    });
  });

  it('prices a digital as a simulation does, and as a tight call spread', () => {
    agrees(`VIX:${APRIL}:22.2C:digital`, ({ level }) => Number(level > 22.2));
    const spread = (price(`VIX:${APRIL}:22.19C`) - price(`VIX:${APRIL}:22.21C`)) / 0.02;
    expect(price(`VIX:${APRIL}:22.2C:digital`)).toBeCloseTo(spread, 5);
    const both = price(`VIX:${APRIL}:22C:digital`) + price(`VIX:${APRIL}:22P:digital`);
    expect(both).toBeCloseTo(sliceOf(APRIL).discount, 9);
  });

  it('prices any strike and expiry as a fine solution of the surface does', () => {
    const fine = new LocalVolSolver(records['local-vol:VIX'], { resolution: 'fine' });
    for (const strike of [13.3, 18.1, 26.7, 61]) {
      const option = priced(`VIX:2026-04-30:${strike}C`);
      const discount = sliceOf(APRIL).discount ** (option.t / sliceOf(APRIL).t);
      const exact = discount * fine.price({ strike, t: option.t, right: 'C' });
      expect(Math.abs(option.price - exact)).toBeLessThan(0.004);
    }
  });

  it('makes a knock-in and its knock-out the plain option, risks and scenarios too', () => {
    const plain = `VIX:${APRIL}:18C`;
    const risk = assess(records, {
      [`${plain}:up-in:30`]: 1,
      [`${plain}:up-out:30`]: 1,
      [plain]: -1,
    });
    expect(risk.value).toBeCloseTo(0, 9);
    expect(Math.abs(risk.netDelta) + Math.abs(risk.gamma) + Math.abs(risk.vega)).toBeLessThan(0.1);
    expect(Math.max(...risk.scenarios.grid.profits.flat().map(Math.abs))).toBeLessThan(1e-9);
  });

  it('loses the whole knock-out when a scenario takes the index through its barrier', () => {
    const risk = assess(records, { [`VIX:${APRIL}:18C:up-out:30`]: 1 });
    expect(risk.scenarios.named[0]).toMatchObject({ name: '2018-02-05', profit: -risk.value });
  });

  it('does not revive an option that is through its barrier', () => {
    const risk = assess(records, { [`VIX:${APRIL}:18C:down-out:17`]: 1 });
    expect(new Set([risk.value, risk.netDelta, ...risk.scenarios.grid.profits.flat()])).toEqual(
      new Set([0]),
    );
    expect(price(`VIX:${APRIL}:18C:down-in:17`)).toBeCloseTo(price(`VIX:${APRIL}:18C`), 12);
  });

  it('is the plain option when the barrier is out of reach', () => {
    expect(price(`VIX:${MARCH}:17P:up-out:900`)).toBeCloseTo(price(`VIX:${MARCH}:17P`), 4);
  });
});

describe('on lognormal paths', () => {
  const [count, years, vol] = [32_768, 0.25, 0.6];
  const random = createRandom(3);
  const walk = (from, deviation) =>
    from.map((x) => x + deviation * random.normal() - deviation ** 2 / 2);

  it.each([
    [26, 1],
    [26, 1.37],
    [29.5, 1],
    [29.95, 1],
  ])('an ETP barrier at %s has the closed-form price at a stretch of %s', (level, stretch) => {
    const step = vol * Math.sqrt(years / 64);
    const logReturns = [walk(new Float64Array(count), step)];
    while (logReturns.length < 64) logReturns.push(walk(logReturns.at(-1), step));
    const elapsed = logReturns.map((_, done) => (done + 1) / 64);
    const paths = {
      logReturns,
      elapsed,
      stepDeviations: logReturns.map(() => step),
      carry: 0,
      batches: 32,
    };
    const barrier = new EtpBarrier(product(`VXX:2026-06-05:30C:down-out:${level}`), paths);
    const { mean, standardError } = barrier.survivingShare({ spot: 30, forward: 30, stretch });

    // By reflection, with no drift the knock-in is S/H calls on a forward of H²/S (Merton 1973).
    const call = (forward) =>
      blackPrice({ forward, strike: 30, t: years, vol: vol * stretch, right: 'C' });
    const exact = 1 - ((30 / level) * call(level ** 2 / 30)) / call(30);
    expect(standardError).toBeLessThan(0.01);
    expect(Math.abs(mean - exact)).toBeLessThan(4 * standardError);
  });

  it.each([1, 0.62])("a spread option has Margrabe's price at a stretch of %s", (stretch) => {
    const common = walk(new Float64Array(count), 0.3);
    const paths = { near: walk(common, 0.2), far: walk(common, 0.1), batches: 32 };
    const spread = new CalendarSpread(product(`VIX:${APRIL}/${MAY}:0C`), paths);
    const { mean, standardError } = spread.expectedPayoff({ near: 18, far: 19, stretch });
    const deviation = stretch * Math.hypot(0.2, 0.1);
    const d1 = Math.log(19 / 18) / deviation + deviation / 2;
    const exact = 19 * normalCdf(d1) - 18 * normalCdf(d1 - deviation);
    expect(Math.abs(mean - exact)).toBeLessThan(4 * standardError);
  });
});

describe('under the joint model', () => {
  const [barrier, spread] = ['VXX:2026-04-17:30C:up-out:48', `VIX:${APRIL}/${MAY}:1`];
  beforeAll(async () => {
    records = await withJointModel(records);
  });

  it('makes a VXX knock-in and its knock-out the plain option', () => {
    const [out, knockIn] = [priced(barrier), priced(barrier.replace('out', 'in'))];
    expect(out.price + knockIn.price).toBeCloseTo(out.plainPrice, 9);
    expect(Math.min(out.price, knockIn.price)).toBeGreaterThan(0.2 * out.plainPrice);
  });

  it.each([0.05, 0.3])(
    'prices a VXX knock-out %s above its barrier at that distance',
    (distance) => {
      // Struck at its barrier, the call is a share that is sold at the barrier, less a loan.
      const { spot } = records['local-vol:VXX'];
      const level = Number((spot - distance).toFixed(2));
      const { price, standardError } = priced(`VXX:2026-04-17:${level}C:down-out:${level}`);
      expect(Math.abs(price - (spot - level))).toBeLessThan(3 * standardError + 0.05 * distance);
    },
  );

  it('prices a VXX put that is struck at its barrier, up the skew, as a short share', () => {
    const { spot } = records['local-vol:VXX'];
    const { price, standardError, forward } = priced('VXX:2026-04-17:37P:up-out:37');
    // The share is bought back at the barrier or at expiry, so only its carry is in doubt.
    expect(price).toBeLessThan(37 - spot + 3 * standardError);
    expect(price).toBeGreaterThan((37 - forward) * sliceOf(APRIL).discount - 3 * standardError);
  });

  it("doubts a barrier that lies between VXX's price and the one that its options imply", () => {
    const level = Number((records['local-vol:VXX'].spot + 0.1).toFixed(2));
    const symbol = `VXX:2026-04-17:30P:up-out:${level}`;
    const state = marketStateOf(records);
    state.products.VXX.price = level + 0.1;
    const config = riskConfigSchema.parse({ paths: 1024 });
    const { reasons } = priceProduct(product(symbol), { records, state, config });
    expect(reasons.join()).toContain("lies between VXX's price");
    expect(priced(symbol).reasons.join()).not.toContain('lies between');
  });

  it('prices a VXX barrier near a simulation of its local volatility', () => {
    const { spot, slabs } = records['local-vol:VXX'];
    const { t, forward, plainPrice, price: joint } = priced(barrier);
    const random = createRandom(5);
    let [plain, surviving] = [0, 0];
    for (let path = 0; path < 20_000; path++) {
      let [level, highest] = [spot, spot];
      for (let step = 0.5; step < 400; step++) {
        const deviation =
          localVolAt(
            slabs.find(({ to }) => to > (t * step) / 400),
            level,
          ) * Math.sqrt(t / 400);
        level *=
          (forward / spot) ** (1 / 400) * Math.exp(deviation * (random.normal() - deviation / 2));
        highest = Math.max(highest, level);
      }
      plain += Math.max(level - 30, 0);
      if (highest < 48) surviving += Math.max(level - 30, 0);
    }
    expect(Math.abs(joint / plainPrice - surviving / plain)).toBeLessThan(0.06);
  });

  it('keeps put-call parity on a calendar spread, in price and in delta', () => {
    const risk = assess(records, { [`${spread}C`]: 10, [`${spread}P`]: -10 });
    const [near, far] = [APRIL, MAY].map((date) =>
      risk.delta.find(({ expiry }) => expiry === date),
    );
    const size = 1000 * sliceOf(APRIL).discount;
    expect(risk.value).toBeCloseTo(size * (far.forward - near.forward - 1), 3);
    expect([near.dollarsPerPoint, far.dollarsPerPoint]).toEqual([
      expect.closeTo(-size, 3),
      expect.closeTo(size, 3),
    ]);
  });

  it.each([barrier, `${spread}C`])(
    'gives %s a standard error that covers its spread over seeds',
    (symbol) => {
      const runs = Array.from({ length: 12 }, (_, seed) => priced(symbol, { seed, paths: 4096 }));
      const scatter = meanAndError(runs.map((run) => run.price)).error * Math.sqrt(runs.length);
      const stated = meanAndError(runs.map((run) => run.standardError)).mean;
      expect(scatter / stated).toBeGreaterThan(0.35);
      expect(scatter / stated).toBeLessThan(1.6);
    },
  );

  it('doubts a spread whose nearer future has no options', async () => {
    const smiles = records['smiles:VIX'];
    const slices = smiles.slices.filter(({ expiry }) => expiry > MARCH);
    const lacking = await withJointModel({ ...records, 'smiles:VIX': { ...smiles, slices } });
    const [state, config] = [marketStateOf(lacking), riskConfigSchema.parse({ paths: 4096 })];
    const [early, late] = [`VIX:${MARCH}/${APRIL}:1C`, `${spread}C`].map((symbol) =>
      priceProduct(product(symbol), { records: lacking, state, config }),
    );
    expect(early.status).toBe('degraded');
    expect(early.reasons.join()).toContain('nearer future has no fitted options');
    expect(early.notes.join()).not.toContain('mean reversion');
    expect(late.reasons.join()).not.toContain('nearer future');
  }, 60_000);

  it('refuses what the model does not cover, and doubts what it understates', () => {
    expect(priced('VXX:2026-12-18:30C:up-out:60').reason).toMatch(/joint model covers/);
    expect(priced(`VIX:2026-03-25/${APRIL}:1C`).reason).toMatch(/not a monthly future/);
    expect(priced(`VIX:${MARCH}/${MAY}:1C`).reasons.join()).toMatch(/understates/);
  });
});
