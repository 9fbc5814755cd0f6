import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { interpolate, interpolateInLog, lowerHull, TridiagonalSolver } from '../src/index.ts';

describe('interpolation', () => {
  it('is linear between points and flat outside', () => {
    expect([0, 1, 2, 4, 10, 99].map((x) => interpolate([1, 4, 16], [10, 40, 0], x))).toEqual([
      10, 10, 20, 40, 20, 0,
    ]);
    expect(interpolateInLog([1, 4, 16], [10, 40, 0], 8)).toBeCloseTo(20, 12);
    expect(interpolate([3], [7], 5)).toBe(7);
  });
});

describe('the lower hull', () => {
  it('is convex, and has no point below it', () => {
    fc.assert(
      fc.property(fc.array(fc.integer({ min: -50, max: 50 }), { minLength: 1 }), (ys) => {
        const hull = lowerHull(
          [...ys.keys()],
          (x) => x,
          (x) => ys[x],
        );
        const curve = ys.map((_, x) =>
          interpolate(
            hull,
            hull.map((at) => ys[at]),
            x,
          ),
        );
        const isConvexAt = (x) => !(2 * curve[x] > curve[x - 1] + curve[x + 1] + 1e-9);
        return ys.every((y, x) => curve[x] <= y + 1e-9 && isConvexAt(x));
      }),
    );
  });
});

describe('a factored tridiagonal matrix', () => {
  it('solves several columns at once', () => {
    const solver = new TridiagonalSolver(3).factor({
      lower: [0, 1, 1],
      diagonal: [4, 4, 4],
      upper: [2, 2, 0],
    });
    const solved = solver.solve(Float64Array.of(8, 4, 15, -1, 14, -4), 2);
    expect([...solved]).toEqual([1, 1, 2, 0, 3, -1].map((x) => expect.closeTo(x, 12)));
  });
});
