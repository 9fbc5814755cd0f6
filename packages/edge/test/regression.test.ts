import { solveSymmetric } from '@vixd/numerics';
import { expect, it } from 'vitest';
import { NormalEquations } from '../src/regression.ts';
import { SmileCurve } from '../src/smile-curve.ts';

it('takes observations out of a fit as a dense solution without them would', () => {
  const curve = new SmileCurve(20, 0.3, [12, 40]);
  const { size } = curve;
  const quotes = Array.from({ length: 29 }, (_, i) => [
    {
      ...curve.at(12 + i, { ofForward: Math.cos(i), ofDiscount: 0.1 }),
      value: Math.sin(i),
      noise: 0.1,
    },
    { columns: [0, 1], weights: [1, 8 - i], value: Math.cos(3 * i), noise: 0.5 },
  ]);
  const all = [...curve.smoothness(), ...quotes.flat()];
  const dense = ({ columns, weights }) =>
    Array.from({ length: size }, (_, column) => weights[columns.indexOf(column)] ?? 0);
  const dot = (a, b) => a.reduce((sum, value, i) => sum + value * b[i], 0);

  for (const place of [0, 9, 27]) {
    const [matrix, rightSide] = [new Float64Array(size * size), new Float64Array(size)];
    for (const one of all.filter((other) => !quotes[place].includes(other))) {
      dense(one).forEach((weight, i, row) => {
        rightSide[i] += (weight * one.value) / one.noise ** 2;
        row.forEach((other, j) => (matrix[i * size + j] += (weight * other) / one.noise ** 2));
      });
    }
    const target = curve.at(12 + place, { ofForward: 0.4, ofDiscount: 2 });
    const row = dense(target);
    expect(new NormalEquations(size, all).solve().estimate(target, quotes[place])).toEqual({
      value: expect.closeTo(dot(row, solveSymmetric(matrix, rightSide)), 8),
      variance: expect.closeTo(dot(row, solveSymmetric(matrix, row)), 8),
    });
  }
});
