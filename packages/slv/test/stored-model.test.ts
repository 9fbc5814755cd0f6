import { execFileSync } from 'node:child_process';
import { fileURLToPath } from 'node:url';
import { describe, expect, it } from 'vitest';
import { simulateJoint } from '../src/index.ts';
import { calibrate, fitMarkets, paperQuotes, simulatedQuotes } from './markets.ts';

const SCRIPT = fileURLToPath(new URL('../examples/simulate-model.mjs', import.meta.url));

function meanAndError(values: Float64Array, batches: number) {
  const size = values.length / batches;
  const means = Array.from({ length: batches }, (_, batch) =>
    values.subarray(batch * size, (batch + 1) * size).reduce((sum, value) => sum + value / size, 0),
  );
  const mean = means.reduce((sum, value) => sum + value) / batches;
  const squares = means.reduce((sum, value) => sum + (value - mean) ** 2, 0);
  return { mean, error: Math.sqrt(squares / (batches * (batches - 1))) };
}

describe('a script with none of our code', () => {
  it.each(['scaled', 'local-correlation'] as const)(
    'reprices a record of the %s form from its model',
    async (form) => {
      const slv = await calibrate(fitMarkets(simulatedQuotes('stressed', '2026-03-10T16:00Z')), {
        form,
        horizon: 0.11,
      });
      const output = execFileSync(process.execPath, [SCRIPT, '20000'], {
        input: JSON.stringify({ slv }),
        encoding: 'utf8',
      });
      const priced = JSON.parse(output);
      const published = [...slv.VIX.slices, ...slv.VXX.slices].flatMap((slice) => slice.quotes);
      expect(priced).toHaveLength(published.length);
      for (const { symbol, expiry, strike, right, price, error } of priced) {
        const slice = slv[symbol as 'VIX' | 'VXX'].slices.find(
          (candidate) => candidate.expiry === expiry,
        )!;
        const quote = slice.quotes.find(
          (other) => other.strike === strike && other.right === right,
        )!;
        expect(Math.abs(price + quote.earlyExercise - quote.model)).toBeLessThan(
          4 * Math.hypot(error, quote.standardError) + 0.002,
        );
      }
    },
  );
});

describe('paths of the stored model', async () => {
  const slv = await calibrate(fitMarkets(paperQuotes()));
  const model = slv.model!;
  const december = slv.VXX.slices[1];
  const times = [0, 0.0123, december.t, model.horizon];
  const paths = simulateJoint({ model, times, paths: 100_000, seed: 3 });

  it("start from today's prices", () => {
    expect(new Set(paths.future('2019-12-18', 0))).toEqual(new Set([16.15]));
    expect(paths.etpForward(0)).toBeCloseTo(19.22, 10);
    expect(paths.paths).toBe(100_096);
  });

  it('keep every future, and the ETP over its forward, a martingale', () => {
    for (const index of [1, 2, 3]) {
      const futures = model.futures.map(({ expiry, forward }) =>
        paths.future(expiry, index).map((price) => price / forward),
      );
      for (const values of [...futures, paths.etp(index)]) {
        const { mean, error } = meanAndError(values, paths.batches);
        expect(Math.abs(mean - 1)).toBeLessThan(4 * error);
      }
    }
  });

  it('give the published prices by a plain mean of payoffs, with no hedge', () => {
    const settled = slv.VIX.slices[1];
    const underlyings = [
      { slice: december, prices: paths.etp(2).map((level) => level * paths.etpForward(2)!) },
      { slice: settled, prices: paths.future(settled.expiry, 3) },
    ];
    for (const { slice, prices } of underlyings) {
      for (const { strike, model: published, earlyExercise } of slice.quotes) {
        const { mean, error } = meanAndError(
          prices.map((price) => slice.discount * Math.max(price - strike, 0)),
          paths.batches,
        );
        expect(Math.abs(mean + earlyExercise - published)).toBeLessThan(4 * error);
      }
    }
  });

  it('move the ETP exactly as its basket of contracts moves between two closes', () => {
    // At the close of 7 November, 8 of the roll's 25 business days remained.

    const weight = model.slabs.find(({ to }) => to >= 0.5 / 365)!.frontWeight;
    const later = simulateJoint({ model, times: [0.1 / 365, 0.5 / 365], paths: 128, seed: 1 });
    const basket = (index: number) =>
      later
        .future('2019-11-20', index)
        .map(
          (front, path) => weight * front + (1 - weight) * later.future('2019-12-18', index)[path],
        );
    expect(weight).toBe(8 / 25);

    later.etp(1).forEach((level, path) => {
      expect(level / later.etp(0)[path]).toBeCloseTo(basket(1)[path] / basket(0)[path], 5);
    });
  });

  it('refuse a time beyond the model, and a future that it lacks', () => {
    expect(() => simulateJoint({ model, times: [1], paths: 128, seed: 1 })).toThrow(RangeError);
    expect(() => paths.future('2019-11-27', 0)).toThrow('no future expiring 2019-11-27');
  });
});
