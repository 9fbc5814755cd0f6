import { TridiagonalSolver } from '@vixd/numerics';
import type { Exposure } from './exposure.ts';
import { leveragedJumps, plainJumps, type JumpLaw } from './jumps.ts';

export interface PutTerms {
  /** Years to expiry. */
  t: number;
  /** The exposure of the underlying's futures, a number of years from now. */
  exposureAt: (years: number) => Exposure;
  /** The underlying's return as a multiple of theirs: 1 by default. */
  leverage?: number;
  /**
   * For an American option: the interest rate, and the underlying's drift. A call's table holds
   * the call less the forward's intrinsic value, which is a put until exercise pays.
   */
  earlyExercise?: { rate: number; drift: number; right?: 'C' | 'P' };
}

const NODES = 161;
/** The node at the strike, and how far the grid reaches below it in log moneyness. */
const GRIDS = {
  /** Jumps are upward, so most nodes lie below the strike. */
  plain: { centre: 92, reach: 4 },
  leveraged: { centre: 80, reach: 5 },
};
const STEPS = 24;

/**
 * A put with strike 1 at every forward, in money paid at expiry. The model has no scale, so one
 * table prices every strike of an expiry, wherever the market moves.
 */
export class PutTable {
  readonly #grid: Grid;
  readonly #values: Float64Array;

  /** It may share the grid of a table that differs only in its exercise. */
  constructor(terms: PutTerms, like?: PutTable) {
    this.#grid = like ? like.#grid : gridOf(terms);
    this.#values = solveBackward(this.#grid, terms);
  }

  /** The value at forward over strike, from the parabola through the three nearest nodes. */
  at(moneyness: number): number {
    const { centre, scale, spacing, levels } = this.#grid;
    const node = centre + Math.round(Math.asinh(Math.log(moneyness) / scale) / spacing);
    const intrinsic = Math.max(1 - moneyness, 0);
    if (node < 1 || node > NODES - 2) return intrinsic;
    const [x, y] = [levels, this.#values];
    const below = (y[node] - y[node - 1]) / (x[node] - x[node - 1]);
    const above = (y[node + 1] - y[node]) / (x[node + 1] - x[node]);
    const bend = (above - below) / (x[node + 1] - x[node - 1]);
    const value = y[node] + (moneyness - x[node]) * (below + bend * (moneyness - x[node - 1]));
    return Math.max(value, intrinsic);
  }
}

interface Grid {
  centre: number;
  scale: number;
  spacing: number;
  levels: Float64Array;
  jumps: JumpLaw;
}

function gridOf({ t, exposureAt, leverage = 1 }: PutTerms): Grid {
  const { centre, reach } = leverage === 1 ? GRIDS.plain : GRIDS.leveraged;
  const { variance, meanJump } = exposureAt(t / 2);
  const scale = 0.7 * Math.abs(leverage) * Math.sqrt(variance * t);
  const spacing = Math.asinh(reach / scale) / centre;
  const levels = new Float64Array(NODES).map((_, node) =>
    Math.exp(scale * Math.sinh((node - centre) * spacing)),
  );
  const jumps = leverage === 1 ? plainJumps(levels) : leveragedJumps(levels, leverage, meanJump);
  return { centre, scale, spacing, levels, jumps };
}

/**
 * Crank-Nicolson for the diffusion, with the jump term extrapolated from the last two steps. The
 * steps start short, at the payoff's kink. Each operator is exact on a forward, so parity holds.
 */
function solveBackward(grid: Grid, terms: PutTerms): Float64Array {
  const { t, exposureAt, leverage = 1, earlyExercise } = terms;
  const { levels } = grid;
  const values = levels.map((level) => Math.max(1 - level, 0));
  const trend = new Float64Array(NODES);
  const stepper = new Stepper(grid, leverage);
  const isCall = earlyExercise?.right === 'C';
  for (let step = 0; step < STEPS; step++) {
    const [from, to] = [t * (step / STEPS) ** 2, t * ((step + 1) / STEPS) ** 2];
    const exposure = exposureAt(t - (from + to) / 2);
    const next = stepper.step(values, trend, exposure, to - from, step < 2 ? 1 : 0.5);
    const strike = earlyExercise ? Math.exp(earlyExercise.rate * to) : 0;
    const spotOverForward = earlyExercise ? Math.exp(-earlyExercise.drift * to) : 1;
    for (let node = 0; node < NODES; node++) {
      const put = strike * (1 - levels[node] * spotOverForward);
      const value = Math.max(next[node], isCall ? 1 - levels[node] - put : put);
      trend[node] = step < 2 ? 0 : (value - values[node]) / (to - from);
      values[node] = value;
    }
  }
  return values;
}

class Stepper {
  readonly #grid: Grid;
  readonly #leverage: number;
  readonly #solver = new TridiagonalSolver(NODES);
  readonly #midway = new Float64Array(NODES);
  readonly #rightSide = new Float64Array(NODES);
  readonly #matrix = {
    lower: new Float64Array(NODES),
    diagonal: new Float64Array(NODES).fill(1),
    upper: new Float64Array(NODES),
  };

  constructor(grid: Grid, leverage: number) {
    this.#grid = grid;
    this.#leverage = leverage;
  }

  /** The values `years` earlier. The two end nodes keep theirs. The result is overwritten next time. */
  step(
    values: Float64Array,
    trend: Float64Array,
    exposure: Exposure,
    years: number,
    implicitShare: number,
  ): Float64Array {
    const { lower, diagonal, upper } = this.#matrix;
    const [{ levels, jumps }, midway, rightSide] = [this.#grid, this.#midway, this.#rightSide];
    const variance = exposure.variance * this.#leverage ** 2;
    for (let node = 0; node < NODES; node++)
      midway[node] = values[node] + (trend[node] * years) / 2;
    const { jumpsPerYear, drift, changes } = jumps(midway, exposure);
    rightSide.set(values);

    for (let node = 1; node < NODES - 1; node++) {
      const level = levels[node];
      const down = level - levels[node - 1];
      const up = levels[node + 1] - level;
      const perSpan = (years * level) / (down + up);
      const toBelow = (perSpan * (variance * level - drift * up)) / down;
      const toAbove = (perSpan * (variance * level + drift * down)) / up;
      const diffused =
        toBelow * (values[node - 1] - values[node]) + toAbove * (values[node + 1] - values[node]);
      lower[node] = -implicitShare * toBelow;
      upper[node] = -implicitShare * toAbove;
      diagonal[node] = 1 + implicitShare * (toBelow + toAbove);
      rightSide[node] += (1 - implicitShare) * diffused + years * jumpsPerYear * changes[node];
    }
    return this.#solver.factor(this.#matrix).solve(rightSide);
  }
}
