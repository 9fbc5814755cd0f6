import { TridiagonalSolver } from '@vixd/numerics';

/** The chances of going from each level to each other between two closes. */
export interface Transition {
  /** Row by row, the level reached; within a row, the level left. */
  chances: Float64Array;
  /** For each level reached, the span of levels that it can be reached from. */
  first: Int32Array;
  last: Int32Array;
}

/** Spacing of the log levels: a share of the least deviation, a share of the distance, and a cap. */
const SPACING = { central: 1 / 8, growth: 0.05, widest: 0.15 };
/** VXX's upper tail is a power law, so the grid reaches much further up than down. */
const REACH = { down: { fixed: 0.2, deviations: 6 }, up: { fixed: 0.7, deviations: 10 } };
const MAX_REACH = { down: 7, up: 8 };
/** Steps of Alexander's (1977) two-stage scheme in a day. It damps the kink that each row starts as. */
const STEPS = 4;
const GAMMA = 1 - Math.SQRT1_2;
const NEGLIGIBLE_CHANCE = 1e-8;

/** Levels of the index over its forward, on which it moves as a martingale. Both ends absorb. */
export class IndexGrid {
  readonly levels: Float64Array;
  /** The place of the level 1. */
  readonly start: number;

  /** The deviations are of the log level, at the first and the last time that is to be priced. */
  constructor(least: number, most: number) {
    const side = (way: 'down' | 'up'): number[] => {
      const reach = Math.min(REACH[way].fixed + REACH[way].deviations * most, MAX_REACH[way]);
      const distances = [];
      for (let distance = 0; distance < reach;) {
        const step = Math.hypot(SPACING.central * least, SPACING.growth * distance);
        distances.push((distance += Math.min(step, SPACING.widest)));
      }
      return distances;
    };
    const below = side('down').map((distance) => -distance);
    this.start = below.length;
    this.levels = Float64Array.from([...below.reverse(), 0, ...side('up')], Math.exp);
  }

  /** Kolmogorov's forward equation from every level at once, under each level's local variance. */
  transition(variances: Float64Array): Transition {
    const size = this.levels.length;
    const solver = new TridiagonalSolver(size).factor(this.#stage(variances));
    const chances = new Float64Array(size * size);
    for (let i = 0; i < size; i++) chances[i * size + i] = 1;
    const staged = new Float64Array(size * size);
    const weight = (1 - GAMMA) / GAMMA;
    for (let step = 0; step < STEPS; step++) {
      staged.set(chances);
      solver.solve(staged, size);
      for (let at = 0; at < chances.length; at++)
        chances[at] += weight * (staged[at] - chances[at]);
      solver.solve(chances, size);
    }

    const [first, last] = [new Int32Array(size), new Int32Array(size)];
    for (let to = 0; to < size; to++) {
      let [low, high] = [0, size - 1];
      while (low < to && chances[to * size + low] < NEGLIGIBLE_CHANCE) low++;
      while (high > to && chances[to * size + high] < NEGLIGIBLE_CHANCE) high--;
      [first[to], last[to]] = [low, high];
    }
    return { chances, first, last };
  }

  /** One implicit stage. Each level's rates up and down keep its mean and give its variance. */
  #stage(variances: Float64Array): Record<'lower' | 'diagonal' | 'upper', Float64Array> {
    const { levels } = this;
    const [lower, upper] = [new Float64Array(levels.length), new Float64Array(levels.length)];
    const diagonal = new Float64Array(levels.length).fill(1);
    for (let i = 1; i < levels.length - 1; i++) {
      const [below, above] = [levels[i] - levels[i - 1], levels[i + 1] - levels[i]];
      const rate = ((GAMMA / STEPS) * variances[i] * levels[i] ** 2) / (below + above);
      upper[i - 1] = -rate / below;
      lower[i + 1] = -rate / above;
      diagonal[i] += rate / below + rate / above;
    }
    return { lower, diagonal, upper };
  }
}
