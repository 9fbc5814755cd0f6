import { TridiagonalSolver } from '@vixd/numerics';
import type { Exposure } from './exposure.ts';

export interface PutTerms {
  /** Years to expiry. */
  t: number;
  /** The underlying's exposure, a number of years from now. */
  exposureAt: (years: number) => Exposure;
  /** For an American put: the interest rate, and the underlying's drift. */
  earlyExercise?: { rate: number; drift: number };
}

const NODES = 161;
/** The node at the strike. Jumps are upward, so most nodes lie below it. */
const CENTRE = 92;
const LOWEST_LOG_MONEYNESS = -4;
const STEPS = 24;

/**
 * A put with strike 1 at every forward, in money paid at expiry. The model has no scale, so one
 * table prices every strike of an expiry, wherever the market moves.
 */
export class PutTable {
  readonly #scale: number;
  readonly #spacing: number;
  readonly #levels: Float64Array;
  readonly #values: Float64Array;

  constructor(terms: PutTerms) {
    this.#scale = 0.7 * Math.sqrt(terms.exposureAt(terms.t / 2).variance * terms.t);
    this.#spacing = Math.asinh(-LOWEST_LOG_MONEYNESS / this.#scale) / CENTRE;
    this.#levels = new Float64Array(NODES).map((_, node) =>
      Math.exp(this.#scale * Math.sinh((node - CENTRE) * this.#spacing)),
    );
    this.#values = solveBackward(this.#levels, terms);
  }

  /** The value at forward over strike, from the parabola through the three nearest nodes. */
  at(moneyness: number): number {
    const node = CENTRE + Math.round(Math.asinh(Math.log(moneyness) / this.#scale) / this.#spacing);
    const intrinsic = Math.max(1 - moneyness, 0);
    if (node < 1 || node > NODES - 2) return intrinsic;
    const [x, y] = [this.#levels, this.#values];
    const below = (y[node] - y[node - 1]) / (x[node] - x[node - 1]);
    const above = (y[node + 1] - y[node]) / (x[node + 1] - x[node]);
    const bend = (above - below) / (x[node + 1] - x[node - 1]);
    const value = y[node] + (moneyness - x[node]) * (below + bend * (moneyness - x[node - 1]));
    return Math.max(value, intrinsic);
  }
}

/**
 * Crank-Nicolson for the diffusion, with the jump term extrapolated from the last two steps. The
 * steps start short, at the payoff's kink. Each operator is exact on a forward, so parity holds.
 */
function solveBackward(levels: Float64Array, terms: PutTerms): Float64Array {
  const { t, exposureAt, earlyExercise } = terms;
  const values = levels.map((level) => Math.max(1 - level, 0));
  const trend = new Float64Array(NODES);
  const stepper = new Stepper(levels);
  for (let step = 0; step < STEPS; step++) {
    const [from, to] = [t * (step / STEPS) ** 2, t * ((step + 1) / STEPS) ** 2];
    const exposure = exposureAt(t - (from + to) / 2);
    const next = stepper.step(values, trend, exposure, to - from, step < 2 ? 1 : 0.5);
    const strike = earlyExercise ? Math.exp(earlyExercise.rate * to) : 0;
    const spotOverForward = earlyExercise ? Math.exp(-earlyExercise.drift * to) : 1;
    for (let node = 0; node < NODES; node++) {
      const value = Math.max(next[node], strike * (1 - levels[node] * spotOverForward));
      trend[node] = step < 2 ? 0 : (value - values[node]) / (to - from);
      values[node] = value;
    }
  }
  return values;
}

class Stepper {
  readonly #levels: Float64Array;
  readonly #logGaps: Float64Array;
  readonly #solver = new TridiagonalSolver(NODES);
  readonly #rightSide = new Float64Array(NODES);
  readonly #matrix = {
    lower: new Float64Array(NODES),
    diagonal: new Float64Array(NODES).fill(1),
    upper: new Float64Array(NODES),
  };

  constructor(levels: Float64Array) {
    this.#levels = levels;
    this.#logGaps = levels.subarray(1).map((level, node) => Math.log(level / levels[node]));
  }

  /** The values `years` earlier. The two end nodes keep theirs. The result is overwritten next time. */
  step(
    values: Float64Array,
    trend: Float64Array,
    { variance, jumpsPerYear, meanJump }: Exposure,
    years: number,
    implicitShare: number,
  ): Float64Array {
    const { lower, diagonal, upper } = this.#matrix;
    const [levels, rightSide] = [this.#levels, this.#rightSide];
    const drift = (-jumpsPerYear * meanJump) / (1 - meanJump);
    rightSide.set(values);

    // Exponential jumps have no memory, so the mean value after one follows from the next node's.
    let afterJump = 0;
    let valueAbove = 0;
    for (let node = NODES - 2; node > 0; node--) {
      const level = levels[node];
      const down = level - levels[node - 1];
      const up = levels[node + 1] - level;
      const value = values[node] + (trend[node] * years) / 2;
      const passes = Math.exp(-this.#logGaps[node] / meanJump);
      const reach = (level * meanJump * (1 - passes) - passes * up) / (1 - meanJump);
      afterJump = passes * afterJump + (1 - passes) * value + ((valueAbove - value) / up) * reach;
      valueAbove = value;

      const perSpan = (years * level) / (down + up);
      const toBelow = (perSpan * (variance * level - drift * up)) / down;
      const toAbove = (perSpan * (variance * level + drift * down)) / up;
      const diffused =
        toBelow * (values[node - 1] - values[node]) + toAbove * (values[node + 1] - values[node]);
      lower[node] = -implicitShare * toBelow;
      upper[node] = -implicitShare * toAbove;
      diagonal[node] = 1 + implicitShare * (toBelow + toAbove);
      rightSide[node] +=
        (1 - implicitShare) * diffused + years * jumpsPerYear * (afterJump - value);
    }
    return this.#solver.factor(this.#matrix).solve(rightSide);
  }
}
