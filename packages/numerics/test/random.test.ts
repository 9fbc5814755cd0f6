import { describe, expect, it } from 'vitest';
import { createRandom, normalCdf } from '../src/index.ts';

const DRAWS = 2_000_000;
const draws = (draw: () => number, count = DRAWS) => new Float64Array(count).map(() => draw());

/** Pearson's statistic over equal bins of [0, 1], in standard deviations from its mean. */
function unevenness(values: Float64Array, bins = 500) {
  const counts = new Float64Array(bins);
  for (const value of values) counts[Math.floor(value * bins)]++;
  const expected = values.length / bins;
  const statistic = counts.reduce((sum, count) => sum + (count - expected) ** 2 / expected, 0);
  return Math.abs(statistic - (bins - 1)) / Math.sqrt(2 * (bins - 1));
}

describe('createRandom', () => {
  it('repeats for a seed, and differs between seeds', () => {
    const first = (seed: number) => [...draws(createRandom(seed).normal, 4)].join();
    expect(first(7)).toBe(first(7));
    expect(new Set([0, 1, -1, 0.5, 2 ** 32, 2 ** 32 + 1].map(first)).size).toBe(6);
  });

  it('fills an array with the same normals', () => {
    const filled = createRandom(4).fillNormal(new Float64Array(500));
    expect(filled).toEqual(draws(createRandom(4).normal, 500));
  });

  it('draws evenly, from the first draw of neighbouring seeds on', () => {
    expect(unevenness(draws(createRandom(1).uniform))).toBeLessThan(4);
    const firsts = new Float64Array(20_000).map((_, seed) => createRandom(seed).uniform());
    expect(unevenness(firsts)).toBeLessThan(4);
  });

  it('draws normals, in the body and in the tails', () => {
    const values = draws(createRandom(2).normal);
    expect(unevenness(values.map(normalCdf))).toBeLessThan(4);
    for (const level of [3, 3.5, 4]) {
      const expected = 2 * normalCdf(-level) * DRAWS;
      const beyond = values.filter((value) => Math.abs(value) > level).length;
      expect(Math.abs(beyond - expected)).toBeLessThan(4 * Math.sqrt(expected));
    }
  });

  it('draws normals that are independent of the one before', () => {
    const values = draws(createRandom(3).normal);
    const pairs = values.subarray(1).map((value, i) => normalCdf((value + values[i]) / Math.SQRT2));
    expect(unevenness(pairs)).toBeLessThan(4);
  });
});
