import type { Exposure } from './exposure.ts';

export interface JumpEffect {
  jumpsPerYear: number;
  /** The yearly drift that offsets the jumps. */
  drift: number;
  /** The mean change of each inner node's value in one jump. It is overwritten next time. */
  changes: Float64Array;
}

/** What jumps do to values that are linear between the levels of a grid. */
export type JumpLaw = (values: Float64Array, exposure: Exposure) => JumpEffect;

/** For what moves one for one with its futures. */
export function plainJumps(levels: Float64Array): JumpLaw {
  const logGaps = levels.subarray(1).map((level, node) => Math.log(level / levels[node]));
  const changes = new Float64Array(levels.length);
  return (values, { jumpsPerYear, meanJump }) => {
    // Exponential jumps have no memory, so the mean value after one follows from the next node's.
    let afterJump = values[levels.length - 1];
    for (let node = levels.length - 2; node > 0; node--) {
      const up = levels[node + 1] - levels[node];
      const value = values[node];
      const passes = Math.exp(-logGaps[node] / meanJump);
      const reach = (levels[node] * meanJump * (1 - passes) - passes * up) / (1 - meanJump);
      afterJump =
        passes * afterJump + (1 - passes) * value + ((values[node + 1] - value) / up) * reach;
      changes[node] = afterJump - value;
    }
    return { jumpsPerYear, drift: (-jumpsPerYear * meanJump) / (1 - meanJump), changes };
  };
}

/**
 * For a product that gains `leverage` times its futures' return in a jump, and loses no more than
 * all. The values are a line and its kinks, and each kink is an option on the jump.
 */
export function leveragedJumps(levels: Float64Array, leverage: number, meanJump: number): JumpLaw {
  const nodes = levels.length;
  const side = Math.sign(leverage);
  const power = 1 / meanJump - 1;
  const tail = (factor: number): number => (1 + (factor - 1) / leverage) ** -power;
  const beyondRuin = leverage < 0 ? tail(0) : 0;
  /** How far past this multiple of its level a jump takes the product, on average. */
  const overshoot = (factor: number): number =>
    (Math.abs(leverage) * (tail(factor) - beyondRuin)) / power;
  const meanReturn = side * overshoot(1);
  const options = new Float64Array(nodes * nodes);
  for (let node = 1; node < nodes - 1; node++) {
    for (let kink = node + side; kink > 0 && kink < nodes - 1; kink += side) {
      options[node * nodes + kink] = overshoot(levels[kink] / levels[node]);
    }
  }

  const [slopes, kinks, changes] = [0, 0, 0].map(() => new Float64Array(nodes));
  return (values, exposure) => {
    for (let node = 0; node < nodes - 1; node++) {
      slopes[node] = (values[node + 1] - values[node]) / (levels[node + 1] - levels[node]);
      if (node > 0) kinks[node] = slopes[node] - slopes[node - 1];
    }
    for (let node = 1; node < nodes - 1; node++) {
      let change = meanReturn * slopes[side > 0 ? node : node - 1];
      const last = side > 0 ? nodes - 1 : node;
      for (let kink = side > 0 ? node + 1 : 1; kink < last; kink++) {
        change += kinks[kink] * options[node * nodes + kink];
      }
      changes[node] = levels[node] * change;
    }
    // The roll changes the size of jumps by a few percent. Their frequency makes up the variance.
    const jumpsPerYear = exposure.jumpsPerYear * (exposure.meanJump / meanJump) ** 2;
    return { jumpsPerYear, drift: -jumpsPerYear * meanReturn, changes };
  };
}
