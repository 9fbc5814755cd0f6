import { blackImpliedVol, blackPrice, solveTridiagonal } from '@vixd/numerics';
import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { impliedVols } from '../src/implied-vols.ts';
import { localVolAt } from '../src/index.ts';
import { loadKernel, MAX_KNOTS, MAX_QUOTES } from '../src/kernel.ts';

const FORWARD = 20;
/** The kernel folds its grid in half, and an odd one has a node to spare. */
const SIZES = [90, 91];
const LEVELS = Array.from({ length: MAX_KNOTS }, (_, k) => 12 * 1.1 ** k);
const VOLS = LEVELS.map((level, k) => 0.5 + Math.log(level / 12) + 0.05 * Math.sin(k));
const STEPS = Array.from({ length: 12 }, (_, n) => {
  const scale = 0.5 + n / 24;
  return {
    duration: 0.002 * (n + 1),
    implicitness: n < 2 ? 1 : 0.5,
    shift: 21 * (1 - scale),
    scale,
  };
});

function solved(vols: number[], nodes = SIZES[0]) {
  const kernel = loadKernel();
  kernel.setCurve(FORWARD, 0);
  kernel.regrid(FORWARD, 0.5, 0.3, 1.2, 3, nodes);
  kernel.levels.set(LEVELS);
  kernel.vols.set(vols);
  kernel.beginSteps(LEVELS.length);
  for (const { duration, implicitness, shift, scale } of STEPS)
    kernel.addStep(duration, implicitness, shift, scale);
  kernel.march();
  return kernel;
}

/** The textbook θ-scheme, (1 - θ dt L) C' = (1 + (1 - θ) dt L) C, in plain TypeScript. */
function referenceCalls(strikes: number[], vols: number[]) {
  let calls = strikes.map((strike) => Math.max(FORWARD - strike, 0));
  for (const { duration, implicitness, shift, scale } of STEPS) {
    const weightTo = (side: number) =>
      strikes.map((strike, j) => {
        if (j === 0 || j === strikes.length - 1 || strike <= shift) return 0;
        const diffusion =
          (strike - shift) * localVolAt({ levels: LEVELS, vols }, (strike - shift) / scale);
        return (
          (duration * diffusion ** 2) /
          Math.abs(strikes[j + side] - strike) /
          (strikes[j + 1] - strikes[j - 1])
        );
      });
    const [below, above] = [weightTo(-1), weightTo(1)];
    const known = calls.map((call, j) => {
      const change =
        below[j] * ((calls[j - 1] ?? 0) - call) + above[j] * ((calls[j + 1] ?? 0) - call);
      return call + (1 - implicitness) * change;
    });
    const matrix = {
      lower: below.map((weight) => -implicitness * weight),
      diagonal: below.map((weight, j) => 1 + implicitness * (weight + above[j])),
      upper: above.map((weight) => -implicitness * weight),
    };
    calls = [...solveTridiagonal(matrix, known)];
  }
  return calls;
}

