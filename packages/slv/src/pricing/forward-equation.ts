import { bracket, TridiagonalSolver, type Bracket } from '@vixd/numerics';
import { LEVELS, NODES, tabulate } from '../engine/levels.ts';

/** An underlying's law over one interval, as that of a diffusion in its own level alone. */
export interface Leg {
  duration: number;
  /** Of its reversion toward one. */
  speed: number;
  /** Lognormal, per year, at each node. */
  variances: Float64Array;
}

const LEFT = tabulate((level, node) => level - (LEVELS[node - 1] ?? 0));
const RIGHT = tabulate((level, node) => (LEVELS[node + 1] ?? 2 * level) - level);

/** Weights of the neighbours in level^2 / 2 times the second derivative. */
export const CURVE_BELOW = tabulate((level, j) => level ** 2 / (LEFT[j] * (LEFT[j] + RIGHT[j])));
export const CURVE_ABOVE = tabulate((level, j) => level ** 2 / (RIGHT[j] * (LEFT[j] + RIGHT[j])));
const SLOPE_BELOW = tabulate((level, j) => (1 - level) / (LEFT[j] + RIGHT[j]));

/** Half the distance between a node's neighbours. */
export const WIDTHS = tabulate((_, node) => (LEFT[node] + RIGHT[node]) / 2);

/** The share of a node's width that lies above it. */
export const SHARES_ABOVE = tabulate((_, node) => RIGHT[node] / (LEFT[node] + RIGHT[node]));

export const CALLS_AT_START = tabulate((level) => Math.max(1 - level, 0));

/**
 * One implicit step of Dupire's equation with mean reversion (Grasselli, Mazzoran and Pallavicini,
 * 3.20), for call prices by strike. It supplies Jacobians and hedge ratios, never a published
 * price, so a coarse grid and a first-order step are enough.
 */
export class ImplicitStep {
  readonly #matrix = {
    lower: tabulate(() => 0),
    diagonal: tabulate(() => 1),
    upper: tabulate(() => 0),
  };
  readonly #solver = new TridiagonalSolver(NODES);
  #pull = 0;

  /** Factorises the step's matrix. */
  prepare(duration: number, speed: number, variances: Float64Array): void {
    const pull = (this.#pull = Math.expm1(speed * duration));
    const { lower, diagonal, upper } = this.#matrix;
    diagonal[0] = diagonal[NODES - 1] = 1 + pull;
    for (let j = 1; j < NODES - 1; j++) {
      const drift = pull * SLOPE_BELOW[j];
      // Where drift outweighs diffusion, just enough diffusion is added to keep prices convex.
      const least = drift > 0 ? drift / CURVE_ABOVE[j] : -drift / CURVE_BELOW[j];
      const variance = Math.max(duration * variances[j], least);
      lower[j] = -(variance * CURVE_BELOW[j] + drift);
      upper[j] = drift - variance * CURVE_ABOVE[j];
      diagonal[j] = 1 + pull - lower[j] - upper[j];
    }
    this.#solver.factor(this.#matrix);
  }

  /** Steps call prices in place. The lowest strike stays in the money. */
  stepCalls(calls: Float64Array): void {
    calls[0] += this.#pull * (1 - LEVELS[0]);
    this.#solver.solve(calls);
  }

  /** Steps changes to call prices in place. Each node's `columns` values lie together. */
  stepChanges(values: Float64Array, columns: number): void {
    this.#solver.solve(values, columns);
  }
}

/** One column of values by node, at a strike. */
export function columnAt(
  values: Float64Array,
  columns: number,
  column: number,
  at: Bracket,
): number {
  const below = values[at.index * columns + column];
  return below + at.share * (values[(at.index + 1) * columns + column] - below);
}

export function onGrid(strike: number): Bracket {
  return bracket(LEVELS, strike);
}
