import { describe, expect, it } from 'vitest';
import { cholesky, findRoot, leastSquares, solveSymmetric } from '../src/index.ts';
import { TridiagonalSolver } from '../src/tridiagonal.ts';

const closeTo = (values: number[], digits = 12) => values.map((x) => expect.closeTo(x, digits));

describe('linear solves', () => {
  const matrix = [4, 12, -16, 12, 37, -43, -16, -43, 98];

  it('factors a positive definite matrix', () => {
    expect([...cholesky(matrix)!]).toEqual([2, 0, 0, 6, 1, 0, -8, 5, 3]);
  });

  it('solves a symmetric system', () => {
    expect([...solveSymmetric(matrix, [-20, -43, 192])!]).toEqual(closeTo([1, 2, 3]));
  });

  it('refuses a correlation of 0.75 with each of two independent factors', () => {
    expect(cholesky([1, 0, 0.75, 0, 1, 0.75, 0.75, 0.75, 1])).toBeUndefined();
  });

  it('solves a tridiagonal system in place', () => {
    const system = { lower: [0, 1, 2, 3], diagonal: [4, 5, 6, 7], upper: [-1, -2, -3, 0] };
    const values = Float64Array.of(2, 5, 10, 37);
    new TridiagonalSolver(values.length).factor(system).solve(values);
    expect([...values]).toEqual(closeTo([1, 2, 3, 4]));
  });
});

describe('findRoot', () => {
  it('converges to rounding error in far fewer steps than bisection', () => {
    let calls = 0;
    const root = findRoot((x) => (calls++, Math.cos(x) - x), { lower: 0, upper: 5 });
    expect(root).toBeCloseTo(0.7390851332151607, 15);
    expect(calls).toBeLessThan(15);
  });

  it('finds a jump, a flat root and a root at an end', () => {
    const search = { lower: -1, upper: 2, tolerance: 1e-12 };
    expect(findRoot((x) => Math.sign(x - 0.3), search)).toBeCloseTo(0.3, 11);
    expect(findRoot((x) => x ** 9, search)).toBeCloseTo(0, 11);
    expect(findRoot((x) => x - 2, search)).toBe(2);
  });

  it('gives nothing without a change of sign', () => {
    expect(findRoot((x) => x * x + 1, { lower: -1, upper: 1 })).toBeUndefined();
    expect(findRoot(Math.log, { lower: -1, upper: 2 })).toBeUndefined();
  });
});

describe('leastSquares', () => {
  const rosenbrock = ([x, y]: Float64Array) => [10 * (y - x * x), 1 - x];

  it("follows Rosenbrock's valley, with or without derivatives", () => {
    const jacobian = ([x]: Float64Array) => [
      [-20 * x, -1],
      [10, 0],
    ];
    for (const derivatives of [{}, { jacobian }]) {
      const fit = leastSquares({ residuals: rosenbrock, start: [-1.2, 1], ...derivatives });
      expect([...fit.parameters]).toEqual(closeTo([1, 1], 8));
      expect(fit.converged).toBe(true);
    }
  });

  it('finds the best point on a bound', () => {
    const fit = leastSquares({ residuals: rosenbrock, start: [-1.2, 1], upper: [0.5, 9] });
    expect([...fit.parameters]).toEqual(closeTo([0.5, 0.25], 6));
  });

  it('matches the closed form of a regression with residuals left', () => {
    const residuals = ([a, b]: Float64Array) => [6, 5, 7, 10].map((y, i) => a + b * (i + 1) - y);
    const fit = leastSquares({ residuals, start: [0, 0] });
    expect([...fit.parameters, fit.cost]).toEqual(closeTo([3.5, 1.4, 4.2], 5));
  });

  it('steps around points with no value, and leaves an idle parameter alone', () => {
    const fit = leastSquares({ residuals: ([x]) => [Math.log(x) + 5], start: [3, 7] });
    expect([...fit.parameters]).toEqual(closeTo([Math.exp(-5), 7], 9));
  });

  it('says when it has not converged', () => {
    const short = leastSquares({ residuals: rosenbrock, start: [-1.2, 1], maxIterations: 2 });
    expect(short.converged).toBe(false);
    expect(leastSquares({ residuals: () => [NaN], start: [1] }).converged).toBe(false);
  });
});