describe('the kernel', () => {
  it.each(SIZES)('solves the forward equation on %d nodes as the plain reference does', (nodes) => {
    const kernel = solved(VOLS, nodes);
    const expected = referenceCalls([...kernel.strikes.subarray(0, nodes)], VOLS);
    expected.forEach((call, j) => expect(kernel.calls[j]).toBeCloseTo(call, 10));
  });

  it.each(SIZES)("gives the reference's finite differences as its Jacobian on %d", (nodes) => {
    const kernel = solved(VOLS, nodes);
    kernel.differentiate();
    const strikes = [...kernel.strikes.subarray(0, nodes)];
    for (let k = 0; k < MAX_KNOTS; k++) {
      const [down, up] = [-1e-5, 1e-5].map((bump) =>
        referenceCalls(strikes, VOLS.with(k, VOLS[k] + bump)),
      );
      const slopes = up.map((call, j) => (call - down[j]) / 2e-5);
      const largest = Math.max(...slopes);
      expect(largest).toBeGreaterThan(1e-4);
      slopes.forEach((slope, j) =>
        expect(Math.abs(kernel.tangentAt(j, k) - slope)).toBeLessThan(1e-4 * largest),
      );
    }
  });

  it('stays within its memory when reversion leaves nothing of the start', () => {
    const kernel = solved(VOLS);
    kernel.beginSteps(LEVELS.length);
    kernel.addStep(0.01, 1, 1000, 0);
    kernel.march();
    expect(kernel.callAt(FORWARD)).toBe(0);
  });

  it('gives convex, falling calls between its nodes, however rough the volatilities', () => {
    const rough = fc.array(
      fc.integer({ min: -30, max: 30 }).map((n) => Math.exp(n / 10)),
      { minLength: MAX_KNOTS, maxLength: MAX_KNOTS },
    );
    fc.assert(
      fc.property(rough, (vols) => {
        const kernel = solved(vols);
        const calls = Array.from({ length: 2000 }, (_, i) => kernel.callAt(1 + i / 20));
        const slopes = calls.slice(1).map((call, i) => call - calls[i]);
        expect(Math.max(...slopes)).toBeLessThan(1e-12);
        expect(Math.min(...slopes.slice(1).map((slope, i) => slope - slopes[i]))).toBeGreaterThan(
          -1e-10,
        );
      }),
      { seed: 1, numRuns: 200 },
    );
  });

  it('finds the volatilities that made its quotes', () => {
    const strikes = Array.from({ length: 40 }, (_, i) => 13 * 1.036 ** i);
    const truth = solved(VOLS);
    const prices = strikes.map((strike) => truth.callAt(strike));
    const kernel = solved(VOLS.map(() => 1));
    kernel.usualVols.fill(1);
    kernel.setSmoothness(1e-4, 0, 1e-8);
    kernel.clearQuotes();
    strikes.forEach((strike, i) =>
      kernel.addQuote(strike, prices[i] - 0.002, prices[i] + 0.002, 0.002, 1),
    );
    kernel.fit(1e-9, 10);
    VOLS.forEach((vol, k) => expect(kernel.vols[k]).toBeCloseTo(vol, 2));
  });
});

describe('a smile of implied volatilities', () => {
  const logUniform = (min: number, max: number) =>
    fc.integer({ min: 0, max: 1e6 }).map((n) => min * (max / min) ** (n / 1e6));

  it('matches the one-by-one inverse to 1e-12, with no cap', () => {
    const quotes = fc.array(fc.tuple(logUniform(1, 400), logUniform(0.01, 30)), { maxLength: 30 });
    fc.assert(
      fc.property(logUniform(1e-5, 2), quotes, (t, smile) => {
        const contracts = smile.map(([strike, vol]) => ({
          forward: FORWARD,
          strike,
          t,
          vol,
          right: strike < FORWARD ? ('P' as const) : ('C' as const),
        }));
        const prices = contracts.map(blackPrice);
        impliedVols(
          { forward: FORWARD, t },
          smile.map(([strike]) => strike),
          prices,
        ).forEach((vol, i) => {
          const expected = blackImpliedVol({ ...contracts[i], price: prices[i] }).vol;
          if (expected === null) expect(vol).toBeNull();
          else expect(Math.abs(vol! / expected - 1)).toBeLessThan(1e-12);
        });
      }),
      { seed: 2, numRuns: 1500 },
    );
  });

  it("may be longer than the kernel's memory", () => {
    const strikes = Array.from({ length: MAX_QUOTES + 3 }, (_, i) => FORWARD + i / 200);
    const prices = strikes.map((strike) =>
      blackPrice({ forward: FORWARD, strike, t: 0.1, vol: strike / 20, right: 'C' }),
    );
    impliedVols({ forward: FORWARD, t: 0.1 }, strikes, prices).forEach((vol, i) =>
      expect(vol).toBeCloseTo(strikes[i] / 20, 10),
    );
  });
});
