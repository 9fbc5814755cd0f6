/** Slow, plain methods that share no code with the models. */
import { blackImpliedVol, createRandom } from '@vixd/numerics';
import { expect } from 'vitest';
import { Noise } from '../src/joint/noise.ts';
import { VarianceCurve } from '../src/variance-curve.ts';

export const WINDOW = 30 / 365;
/** The effort of every published price. */
export const FINE = { isFine: true, noise: new Noise({ paths: 8192, steps: 128, seed: 3 }) };

export const flat = (variance: number) => new VarianceCurve([{ to: 1, variance }]);

export function vols(timeValues: number[], moneyness: number[], t: number): number[] {
  return timeValues.map((price, i) => {
    const strike = moneyness[i];
    return blackImpliedVol({ price, forward: 1, strike, t, right: strike < 1 ? 'P' : 'C' }).vol!;
  });
}

export const mean = (values: ArrayLike<number>) =>
  Array.from(values).reduce((sum, value) => sum + value, 0) / values.length;

/** One path's outcome at a time, each from the draws that it asks for. */
export function sample<T>(
  count: number,
  path: (random: ReturnType<typeof createRandom>) => T,
): T[] {
  const random = createRandom(7);
  return Array.from({ length: count }, () => path(random));
}

/** Each time value is within four standard errors of the sample's, and `slack` of itself. */
export function expectSmile(
  timeValues: number[],
  moneyness: number[],
  levels: number[],
  slack = 0.02,
) {
  const forward = mean(levels);
  moneyness.forEach((strike, i) => {
    const payoffs = levels.map((level) =>
      Math.max((strike < 1 ? -1 : 1) * (level / forward - strike), 0),
    );
    const expected = mean(payoffs);
    const error = Math.sqrt(mean(payoffs.map((one) => (one - expected) ** 2)) / levels.length);
    expect(error, `the noise at ${strike}`).toBeLessThan(0.06 * expected);
    expect(Math.abs(timeValues[i] - expected), `at ${strike}`).toBeLessThan(
      4 * error + slack * expected,
    );
  });
}

/** A future starts at the model's price, has no drift, and ends with the law of VIX. */
export function expectSoundFutures(dynamics, t: number) {
  const [law] = dynamics.vixLaws([t], FINE);
  const paths = dynamics.futuresPaths({ paths: 40_000, seed: 5, smiles: [] });
  const prices = new Float64Array(40_000);
  for (let step = 0; step <= 30; step++) {
    if (step > 0) paths.advanceTo((t * step) / 30);
    if (step % 15 !== 0) continue;
    paths.price({ t }, prices);
    expect(Math.abs(mean(prices) / law.future - 1)).toBeLessThan(0.008);
  }
  expectSmile(law.timeValues([0.9, 1, 1.3]), [0.9, 1, 1.3], [...prices], 0.03);
}
