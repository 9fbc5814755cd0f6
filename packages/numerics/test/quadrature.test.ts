import { describe, expect, it } from 'vitest';
import { gaussHalfNormal, gaussHermite, gaussLegendre, type QuadratureRule } from '../src/index.ts';

const moment = ({ nodes, weights }: QuadratureRule, power: number) =>
  nodes.reduce((sum, x, i) => sum + weights[i] * x ** power, 0);

/** E|Z|^p, by E|Z|^p = (p - 1) E|Z|^(p - 2). */
const absoluteMoment = (power: number): number =>
  power < 2 ? [1, Math.sqrt(2 / Math.PI)][power] : (power - 1) * absoluteMoment(power - 2);

describe.each([1, 2, 3, 8, 20])('a rule of %d nodes', (n) => {
  it('integrates each power below 2n over [-1, 1]', () => {
    for (let power = 0; power < 2 * n; power++) {
      expect(moment(gaussLegendre(n), power)).toBeCloseTo(power % 2 ? 0 : 2 / (power + 1), 13);
    }
  });

  it("gives each of the normal distribution's moments below 2n", () => {
    for (let power = 0; power < 2 * n; power++) {
      const size = absoluteMoment(power);
      expect(moment(gaussHermite(n), power) / size).toBeCloseTo(power % 2 ? 0 : 1, 12);
      expect(moment(gaussHalfNormal(n), power) / size).toBeCloseTo(1, 11);
    }
  });
});
